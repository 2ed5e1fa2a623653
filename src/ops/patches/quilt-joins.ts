// The blend weight of a new block at each of its pixels.
import type { Bitmap } from '../image/bitmap.ts';
import { minimumPath } from './minimum-path.ts';
import type { Band } from './quilt-layout.ts';

/** Weights of 0 or 1, from the minimum-error boundary cut through each overlap. */
export function cutWeights(
  old: Bitmap,
  exemplar: Bitmap,
  corner: { x: number; y: number },
  row: Band,
  column: Band,
): Float32Array {
  const { width, height } = old;
  const error = (x: number, y: number): number => {
    let sum = 0;
    const from = ((corner.y + y) * exemplar.width + corner.x + x) * 3;
    for (let c = 0; c < 3; c++) sum += (exemplar.data[from + c] - old.data[(y * width + x) * 3 + c]) ** 2;
    return sum;
  };
  // Each cut says how many pixels, counted from its edge of the block, keep the old picture.
  const cut = (length: number, breadth: number, cost: (along: number, across: number) => number): Int32Array =>
    breadth > 0 ? minimumPath(length, breadth, cost) : new Int32Array(length);
  const left = cut(height, column.before, (y, x) => error(x, y));
  const right = cut(height, column.after, (y, x) => error(width - 1 - x, y));
  const top = cut(width, row.before, (x, y) => error(x, y));
  const bottom = cut(width, row.after, (x, y) => error(x, height - 1 - y));
  const weights = new Float32Array(width * height);
  for (let y = 0; y < height; y++)
    for (let x = left[y]; x < width - right[y]; x++)
      if (y >= top[x] && y < height - bottom[x]) weights[y * width + x] = 1;
  return weights;
}

/** A ramp across each overlap. */
export function featherWeights(row: Band, column: Band): Float32Array {
  const ramp = ({ length, before, after }: Band, i: number): number =>
    Math.min(1, (i + 1) / (before + 1), (length - i) / (after + 1));
  return new Float32Array(row.length * column.length).map(
    (_, i) => ramp(row, Math.floor(i / column.length)) * ramp(column, i % column.length),
  );
}
