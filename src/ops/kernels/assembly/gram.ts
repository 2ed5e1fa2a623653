import { clearFloats, copyFloats, roundUp, transpose4x4, zero } from './simd';
import { tile } from './tile';

/** Positions multiplied at a time. */
const DEPTH = 128;

/** Fills both operands of `tile` from the same rows: `panels` as they lie, `groups` transposed. */
function pack(x: usize, positions: i32, channels: i32, panels: usize, groups: usize): void {
  const padded = roundUp(channels, 8);
  const stride = <usize>channels * 4;
  for (let k = 0; k < positions; k += 4) {
    for (let c = 0; c < padded; c += 4) {
      const source = x + <usize>k * stride + c * 4;
      const panel = panels + <usize>(c >> 3) * DEPTH * 32 + k * 32 + (c & 4) * 4;
      if (k + 4 <= positions && c + 4 <= channels) {
        v128.store(panel, v128.load(source));
        v128.store(panel, v128.load(source + stride), 32);
        v128.store(panel, v128.load(source + 2 * stride), 64);
        v128.store(panel, v128.load(source + 3 * stride), 96);
      } else {
        for (let r = 0; r < 4; r++) {
          v128.store(panel + r * 32, zero());
          if (k + r < positions && c < channels) copyFloats(panel + r * 32, source + r * stride, min(4, channels - c));
        }
      }
      inline.always(transpose4x4(panel, 32, groups + <usize>c * DEPTH * 4 + k * 16, 16));
    }
  }
}

/**
 * The upper triangle of XᵀX over one chunk of positions, into that chunk's matrix in `partials` (side: the channels,
 * rounded up to 8). Each chunk is shared among `stripes` tasks. Scratch: 2·DEPTH rows of that side.
 */
export function gramPartial(
  task: i32,
  scratch: usize,
  x: usize,
  partials: usize,
  positions: i32,
  channels: i32,
  chunkSize: i32,
  stripes: i32,
): void {
  const chunk = task / stripes;
  const padded = roundUp(channels, 8);
  const stride = <usize>padded * 4;
  const sums = partials + <usize>chunk * padded * stride;
  const groups = scratch + DEPTH * stride;
  const first = chunk * chunkSize;
  const end = min(positions, first + chunkSize);
  for (let at = first; at < end; at += DEPTH) {
    const count = min(DEPTH, end - at);
    pack(x + <usize>at * channels * 4, count, channels, scratch, groups);
    for (let row = (task % stripes) * 4; row < padded; row += stripes * 4) {
      const group = groups + <usize>row * DEPTH * 4;
      if (row >= channels) {
        if (at == first) clearFloats(sums + row * stride, 4 * padded);
        continue;
      }
      for (let column = row & ~7; column < padded; column += 8) {
        const panel = scratch + <usize>column * DEPTH * 4;
        tile(group, panel, roundUp(count, 4), sums + row * stride + column * 4, stride, at != first);
      }
    }
  }
}

/** Adds the chunks in order, scales, and mirrors rows 4·task… across the diagonal. */
export function gramFinish(
  task: i32,
  _scratch: usize,
  partials: usize,
  gram: usize,
  padded: i32,
  chunks: i32,
  scale: f32,
): void {
  const stride = <usize>padded * 4;
  const row = task * 4;
  for (let column = row; column < padded; column += 4) {
    const block = row * stride + column * 4;
    for (let at = block; at < block + 4 * stride; at += stride) {
      let sum = v128.load(partials + at);
      for (let chunk = 1; chunk < chunks; chunk++)
        sum = f32x4.add(sum, v128.load(partials + chunk * padded * stride + at));
      v128.store(gram + at, f32x4.mul(sum, f32x4.splat(scale)));
    }
    if (column != row) transpose4x4(gram + block, stride, gram + column * stride + row * 4, stride);
  }
}
