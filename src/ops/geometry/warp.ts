import type { Bitmap, Size } from '../image/bitmap.ts';
import { kernels, split } from '../kernels/pool.ts';
import { compose, type Homography, pixelsToShares, sharesToPixels, transform, UNIT_SQUARE } from './homography.ts';

const STEPS = 256;

function sinc(x: number): number {
  return x === 0 ? 1 : Number.isInteger(x) ? 0 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Lanczos' filter with three lobes. It keeps fine detail, and is exact at whole pixels. */
const LANCZOS = Float32Array.from({ length: 3 * STEPS + 2 }, (_, i) =>
  i < 3 * STEPS ? sinc(i / STEPS) * sinc(i / STEPS / 3) : 0,
);

/** `warp` leads from shares of the target to shares of the source. Both bitmaps are in kernel memory. */
export function warpInto(target: Bitmap, source: Bitmap, warp: Homography): Bitmap {
  const pool = kernels();
  const { tasks, size } = split(target.height, 4);
  pool.heap.withBlocks((borrow) => {
    const matrix = borrow(9 * 8);
    const table = borrow(LANCZOS.byteLength);
    pool.heap.doubles(matrix, 9).set(compose(sharesToPixels(source), warp, pixelsToShares(target)));
    pool.heap.floats(table, LANCZOS.length).set(LANCZOS);
    pool.run(
      'warpPerspective',
      { tasks, scratch: 1024 },
      source.data.byteOffset,
      target.data.byteOffset,
      matrix,
      table,
      STEPS,
      source.width,
      source.height,
      target.width,
      target.height,
      size,
    );
  });
  return target;
}

/** The farthest that a warp between shares moves a corner of a picture, in pixels. */
export function largestShift(warp: Homography, { width, height }: Size): number {
  const shifts = UNIT_SQUARE.map((corner) => {
    const [x, y] = transform(warp, corner);
    return Math.hypot((x - corner[0]) * width, (y - corner[1]) * height);
  });
  return Math.max(...shifts);
}
