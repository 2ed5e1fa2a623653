// How much of each pixel of its place a new patch takes.
import type { Size } from '../image/bitmap.ts';
import { minimumPath } from './minimum-path.ts';

/** How far a patch lies over earlier ones along each of its sides. */
export interface Overlaps {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** Writes 0 or 1, from the minimum-error boundary cut through each overlap (Efros and Freeman, 2001). */
export function writeCutShares(
  shares: Float32Array,
  { width, height }: Size,
  overlaps: Overlaps,
  error: (x: number, y: number) => number,
): void {
  // Each cut says how many pixels, counted from its edge of the patch, keep the old picture.
  const cut = (length: number, breadth: number, cost: (along: number, across: number) => number): Int32Array =>
    breadth > 0 ? minimumPath(length, breadth, cost) : new Int32Array(length);
  const left = cut(height, overlaps.left, (y, x) => error(x, y));
  const right = cut(height, overlaps.right, (y, x) => error(width - 1 - x, y));
  const top = cut(width, overlaps.top, (x, y) => error(x, y));
  const bottom = cut(width, overlaps.bottom, (x, y) => error(x, height - 1 - y));
  shares.fill(0);
  for (let y = 0; y < height; y++)
    for (let x = left[y]; x < width - right[y]; x++)
      if (y >= top[x] && y < height - bottom[x]) shares[y * width + x] = 1;
}

/** Writes a ramp across each overlap (Liang and others, 2001). */
export function writeFeatherShares(shares: Float32Array, { width, height }: Size, overlaps: Overlaps): void {
  const ramp = (length: number, before: number, after: number): Float64Array =>
    new Float64Array(length).map((_, i) => Math.min(1, (i + 1) / (before + 1), (length - i) / (after + 1)));
  const across = ramp(width, overlaps.left, overlaps.right);
  const down = ramp(height, overlaps.top, overlaps.bottom);
  for (let y = 0, i = 0; y < height; y++) for (let x = 0; x < width; x++) shares[i++] = down[y] * across[x];
}

/** Sets `inner` in what no overlap covers, and `outer` in the rest. */
export function fillOverlaps(
  values: Float32Array | Int8Array,
  { width, height }: Size,
  { left, right, top, bottom }: Overlaps,
  outer: number,
  inner: number,
): void {
  values.fill(outer);
  for (let y = top; y < height - bottom; y++) values.fill(inner, y * width + left, (y + 1) * width - right);
}
