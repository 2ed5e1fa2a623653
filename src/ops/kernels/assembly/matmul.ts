import { copyFloats, roundUp, zero } from './simd';
import { tile } from './tile';

/** Packs columns 8·task… of B [depth, columns] into one zero-padded panel in the layout that `tile` reads. */
export function packPanels(
  task: i32,
  _scratch: usize,
  b: usize,
  depthStride: usize,
  columnStride: usize,
  depth: i32,
  columns: i32,
  panels: usize,
): void {
  const paddedDepth = roundUp(depth, 4);
  const width = min(8, columns - task * 8);
  let target = panels + <usize>task * paddedDepth * 32;
  let source = b + <usize>task * 8 * columnStride;
  for (let k = 0; k < paddedDepth; k++, target += 32, source += depthStride) {
    if (k < depth && width == 8 && columnStride == 4) {
      v128.store(target, v128.load(source));
      v128.store(target, v128.load(source, 16), 16);
      continue;
    }
    v128.store(target, zero());
    v128.store(target, zero(), 16);
    if (k < depth) for (let j = 0; j < width; j++) store<f32>(target + j * 4, load<f32>(source + j * columnStride));
  }
}

function packRows(a: usize, rowStride: usize, depthStride: usize, rows: i32, depth: i32, packed: usize): void {
  const paddedDepth = roundUp(depth, 4);
  for (let row = 0; row < roundUp(rows, 4); row++) {
    const source = a + <usize>row * rowStride;
    const target = packed + <usize>(row >> 2) * paddedDepth * 16 + (row & 3) * 16;
    let k = 0;
    if (row < rows && depthStride == 4) {
      for (; k + 4 <= depth; k += 4) v128.store(target + k * 16, v128.load(source + k * 4));
    }
    for (; k < paddedDepth; k++) {
      const value: f32 = row < rows && k < depth ? load<f32>(source + k * depthStride) : 0;
      store<f32>(target + (k >> 2) * 64 + (k & 3) * 4, value);
    }
  }
}

function repeatRow(row: usize, target: usize, stride: usize): void {
  for (let r: usize = 0; r < 4; r++) {
    v128.store(target + r * stride, v128.load(row));
    v128.store(target + r * stride, v128.load(row, 16), 16);
  }
}

/**
 * `rowsPerTask` rows of C = A·B, from B's panels, plus the row `offset` unless that is 0.
 * Scratch: 128 bytes, then those rows of A.
 */
export function matMulRows(
  task: i32,
  scratch: usize,
  a: usize,
  rowStride: usize,
  depthStride: usize,
  panels: usize,
  offset: usize,
  c: usize,
  rows: i32,
  depth: i32,
  columns: i32,
  rowsPerTask: i32,
): void {
  const first = task * rowsPerTask;
  const count = min(rowsPerTask, rows - first);
  const paddedDepth = roundUp(depth, 4);
  const packed = scratch + 128;
  const stride = <usize>columns * 4;
  packRows(a + <usize>first * rowStride, rowStride, depthStride, count, depth, packed);
  for (let column = 0; column < columns; column += 8) {
    const panel = panels + <usize>column * paddedDepth * 4;
    const width = min(8, columns - column);
    for (let row = 0; row < count; row += 4) {
      const group = packed + <usize>row * paddedDepth * 4;
      const target = c + <usize>(first + row) * stride + column * 4;
      if (width == 8 && row + 4 <= count) {
        if (offset) inline.always(repeatRow(offset + column * 4, target, stride));
        tile(group, panel, paddedDepth, target, stride, offset != 0);
        continue;
      }
      if (offset) repeatRow(offset + column * 4, scratch, 32);
      tile(group, panel, paddedDepth, scratch, 32, offset != 0);
      for (let r = 0; r < min(4, count - row); r++) copyFloats(target + r * stride, scratch + r * 32, width);
    }
  }
}
