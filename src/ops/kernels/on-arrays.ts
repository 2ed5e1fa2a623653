// Kernels on plain arrays. They run at full speed from their first call, where a loop in JavaScript is interpreted at
// first.
import { kernels } from './pool.ts';

export const ONE_TASK = { tasks: 1 };

/** Gives the address of an array in kernel memory. One that lies elsewhere is copied there. */
export type AddressOf = (values: Float32Array) => number;

/** A new array of `count` floats, which `fill` writes at the address `target`. */
export function computedArray(
  count: number,
  fill: (target: number, addressOf: AddressOf) => void,
): Float32Array<ArrayBuffer> {
  const { heap } = kernels();
  return heap.withBlocks((borrow) => {
    const target = borrow(4 * count);
    fill(target, (values) => {
      if (heap.holds(values)) return values.byteOffset;
      const address = borrow(values.byteLength);
      heap.floats(address, values.length).set(values);
      return address;
    });
    return heap.floats(target, count).slice();
  });
}
