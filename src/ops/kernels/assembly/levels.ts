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

/**
 * Rounds `count` pixels to levels of `bytes` bytes, the high one first. `table` has a vector of four addresses, one of
 * their strides, and one of masks that the levels are XORed with. It writes up to 8 bytes past the last of `channels`.
 */
export function quantizePixels(
  _task: i32,
  _scratch: usize,
  table: usize,
  first: i32,
  count: i32,
  target: usize,
  channels: i32,
  bytes: i32,
): void {
  const strides = v128.load(table, 16);
  const masks = v128.load(table, 32);
  const top = f32x4.splat(bytes == 1 ? 255 : 65535);
  const order =
    bytes == 1
      ? i8x16(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
      : i8x16(1, 0, 5, 4, 9, 8, 13, 12, 0, 0, 0, 0, 0, 0, 0, 0);
  let from = i32x4.add(v128.load(table), i32x4.mul(strides, i32x4.splat(first)));
  for (let x = 0, to = target; x < count; x++, to += channels * bytes, from = i32x4.add(from, strides)) {
    let values = v128.load32_zero(<usize>i32x4.extract_lane(from, 0));
    values = v128.load32_lane(<usize>i32x4.extract_lane(from, 1), values, 1);
    values = v128.load32_lane(<usize>i32x4.extract_lane(from, 2), values, 2);
    values = v128.load32_lane(<usize>i32x4.extract_lane(from, 3), values, 3);
    const scaled = f32x4.pmin(top, f32x4.pmax(zero(), f32x4.mul(values, top)));
    // Adding 2²³ leaves the nearest whole number in the mantissa.
    const levels = v128.xor(f32x4.add(scaled, f32x4.splat(8388608)), masks);
    v128.store64_lane(to, i8x16.swizzle(levels, order), 0);
  }
}
