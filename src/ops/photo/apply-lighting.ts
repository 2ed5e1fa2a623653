import type { Bitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels, split } from '../kernels/pool.ts';
import type { Lighting } from './lighting.ts';

/** Takes `amount` of the light out of `source`. Both bitmaps are in kernel memory. */
export function evenInto(target: Bitmap, source: Bitmap, lighting: Lighting, amount: number, arena: Arena): Bitmap {
  const { width, height, gains, offsets } = lighting;
  const grid = arena.floats(width * height * 8);
  for (let c = 0; c < 3; c++) {
    for (let node = 0; node < width * height; node++) {
      grid[8 * node + c] = amount === 1 ? gains[c].data[node] : gains[c].data[node] ** amount;
      grid[8 * node + 4 + c] = amount * offsets[c].data[node];
    }
  }
  const { tasks, size } = split(source.height, 8);
  kernels().run(
    'gainAndOffset',
    { tasks, scratch: 32 * (width + 1) },
    source.data.byteOffset,
    target.data.byteOffset,
    grid.byteOffset,
    source.width,
    source.height,
    width,
    height,
    size,
  );
  return target;
}
