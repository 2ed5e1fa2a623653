// Backward pass of a dense layer with a ReLU. Most units are inactive, so only the active ones are visited.
// ReLU masks: for each cell a bit per unit, then for each unit a bit per cell.
import { BLOCK, CellLayer, ROW } from './cell-plan';
import { addProduct, clearFloats, zero } from './simd';

const CELL_BYTES: usize = 32;
const BY_UNIT: usize = CELL_BYTES * BLOCK;
export const RELU_MASK_BYTES: usize = BY_UNIT + 256 * 4;

/** Writes the ReLU masks, replaces `outputs` by the masked `grad`, and accumulates the bias gradient. */
export function reluBackward(
  layer: CellLayer,
  outputs: usize,
  grad: usize,
  count: i32,
  reluMasks: usize,
  sums: usize,
): void {
  const bias = sums + layer.sums + layer.inputs * layer.outputs * 4;
  clearFloats(reluMasks, <i32>BY_UNIT / 4);
  for (let column: usize = 0; column < <usize>layer.outputs * 4; column += 32) {
    let left = v128.load(bias + column);
    let right = v128.load(bias + column, 16);
    let leftCells = zero();
    let rightCells = zero();
    for (let cell = count - 1; cell >= 0; cell--) {
      const at = cell * ROW + column;
      const leftOn = f32x4.lt(zero(), v128.load(outputs + at));
      const rightOn = f32x4.lt(zero(), v128.load(outputs + at, 16));
      const leftGrad = v128.and(leftOn, v128.load(grad + at));
      const rightGrad = v128.and(rightOn, v128.load(grad + at, 16));
      v128.store(outputs + at, leftGrad);
      v128.store(outputs + at, rightGrad, 16);
      left = f32x4.add(left, leftGrad);
      right = f32x4.add(right, rightGrad);
      // An active lane holds -1.
      leftCells = i32x4.sub(i32x4.add(leftCells, leftCells), leftOn);
      rightCells = i32x4.sub(i32x4.add(rightCells, rightCells), rightOn);
      store<u8>(reluMasks + cell * CELL_BYTES + (column >> 5), i32x4.bitmask(leftOn) | (i32x4.bitmask(rightOn) << 4));
    }
    v128.store(bias + column, left);
    v128.store(bias + column, right, 16);
    v128.store(reluMasks + BY_UNIT + column, leftCells);
    v128.store(reluMasks + BY_UNIT + column, rightCells, 16);
  }
}

/** Adds row k times factor k to `target`, for each bit k. T picks the width at compile time: u8 8 floats, u16 24. */
function addStrip<T>(bits: u64, factors: usize, step: usize, rows: usize, stride: usize, target: usize): void {
  const wide = sizeof<T>() == 2;
  let c0 = v128.load(target);
  let c1 = v128.load(target, 16);
  let c2 = wide ? v128.load(target, 32) : c0;
  let c3 = wide ? v128.load(target, 48) : c0;
  let c4 = wide ? v128.load(target, 64) : c0;
  let c5 = wide ? v128.load(target, 80) : c0;
  do {
    const k = <usize>ctz(bits);
    const factor = v128.load32_splat(factors + k * step);
    const row = rows + k * stride;
    c0 = addProduct(c0, factor, v128.load(row));
    c1 = addProduct(c1, factor, v128.load(row, 16));
    if (wide) {
      c2 = addProduct(c2, factor, v128.load(row, 32));
      c3 = addProduct(c3, factor, v128.load(row, 48));
      c4 = addProduct(c4, factor, v128.load(row, 64));
      c5 = addProduct(c5, factor, v128.load(row, 80));
    }
    bits &= bits - 1;
  } while (bits);
  v128.store(target, c0);
  v128.store(target, c1, 16);
  if (!wide) return;
  v128.store(target, c2, 32);
  v128.store(target, c3, 48);
  v128.store(target, c4, 64);
  v128.store(target, c5, 80);
}

function addRows(
  bits: u64,
  factors: usize,
  step: usize,
  rows: usize,
  stride: usize,
  target: usize,
  bytes: usize,
): void {
  if (!bits) return;
  let at: usize = 0;
  for (; at + 96 <= bytes; at += 96) inline.always(addStrip<u16>(bits, factors, step, rows + at, stride, target + at));
  for (; at < bytes; at += 32) inline.always(addStrip<u8>(bits, factors, step, rows + at, stride, target + at));
}

/** Adds the weight gradient to `sums`, then writes the input gradient to `target`, which may be `inputs`. */
export function sparseLayerBackward(
  layer: CellLayer,
  inputs: usize,
  grad: usize,
  target: usize,
  count: i32,
  reluMasks: usize,
  sums: usize,
): void {
  const bytes = <usize>layer.inputs * 4;
  const units = <usize>layer.outputs;
  const first = sums + layer.sums;
  for (let unit: usize = 0; unit < units; unit++) {
    const cells = <u64>load<u32>(reluMasks + BY_UNIT + unit * 4);
    inline.always(addRows(cells, grad + unit * 4, ROW, inputs, ROW, first + unit * bytes, bytes));
  }
  const weights = layer.backward;
  for (let cell = 0; cell < count; cell++) {
    const row = cell * ROW;
    clearFloats(target + row, layer.inputs);
    for (let unit: usize = 0; unit < units; unit += 64) {
      const on = load<u64>(reluMasks + cell * CELL_BYTES + (unit >> 3));
      inline.always(addRows(on, grad + row + unit * 4, 4, weights + unit * bytes, bytes, target + row, bytes));
    }
  }
}
