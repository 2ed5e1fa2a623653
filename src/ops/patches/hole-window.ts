// A hole in a large picture is filled from a window around it, which is quicker and has the same light.
import type { Bitmap } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import type { Window } from '../tensor/resample.ts';
import { type Copy, copyFrom } from './work.ts';

/** In pixels, so that a small hole has enough to choose from. */
const MIN_MARGIN = 192;

/** The hole's bounds, grown on each side by `surroundings` times their longer side. Undefined if the hole is empty. */
function windowAround({ width, height, data }: Marks, surroundings: number): Window | undefined {
  const first = data.indexOf(1);
  const last = data.lastIndexOf(1);
  if (first < 0) return undefined;
  const top = Math.floor(first / width);
  const bottom = Math.floor(last / width) + 1;
  let left = width;
  let right = 0;
  for (let y = top; y < bottom; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    const start = row.indexOf(1);
    if (start < 0) continue;
    left = Math.min(left, start);
    right = Math.max(right, row.lastIndexOf(1) + 1);
  }
  const margin = Math.max(MIN_MARGIN, Math.ceil(surroundings * Math.max(right - left, bottom - top)));
  const x = Math.max(0, left - margin);
  const y = Math.max(0, top - margin);
  return { left: x, top: y, width: Math.min(width, right + margin) - x, height: Math.min(height, bottom + margin) - y };
}

export function cropMarks(marks: Marks, { left, top, width, height }: Window): Marks {
  const data = new Uint8Array(width * height);
  for (let y = 0, from = top * marks.width + left; y < height; y++, from += marks.width)
    data.set(marks.data.subarray(from, from + width), y * width);
  return { width, height, data };
}

/** Where a hole is filled from. Undefined for the whole picture, also if most of the window is to be avoided. */
export function surroundingsOf(hole: Marks, avoid: Marks | undefined, surroundings: number): Window | undefined {
  const window = windowAround(hole, surroundings);
  if (!window || (window.width === hole.width && window.height === hole.height)) return undefined;
  const avoided = avoid ? cropMarks(avoid, window).data.reduce((sum, marked) => sum + marked, 0) : 0;
  return 2 * avoided < window.width * window.height ? window : undefined;
}

/** The whole picture, with a window of it replaced by a copy that was made from that window. */
export function pastedInto(whole: Bitmap, part: Copy, { left, top, width, height }: Window): Copy {
  const data = whole.data.slice();
  const field = new Int32Array(whole.width * whole.height);
  for (let pixel = 0; pixel < field.length; pixel++) field[pixel] = pixel;
  for (let y = 0, to = top * whole.width + left; y < height; y++, to += whole.width) {
    data.set(part.picture.data.subarray(3 * y * width, 3 * (y + 1) * width), 3 * to);
    for (let x = 0; x < width; x++) {
      const from = part.field[y * width + x];
      field[to + x] = (top + Math.floor(from / width)) * whole.width + left + (from % width);
    }
  }
  return copyFrom(whole, { width: whole.width, height: whole.height, data }, field);
}
