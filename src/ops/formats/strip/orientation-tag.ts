// A JPEG, PNG or WebP gives its orientation in EXIF. Without EXIF, a private segment or chunk of one byte holds it.
import { textAt, viewOf } from '../bytes.ts';

export interface Stripped {
  bytes: Uint8Array;
  /** As in EXIF, from 2 to 8, if the decoded picture has yet to be turned. */
  orientation?: number;
}

/** In PNG these capitals mean ancillary, private and unsafe to copy. */
export const ORIENTATION_CHUNK = 'txOR';

const ORIENTATION_TAG = 274;
const LONG = 4;

export function validOrientation(value: number): number | undefined {
  return value >= 2 && value <= 8 ? value : undefined;
}

/** As in viewers, a damaged EXIF block turns nothing. */
export function exifOrientation(block: Uint8Array): number | undefined {
  const tiff = textAt(block, 0, 4) === 'Exif' ? block.subarray(6) : block;
  if (tiff.length < 8 || !/^(II|MM)/.test(textAt(tiff, 0, 2))) return undefined;
  const view = viewOf(tiff);
  const little = textAt(tiff, 0, 2) === 'II';
  const start = view.getUint32(4, little) + 2;
  if (start > tiff.length) return undefined;
  const end = Math.min(tiff.length, start + 12 * view.getUint16(start - 2, little));
  for (let at = start; at + 12 <= end; at += 12) {
    if (view.getUint16(at, little) !== ORIENTATION_TAG) continue;
    const long = view.getUint16(at + 2, little) === LONG;
    return validOrientation(long ? view.getUint32(at + 8, little) : view.getUint16(at + 8, little));
  }
  return undefined;
}
