import { addProduct, clearFloats, zero } from './simd';

/**
 * Filters a one-channel picture down and across with `weights` (2·radius + 1 floats), over a band of rows. Only pixels
 * inside count: `scales` holds, for each column, 1 over the weight that falls inside. Scratch: a row, 2·radius and 8 floats.
 */
export function filterPlane(
  task: i32,
  scratch: usize,
  source: usize,
  target: usize,
  weights: usize,
  scales: usize,
  width: i32,
  height: i32,
  radius: i32,
  rowsPerTask: i32,
): void {
  const rowBytes = <usize>width * 4;
  const line = scratch + radius * 4;
  clearFloats(scratch, radius);
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    const first = max(0, y - radius);
    const rows = min(height - 1, y + radius) - first + 1;
    const firstWeight = weights + (first - y + radius) * 4;
    let total: f32 = 0;
    for (let i = 0; i < rows; i++) total += load<f32>(firstWeight + i * 4);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      let sum = zero();
      for (let i = 0, from = source + first * rowBytes + at; i < rows; i++, from += rowBytes)
        sum = addProduct(sum, v128.load32_splat(firstWeight + i * 4), v128.load(from));
      v128.store(line + at, f32x4.div(sum, f32x4.splat(total)));
    }
    clearFloats(line + rowBytes, radius + 4);
    // Each four results overwrite values that no later one reads.
    for (let at: usize = 0; at < rowBytes; at += 16) {
      let sum = zero();
      for (let i = 0; i <= 2 * radius; i++)
        sum = addProduct(sum, v128.load32_splat(weights + i * 4), v128.load(scratch + at + i * 4));
      v128.store(scratch + at, f32x4.mul(sum, v128.load(scales + at)));
    }
    memory.copy(target + y * rowBytes, scratch, rowBytes);
    clearFloats(scratch, radius);
  }
}
