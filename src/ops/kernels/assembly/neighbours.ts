import { addProduct } from './simd';

/** A tap is a distance in bytes from a position to a value, the value wanted there, and a weight. */
const TAP: usize = 12;
/** Bytes of taps between two checks for early termination. */
const CHECK_INTERVAL: usize = 4 * TAP;

function addSquaredError(sum: v128, values: v128, wanted: v128, weight: v128): v128 {
  const difference = f32x4.sub(values, wanted);
  return addProduct(sum, f32x4.mul(difference, weight), difference);
}

/**
 * Exact search for the positions whose weighted squared error is within `factor` of the minimum, 16 at a time. The
 * first of `planes` holds each position's initial error. A block is dropped once all its sums exceed the limit. The
 * task's part of `found` gets a count, then (position, error) pairs: a superset of the result.
 */
export function scanNeighbourhoods(
  task: i32,
  scratch: usize,
  planes: usize,
  taps: usize,
  tapCount: i32,
  first: i32,
  count: i32,
  span: i32,
  limit: f32,
  factor: f32,
  found: usize,
): void {
  const list = found + <usize>task * (span + 1) * 8;
  const lastTap = taps + tapCount * TAP;
  const end = first + min(count, (task + 1) * span);
  let listed = 0;
  for (let position = first + task * span; position < end; position += 16) {
    const at = planes + <usize>position * 4;
    const limits = f32x4.splat(limit);
    let a = v128.load(at);
    let b = v128.load(at, 16);
    let c = v128.load(at, 32);
    let d = v128.load(at, 48);
    let alive: bool = true;
    for (let tap = taps; alive && tap < lastTap;) {
      for (const pause = min(lastTap, tap + CHECK_INTERVAL); tap < pause; tap += TAP) {
        const from = at + load<u32>(tap);
        const wanted = v128.load32_splat(tap, 4);
        const weight = v128.load32_splat(tap, 8);
        a = inline.always(addSquaredError(a, v128.load(from), wanted, weight));
        b = inline.always(addSquaredError(b, v128.load(from, 16), wanted, weight));
        c = inline.always(addSquaredError(c, v128.load(from, 32), wanted, weight));
        d = inline.always(addSquaredError(d, v128.load(from, 48), wanted, weight));
      }
      alive = v128.any_true(f32x4.le(f32x4.pmin(f32x4.pmin(a, b), f32x4.pmin(c, d)), limits));
    }
    if (!alive) continue;
    v128.store(scratch, a);
    v128.store(scratch, b, 16);
    v128.store(scratch, c, 32);
    v128.store(scratch, d, 48);
    for (let lane = 0; lane < min(16, end - position); lane++) {
      const error = load<f32>(scratch + lane * 4);
      if (!(error <= limit)) continue;
      limit = min(limit, error * factor);
      store<i32>(list + ++listed * 8, position + lane);
      store<f32>(list + listed * 8, error, 4);
    }
  }
  store<i32>(list, listed);
}
