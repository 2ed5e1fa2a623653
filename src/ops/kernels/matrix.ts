import { kernels, split } from './pool.ts';
import { combine, copyRows } from './vector.ts';

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

export interface Product {
  rows: number;
  depth: number;
  columns: number;
  transposeA: boolean;
  transposeB: boolean;
  /** The address of a row to add to every row of the product. */
  offset?: number;
}

export function matMul(
  a: number,
  b: number,
  c: number,
  { rows, depth, columns, transposeA, transposeB, offset = 0 }: Product,
): void {
  const pool = kernels();
  const paddedDepth = roundUp(depth, 4);
  const [rowStride, aDepthStride] = transposeA ? [4, rows * 4] : [depth * 4, 4];
  const [bDepthStride, columnStride] = transposeB ? [4, depth * 4] : [columns * 4, 4];
  // A task's rows of A should stay in cache while B streams past them.
  const rowsPerTask = Math.max(depth > 128 ? 16 : 64, roundUp(rows / 16384, 4));
  const work = { tasks: Math.ceil(rows / rowsPerTask), scratch: 128 + rowsPerTask * paddedDepth * 4 };
  pool.heap.withBlocks((borrow) => {
    const panels = borrow(roundUp(columns, 8) * paddedDepth * 4);
    pool.run('packPanels', { tasks: Math.ceil(columns / 8) }, b, bDepthStride, columnStride, depth, columns, panels);
    pool.run('matMulRows', work, a, rowStride, aDepthStride, panels, offset, c, rows, depth, columns, rowsPerTask);
  });
}

export function transpose(source: number, target: number, rows: number, columns: number): void {
  kernels().run('transpose', { tasks: Math.ceil(rows / 16) }, source, target, rows, columns);
}

/** DEPTH in assembly/gram.ts. */
const GRAM_DEPTH = 128;
const GRAM_TASKS = 16;

/** out = XᵀX / positions, computing one triangle. */
export function gram(x: number, out: number, positions: number, channels: number): void {
  const pool = kernels();
  const padded = roundUp(channels, 8);
  // Every chunk costs a matrix to add up afterwards, so few positions of many channels are split by rows.
  const chunk = split(positions, roundUp(Math.max(positions / GRAM_TASKS, 2 * channels), GRAM_DEPTH));
  const stripes = Math.ceil(Math.min(GRAM_TASKS / 2 / chunk.tasks, channels / 64));
  pool.heap.withBlocks((borrow) => {
    const partials = borrow(chunk.tasks * padded * padded * 4);
    const whole = padded === channels ? out : borrow(padded * padded * 4);
    const work = { tasks: chunk.tasks * stripes, scratch: 2 * GRAM_DEPTH * padded * 4 };
    pool.run('gramPartial', work, x, partials, positions, channels, chunk.size, stripes);
    pool.run('gramFinish', { tasks: padded / 4 }, partials, whole, padded, chunk.tasks, 1 / positions);
    if (whole !== out) copyRows(whole, padded, out, channels, channels, channels);
  });
}

/** out = X·(dy + dyᵀ) / positions, plus the row `offset` if there is one. */
export function gramGradient(
  dy: number,
  x: number,
  out: number,
  positions: number,
  channels: number,
  offset?: number,
): void {
  kernels().heap.withBlocks((borrow) => {
    const symmetric = borrow(channels * channels * 4);
    transpose(dy, symmetric, channels, channels);
    combine(symmetric, 1 / positions, symmetric, 1 / positions, dy, channels * channels);
    matMul(x, symmetric, out, {
      rows: positions,
      depth: channels,
      columns: channels,
      transposeA: false,
      transposeB: false,
      offset,
    });
  });
}
