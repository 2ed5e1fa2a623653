import type { Bitmap, Size } from '../image/bitmap.ts';
import { kernels, split } from '../kernels/pool.ts';
import type { Displacement } from './displacement.ts';
import { compose, type Homography, pixelsToShares, sharesToPixels, transform, UNIT_SQUARE } from './homography.ts';

const STEPS = 256;

export function sinc(x: number): number {
  return x === 0 ? 1 : Number.isInteger(x) ? 0 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Lanczos' filter with three lobes. It keeps fine detail, and is exact at whole pixels. */
const LANCZOS = Float32Array.from({ length: 3 * STEPS + 2 }, (_, i) =>
  i < 3 * STEPS ? sinc(i / STEPS) * sinc(i / STEPS / 3) : 0,
);

/** For each step from one pixel to the next, the weights of the six pixels around it. */
const PHASES = new Float32Array(6 * (STEPS + 1));
for (let step = 0; step <= STEPS; step++) {
  const weights = [-2, -1, 0, 1, 2, 3].map((pixel) => LANCZOS[Math.abs(pixel * STEPS - step)]);
  const total = weights.reduce((sum, weight) => sum + weight);
  weights.forEach((weight, i) => (PHASES[6 * step + i] = weight / total));
}

const NO_DISPLACEMENT: Displacement = { width: 0, height: 0, data: new Float32Array(1) };

/**
 * `displacement` and then `warp` lead from shares of the target to shares of the source. Both bitmaps are in kernel memory,
 * and have three channels or more.
 */
export function warpInto(
  target: Bitmap,
  source: Bitmap,
  warp: Homography,
  displacement = NO_DISPLACEMENT,
  channels = 3,
): Bitmap {
  const pool = kernels();
  const { tasks, size } = split(target.height, 4);
  pool.heap.withBlocks((borrow) => {
    const matrix = borrow(9 * 8);
    const [grid, table, phases] = [displacement.data, LANCZOS, PHASES].map((values) => {
      const address = borrow(values.byteLength);
      pool.heap.floats(address, values.length).set(values);
      return address;
    });
    pool.heap.doubles(matrix, 9).set(compose(sharesToPixels(source), warp, pixelsToShares(target)));
    // The last three channels may overlap the ones before, which then get the same values again.
    for (let first = 0; first < channels; first += 3) {
      const offset = 4 * Math.min(first, channels - 3);
      pool.run(
        'warpPerspective',
        { tasks, scratch: 1024 },
        source.data.byteOffset + offset,
        target.data.byteOffset + offset,
        4 * channels,
        matrix,
        grid,
        displacement.width,
        displacement.height,
        table,
        phases,
        STEPS,
        source.width,
        source.height,
        target.width,
        target.height,
        size,
      );
    }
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
