// 2×2 pooling of [batch, height, width, channels], one output row a task. Channels are a multiple of 4.
import { clearFloats } from './simd';

function rowPair(task: i32, height: i32, line: usize): usize {
  const outHeight = height >> 1;
  return <usize>((task / outHeight) * height + (task % outHeight) * 2) * line;
}

function largest(corner: usize, pixel: usize, line: usize): v128 {
  return f32x4.pmax(
    f32x4.pmax(v128.load(corner), v128.load(corner + pixel)),
    f32x4.pmax(v128.load(corner + line), v128.load(corner + line + pixel)),
  );
}

export function maxPool(task: i32, _scratch: usize, x: usize, y: usize, height: i32, width: i32, channels: i32): void {
  const pixel = <usize>channels * 4;
  const line = pixel * width;
  x += rowPair(task, height, line);
  y += <usize>task * (width >> 1) * pixel;
  for (let column = 0; column < width >> 1; column++, x += 2 * pixel, y += pixel) {
    for (let c: usize = 0; c < pixel; c += 16) v128.store(y + c, inline.always(largest(x + c, pixel, line)));
  }
}

/** The first of equal maxima, in reading order, takes the gradient. */
export function maxPoolGradient(
  task: i32,
  _scratch: usize,
  x: usize,
  dy: usize,
  dx: usize,
  height: i32,
  width: i32,
  channels: i32,
): void {
  const pixel = <usize>channels * 4;
  const line = pixel * width;
  const start = rowPair(task, height, line);
  dy += <usize>task * (width >> 1) * pixel;
  for (let column = 0; column < width >> 1; column++, dy += pixel) {
    for (let c: usize = 0; c < pixel; c += 16) {
      const corner = start + column * 2 * pixel + c;
      const best = inline.always(largest(x + corner, pixel, line));
      let left = v128.load(dy + c);
      for (let i = 0; i < 4; i++) {
        const at = corner + (i >> 1) * line + (i & 1) * pixel;
        const wins = f32x4.eq(v128.load(x + at), best);
        v128.store(dx + at, v128.and(left, wins));
        left = v128.andnot(left, wins);
      }
    }
  }
  if (width & 1) for (let r = 1; r <= 2; r++) clearFloats(dx + start + r * line - pixel, channels);
  if (height & 1 && (task + 1) % (height >> 1) == 0) clearFloats(dx + start + 2 * line, width * channels);
}
