import { clearFloats, copyFloats, transpose4x4 } from './simd';

/** Copies `count` floats of each row and writes `zeros` zeros after them. */
export function copyRows(
  task: i32,
  _scratch: usize,
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  count: i32,
  zeros: i32,
  rows: i32,
  rowsPerTask: i32,
): void {
  const end = min(rows, (task + 1) * rowsPerTask);
  for (let row = task * rowsPerTask; row < end; row++) {
    const to = target + <usize>row * targetStride;
    inline.always(copyFloats(to, source + <usize>row * sourceStride, count));
    if (zeros) clearFloats(to + count * 4, zeros);
  }
}

/** Transposes rows 16·task… of a matrix: a whole cache line of each target row. */
export function transpose(task: i32, _scratch: usize, source: usize, target: usize, rows: i32, columns: i32): void {
  const sourceStride = <usize>columns * 4;
  const targetStride = <usize>rows * 4;
  const end = min(rows, task * 16 + 16);
  for (let column = 0; column < columns; column += 4) {
    for (let row = task * 16; row < end; row += 4) {
      const from = source + row * sourceStride + column * 4;
      const to = target + column * targetStride + row * 4;
      if (row + 4 <= rows && column + 4 <= columns) {
        inline.always(transpose4x4(from, sourceStride, to, targetStride));
        continue;
      }
      for (let r = 0; r < min(4, rows - row); r++) {
        for (let c = 0; c < min(4, columns - column); c++) {
          store<f32>(to + c * targetStride + r * 4, load<f32>(from + r * sourceStride + c * 4));
        }
      }
    }
  }
}
