import { clamp, addProduct, zero } from './simd';

/** out = x + step·direction, clamped to low..high. */
export function steppedInRange(
  task: i32,
  _scratch: usize,
  out: usize,
  x: usize,
  step: f32,
  direction: usize,
  low: f32,
  high: f32,
  count: i32,
  span: i32,
): void {
  const end = <usize>min(count, (task + 1) * span) * 4;
  for (let at = <usize>task * span * 4; at < end; at += 16) {
    const moved = addProduct(v128.load(x + at), f32x4.splat(step), v128.load(direction + at));
    v128.store(out + at, clamp(moved, f32x4.splat(low), f32x4.splat(high)));
  }
}

/** out = values, but 0 wherever x is on a bound and sign·direction points out of range. */
export function projectGradient(
  task: i32,
  _scratch: usize,
  out: usize,
  values: usize,
  x: usize,
  direction: usize,
  sign: f32,
  low: f32,
  high: f32,
  count: i32,
  span: i32,
): void {
  const end = <usize>min(count, (task + 1) * span) * 4;
  for (let at = <usize>task * span * 4; at < end; at += 16) {
    const position = v128.load(x + at);
    const move = f32x4.mul(f32x4.splat(sign), v128.load(direction + at));
    const below = v128.and(f32x4.le(position, f32x4.splat(low)), f32x4.lt(move, zero()));
    const above = v128.and(f32x4.ge(position, f32x4.splat(high)), f32x4.gt(move, zero()));
    v128.store(out + at, v128.andnot(v128.load(values + at), v128.or(below, above)));
  }
}

/** Updates Adam's moments from `gradient` and writes mean / (√square + epsilon) to `direction`. */
export function adam(
  task: i32,
  _scratch: usize,
  direction: usize,
  gradient: usize,
  mean: usize,
  square: usize,
  beta1: f32,
  beta2: f32,
  epsilon: f32,
  count: i32,
  span: i32,
): void {
  const end = <usize>min(count, (task + 1) * span) * 4;
  for (let at = <usize>task * span * 4; at < end; at += 16) {
    const g = v128.load(gradient + at);
    const m = addProduct(f32x4.mul(f32x4.splat(beta1), v128.load(mean + at)), f32x4.splat(1 - beta1), g);
    const v = addProduct(
      f32x4.mul(f32x4.splat(beta2), v128.load(square + at)),
      f32x4.splat(1 - beta2),
      f32x4.mul(g, g),
    );
    v128.store(mean + at, m);
    v128.store(square + at, v);
    v128.store(direction + at, f32x4.div(m, f32x4.add(f32x4.sqrt(v), f32x4.splat(epsilon))));
  }
}
