import { ONE_TASK } from './on-arrays.ts';
import { kernels } from './pool.ts';

/** Below this, calling a kernel costs more than it saves. */
const LEAST_FOR_KERNEL = 1024;

/** Copies between ranges that do not overlap. On shared memory, `TypedArray.set` is several times slower than a kernel. */
export function copyFloats(target: Float32Array, to: number, source: Float32Array, from: number, count: number): void {
  const pool = kernels();
  if (count >= LEAST_FOR_KERNEL && pool.heap.holds(target) && pool.heap.holds(source))
    pool.run('copyRows', ONE_TASK, source.byteOffset + 4 * from, 0, target.byteOffset + 4 * to, 0, count, 0, 1, 1);
  else target.set(source.subarray(from, from + count), to);
}
