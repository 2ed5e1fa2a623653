// Shrinks a picture in kernel memory, and carries a gradient back, with no copy at the full size.
import type { Size } from '../image/bitmap.ts';
import { kernels, split } from '../kernels/pool.ts';
import { resampleArray } from '../kernels/resample.ts';
import { type Edges, paddingsOf, resizeTaps, type Taps } from '../tensor/taps.ts';
import { addBlock, channelsIn } from './copying.ts';
import { wholeSpan } from './layout.ts';

const ROWS_PER_TASK = 8;

function tapsOf(from: Size, to: Size, edges: Edges): Taps[] {
  const [down, across] = paddingsOf(edges);
  return [resizeTaps(from.height, to.height, 'cubic', down), resizeTaps(from.width, to.width, 'cubic', across)];
}

export function shrunk(picture: Float32Array, from: Size, to: Size, edges: Edges): Float32Array {
  if (from.width === to.width && from.height === to.height) return picture;
  const { heap } = kernels();
  const [rows, columns] = tapsOf(from, to, edges);
  return heap.withBlocks((borrow) => {
    const channels = channelsIn(picture, from);
    const count = channels * to.width * to.height;
    const out = heap.floats(borrow(4 * count), count);
    const shape = [1, from.height, from.width, channels];
    resampleArray(picture.byteOffset, out.byteOffset, shape, rows, columns, split(to.height, ROWS_PER_TASK));
    return out.slice();
  });
}

/** Adds the adjoint of `shrunk`, applied to `values`, to `gradient`. */
export function addEnlarged(gradient: Float32Array, from: Size, to: Size, edges: Edges, values: Float32Array): void {
  const whole = { rows: wholeSpan(from.height), columns: wholeSpan(from.width) };
  if (values.length === gradient.length) return addBlock(gradient, from, whole, values);
  const { heap } = kernels();
  const [rows, columns] = tapsOf(from, to, edges);
  heap.withBlocks((borrow) => {
    const [small, large] = [values, gradient].map(({ length }) => heap.floats(borrow(4 * length), length));
    small.set(values);
    const shape = [1, to.height, to.width, channelsIn(values, to)];
    resampleArray(
      small.byteOffset,
      large.byteOffset,
      shape,
      rows.adjoint,
      columns.adjoint,
      split(from.height, ROWS_PER_TASK),
    );
    addBlock(gradient, from, whole, large);
  });
}
