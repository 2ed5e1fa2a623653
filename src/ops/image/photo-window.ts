// The part of a photo that a graph works on.
import { InputError } from '../errors.ts';
import { type Raster, samplesLike, type Size } from './bitmap.ts';

export interface Rectangle extends Size {
  left: number;
  top: number;
}

/** `corners` are left, top, right and bottom as fractions of the photo. None means all of it. */
export function windowInPixels(corners: readonly number[], photo: Size): Rectangle {
  const [left, top, right, bottom] = (corners.length > 0 ? corners : [0, 0, 1, 1]).map((share, i) =>
    Math.round(Math.max(0, Math.min(1, share)) * (i % 2 === 0 ? photo.width : photo.height)),
  );
  return { left, top, width: right - left, height: bottom - top };
}

/** The inverse of `windowInPixels`, with enough digits to give the same pixels back. */
export function windowInShares({ left, top, width, height }: Rectangle, photo: Size): number[] {
  if (width === photo.width && height === photo.height) return [];
  return [left / photo.width, top / photo.height, (left + width) / photo.width, (top + height) / photo.height].map(
    (share) => Number(share.toFixed(6)),
  );
}

export function cropRaster(photo: Raster, corners: readonly number[]): Raster {
  const { left, top, width, height } = windowInPixels(corners, photo);
  if (width < 1 || height < 1)
    throw new InputError(
      'The window holds no pixel of the photo. Give its left, top, right and bottom as shares from 0 to 1.',
    );
  if (width === photo.width && height === photo.height) return photo;
  const rgba = samplesLike(photo, width * height * 4);
  for (let y = 0; y < height; y++) {
    const start = ((top + y) * photo.width + left) * 4;
    rgba.set(photo.rgba.subarray(start, start + width * 4), y * width * 4);
  }
  return { ...photo, width, height, rgba };
}
