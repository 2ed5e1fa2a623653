// An automaton's dense layers on one block of cells, forward and backward.
import { CellLayer, ROW } from './cell-plan';
import { clamp, addProduct, zero } from './simd';

/**
 * C += A·B on 4×8 registers, as in tile.ts but on planes, so that nothing is repacked. T picks the strides at compile
 * time: with u8, A's rows are cells and B is a panel; with u16, A and B are both planes and the sum runs over cells.
 * `bounds` is the address of the least and the greatest value to store, if there are any.
 */
function planeTile<T>(
  a: usize,
  b: usize,
  depth: i32,
  start: usize,
  startStride: usize,
  c: usize,
  stride: usize,
  bounds: usize = 0,
): void {
  const across: usize = sizeof<T>() == 1 ? ROW : 4;
  const alongA: usize = sizeof<T>() == 1 ? 4 : ROW;
  const alongB: usize = sizeof<T>() == 1 ? 32 : ROW;
  let c00 = zero();
  let c01 = zero();
  let c10 = zero();
  let c11 = zero();
  let c20 = zero();
  let c21 = zero();
  let c30 = zero();
  let c31 = zero();
  if (start) {
    c00 = v128.load(start);
    c01 = v128.load(start, 16);
    c10 = v128.load(start + startStride);
    c11 = v128.load(start + startStride, 16);
    c20 = v128.load(start + 2 * startStride);
    c21 = v128.load(start + 2 * startStride, 16);
    c30 = v128.load(start + 3 * startStride);
    c31 = v128.load(start + 3 * startStride, 16);
  }
  const end = b + <usize>depth * alongB;
  do {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    let s = v128.load32_splat(a);
    c00 = addProduct(c00, s, b0);
    c01 = addProduct(c01, s, b1);
    s = v128.load32_splat(a, across);
    c10 = addProduct(c10, s, b0);
    c11 = addProduct(c11, s, b1);
    s = v128.load32_splat(a, 2 * across);
    c20 = addProduct(c20, s, b0);
    c21 = addProduct(c21, s, b1);
    s = v128.load32_splat(a, 3 * across);
    c30 = addProduct(c30, s, b0);
    c31 = addProduct(c31, s, b1);
    a += alongA;
    b += alongB;
  } while (b != end);
  if (bounds) {
    const low = v128.load32_splat(bounds);
    const high = v128.load32_splat(bounds, 4);
    c00 = clamp(c00, low, high);
    c01 = clamp(c01, low, high);
    c10 = clamp(c10, low, high);
    c11 = clamp(c11, low, high);
    c20 = clamp(c20, low, high);
    c21 = clamp(c21, low, high);
    c30 = clamp(c30, low, high);
    c31 = clamp(c31, low, high);
  }
  v128.store(c, c00);
  v128.store(c, c01, 16);
  v128.store(c + stride, c10);
  v128.store(c + stride, c11, 16);
  v128.store(c + 2 * stride, c20);
  v128.store(c + 2 * stride, c21, 16);
  v128.store(c + 3 * stride, c30);
  v128.store(c + 3 * stride, c31, 16);
}

/** Rows past `count`, up to a multiple of 4, are computed too and must be ignored. */
export function layerForward(layer: CellLayer, source: usize, target: usize, count: i32): void {
  const inputs = layer.inputs;
  const bounds = changetype<usize>(layer) + offsetof<CellLayer>('low');
  const outputs = <usize>layer.outputs;
  for (let column: usize = 0; column < outputs; column += 8) {
    const panel = layer.forward + column * inputs * 4;
    const bias = layer.bias + column * 4;
    for (let row: usize = 0; row < <usize>count * ROW; row += 4 * ROW)
      inline.always(planeTile<u8>(source + row, panel, inputs, bias, 0, target + row + column * 4, ROW, bounds));
  }
}

/** Adds to `sums` the gradient of the weights and the bias of the first `used` outputs, a multiple of 4. */
export function addLayerGradient(
  layer: CellLayer,
  source: usize,
  grad: usize,
  used: i32,
  count: i32,
  sums: usize,
): void {
  const stride = <usize>layer.inputs * 4;
  const first = sums + layer.sums;
  for (let output: usize = 0; output < <usize>used; output += 4) {
    for (let column: usize = 0; column < stride; column += 32) {
      const target = first + output * stride + column;
      inline.always(planeTile<u16>(grad + output * 4, source + column, count, target, stride, target, stride));
    }
    const bias = first + layer.outputs * stride + output * 4;
    let sum = v128.load(bias);
    for (let at = grad + output * 4; at < grad + count * ROW; at += ROW) sum = f32x4.add(sum, v128.load(at));
    v128.store(bias, sum);
  }
}

/** The gradient of a layer's inputs, from that of its first `used` outputs. */
export function layerBackward(layer: CellLayer, grad: usize, used: i32, target: usize, count: i32): void {
  for (let column: usize = 0; column < <usize>layer.inputs; column += 8) {
    const panel = layer.backward + column * layer.outputs * 4;
    for (let row: usize = 0; row < <usize>count * ROW; row += 4 * ROW)
      inline.always(planeTile<u8>(grad + row, panel, used, 0, 0, target + row + column * 4, ROW));
  }
}
