import { addProduct, clearFloats } from './simd';

// Taps are laid out as in ops/tensor/taps.ts: where each output's taps start, then (index, weight) pairs.
function tapsOf(taps: usize, outputs: i32, output: i32): usize {
  return taps + <usize>(outputs + 1) * 4 + <usize>load<i32>(taps + output * 4) * 8;
}

/** target[0..count) = Σ weight·line[index], two taps to a pass. */
function mixLines(target: usize, lines: usize, count: i32, tap: usize, end: usize): void {
  const bytes = <usize>count * 4;
  if (tap == end) clearFloats(target, count);
  for (let first = true; tap < end; tap += 16, first = false) {
    const paired = tap + 8 < end;
    const a = lines + <usize>load<i32>(tap) * bytes;
    const b = paired ? lines + <usize>load<i32>(tap, 8) * bytes : a;
    const p = load<f32>(tap, 4);
    const q: f32 = paired ? load<f32>(tap, 12) : 0;
    const ps = f32x4.splat(p);
    const qs = f32x4.splat(q);
    let at: usize = 0;
    for (; at + 16 <= bytes; at += 16) {
      const sum = addProduct(f32x4.mul(ps, v128.load(a + at)), qs, v128.load(b + at));
      v128.store(target + at, first ? sum : f32x4.add(sum, v128.load(target + at)));
    }
    for (; at < bytes; at += 4) {
      const sum = p * load<f32>(a + at) + q * load<f32>(b + at);
      store<f32>(target + at, first ? sum : sum + load<f32>(target + at));
    }
  }
}

/** The same for a pixel of up to 3 channels, in one register. Reads, and never writes, past the pixel. */
function mixPixel(target: usize, line: usize, channels: i32, tap: usize, end: usize): void {
  let sum = f32x4.splat(0);
  for (; tap < end; tap += 8) {
    sum = addProduct(sum, v128.load32_splat(tap, 4), v128.load(line + <usize>load<i32>(tap) * channels * 4));
  }
  v128.store32_lane(target, sum, 0);
  if (channels > 1) v128.store32_lane(target, sum, 1, 4);
  if (channels > 2) v128.store32_lane(target, sum, 2, 8);
}

/** Applies one sparse matrix down the rows of [batch, height, width, channels] and one along them. Scratch: a row. */
export function resample(
  task: i32,
  scratch: usize,
  x: usize,
  y: usize,
  rowTaps: usize,
  columnTaps: usize,
  height: i32,
  width: i32,
  channels: i32,
  outHeight: i32,
  outWidth: i32,
  rows: i32,
  rowsPerTask: i32,
): void {
  const lineBytes = <usize>width * channels * 4;
  const end = min(rows, (task + 1) * rowsPerTask);
  for (let row = task * rowsPerTask; row < end; row++) {
    const image = x + <usize>(row / outHeight) * height * lineBytes;
    const first = tapsOf(rowTaps, outHeight, row % outHeight);
    const last = tapsOf(rowTaps, outHeight, (row % outHeight) + 1);
    let line = scratch;
    if (last == first + 8 && load<f32>(first, 4) == 1) line = image + <usize>load<i32>(first) * lineBytes;
    else mixLines(scratch, image, width * channels, first, last);
    let target = y + <usize>row * outWidth * channels * 4;
    let tap = tapsOf(columnTaps, outWidth, 0);
    for (let column = 0; column < outWidth; column++, target += channels * 4) {
      const next = inline.always(tapsOf(columnTaps, outWidth, column + 1));
      if (channels < 4) inline.always(mixPixel(target, line, channels, tap, next));
      else inline.always(mixLines(target, line, channels, tap, next));
      tap = next;
    }
  }
}
