// Colours as floats in 0..1.
import { zero } from './simd';

/** RGBA bytes to RGB floats, each the mean of `shrink`×`shrink` pixels. A task is a band of the target's rows. */
export function unpackRgba(
  task: i32,
  _scratch: usize,
  source: usize,
  target: usize,
  sourceWidth: i32,
  height: i32,
  shrink: i32,
  rowsPerTask: i32,
): void {
  const width = sourceWidth / shrink;
  const divisor = f32x4.splat(255 * <f32>(shrink * shrink));
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    for (let x = 0, to = target + <usize>(y * width) * 12; x < width; x++, to += 12) {
      let sum = i32x4.splat(0);
      for (let row = y * shrink; row < (y + 1) * shrink; row++) {
        const first = source + <usize>(row * sourceWidth + x * shrink) * 4;
        for (let at = first; at < first + <usize>shrink * 4; at += 4)
          sum = i32x4.add(sum, i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at))));
      }
      const colour = f32x4.div(f32x4.convert_i32x4_s(sum), divisor);
      v128.store64_lane(to, colour, 0);
      v128.store32_lane(to, colour, 2, 8);
    }
  }
}

/** Clamps floats to 0..1. A task is `size` of them, a multiple of 4. */
export function clampUnit(task: i32, _scratch: usize, values: usize, count: i32, size: i32): void {
  const end = values + <usize>min(count, (task + 1) * size) * 4;
  let at = values + <usize>(task * size) * 4;
  for (; at + 16 <= end; at += 16) v128.store(at, f32x4.pmin(f32x4.pmax(v128.load(at), zero()), f32x4.splat(1)));
  for (; at < end; at += 4) store<f32>(at, min<f32>(1, max<f32>(0, load<f32>(at))));
}
