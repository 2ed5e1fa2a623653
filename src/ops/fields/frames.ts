import {
  compose,
  type Homography,
  IDENTITY,
  invert,
  jacobian,
  pixelsToShares,
  sharesToPixels,
} from '../geometry/homography.ts';
import { length } from '../geometry/vectors.ts';
import { largestShift, warpInto } from '../geometry/warp.ts';
import type { Bitmap } from '../image/bitmap.ts';
import { allocateBitmap, resizeInto } from '../image/kernel-bitmaps.ts';
import { zoomedSize } from '../image/tensors.ts';
import type { Arena } from '../kernels/arena.ts';
import { type MapContent, turnNormal } from '../patches/source-map.ts';
import type { FieldSource } from './field.ts';

/** A picture of a photo's surface, and the warp that it has been through, as in `Image`. */
export interface Framed extends Bitmap {
  warp?: Homography;
}

/** From shares of a field's source to shares of another picture of the same photo. */
export function warpBetween({ warp }: Pick<Framed, 'warp'>, picture: Pick<Framed, 'warp'>): Homography {
  return compose(invert(picture.warp ?? IDENTITY), warp ?? IDENTITY);
}

/** The picture's pixels for each of the source's, along the source's two axes. */
export function shrinkOf(source: FieldSource, picture: Framed): number[] {
  const map = compose(sharesToPixels(picture), warpBetween(source, picture), pixelsToShares(source));
  return jacobian(map, [source.width / 2, source.height / 2]).map(length);
}

function isUnwarped(source: FieldSource, picture: Framed): boolean {
  return !source.displacement && largestShift(warpBetween(source, picture), source) < 0.01;
}

/** Whether a picture has the size and framing of a field's source. */
export function isFramedAs(source: FieldSource, picture: Framed): boolean {
  return source.width === picture.width && source.height === picture.height && isUnwarped(source, picture);
}

/** The picture with the size and framing of a field's source. It is resampled once, or not at all if it has them. */
export function resampledFor(source: FieldSource, picture: Framed, arena: Arena): Bitmap {
  if (isFramedAs(source, picture)) return picture;
  if (isUnwarped(source, picture)) return resizeInto(allocateBitmap(source, arena), picture, 'cubic');
  // A warp's filter is not separable, so most of a large reduction is done before it.
  const shrink = Math.min(...shrinkOf(source, picture));
  const from =
    shrink > 3 ? resizeInto(allocateBitmap(zoomedSize(picture, 2 / shrink), arena), picture, 'cubic') : picture;
  return warpInto(allocateBitmap(source, arena), from, warpBetween(source, picture), source.displacement);
}

/** The same, with any normals turned as the source is. */
export function frameFor(source: FieldSource, picture: Framed, content: MapContent, arena: Arena): Bitmap {
  const frame = resampledFor(source, picture, arena);
  if (content === 'colours' || source.orientation === 0) return frame;
  const data = frame === picture ? frame.data.slice() : frame.data;
  for (let at = 0; at < data.length; at += 3) turnNormal(data, at, source.orientation, content === 'normals-up');
  return { ...frame, data };
}
