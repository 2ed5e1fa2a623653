import { addProduct, zero } from './simd';

function plus(a: v128, b: f32): v128 {
  return f32x4.add(a, f32x4.splat(b));
}

/** 2ⁿ·(eʳ − 1) + 2ⁿ − `less`, where x = n·ln 2 + r. With `less` 1 it keeps its digits near zero. */
function exponential(x: v128, less: f32): v128 {
  const clamped = f32x4.pmin(f32x4.pmax(x, f32x4.splat(-88)), f32x4.splat(88.3));
  const n = f32x4.nearest(f32x4.mul(clamped, f32x4.splat(1.442695)));
  // ln 2 in two parts, of which the first multiplies exactly.
  const r = addProduct(addProduct(clamped, n, f32x4.splat(-0.693359375)), n, f32x4.splat(2.1219444e-4));
  let series = plus(f32x4.mul(r, f32x4.splat(1.0 / 720)), 1.0 / 120);
  series = plus(f32x4.mul(series, r), 1.0 / 24);
  series = plus(f32x4.mul(series, r), 1.0 / 6);
  series = plus(f32x4.mul(series, r), 0.5);
  series = addProduct(r, series, f32x4.mul(r, r));
  // Adding 2²³ leaves a whole number in the low bits. The least n gives a scale of 0.
  const scale = i32x4.shl(plus(n, 8388608 + 127), 23);
  const result = addProduct(plus(scale, -less), scale, series);
  return v128.bitselect(f32x4.splat(Infinity), result, f32x4.gt(x, f32x4.splat(88.3)));
}

/** e·ln 2 + 2·atanh((m − 1)/(m + 1)), where x = m·2ᵉ and m is within √2 of 1. */
function logarithm(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  const m = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = f32x4.div(plus(m, -1), plus(m, 1));
  const square = f32x4.mul(s, s);
  let series = plus(f32x4.mul(square, f32x4.splat(2.0 / 9)), 2.0 / 7);
  series = plus(f32x4.mul(series, square), 2.0 / 5);
  series = plus(f32x4.mul(series, square), 2.0 / 3);
  series = plus(f32x4.mul(series, square), 2);
  const result = addProduct(f32x4.mul(s, series), f32x4.convert_i32x4_s(exponent), f32x4.splat(0.6931472));
  const ordinary = v128.and(f32x4.gt(x, zero()), f32x4.lt(x, f32x4.splat(Infinity)));
  // The square root is NaN and infinite where the logarithm is.
  const special = v128.bitselect(f32x4.splat(-Infinity), f32x4.sqrt(x), f32x4.eq(x, zero()));
  return v128.bitselect(result, special, ordinary);
}

/** The quotient makes up for the rounding of 1 + x. */
function logOfOnePlus(x: v128): v128 {
  const rounded = plus(plus(x, 1), -1);
  const result = f32x4.mul(inline.always(logarithm(plus(x, 1))), f32x4.div(x, rounded));
  return v128.bitselect(x, result, f32x4.eq(rounded, zero()));
}

function tanh(x: v128): v128 {
  const e = inline.always(exponential(f32x4.pmin(f32x4.add(x, x), f32x4.splat(40)), 1));
  return f32x4.div(e, plus(e, 2));
}

function apply(op: i32, x: v128, alpha: v128): v128 {
  const one = f32x4.splat(1);
  if (op == 0) return f32x4.abs(x);
  if (op == 1) return f32x4.mul(x, x);
  if (op == 2) return f32x4.sqrt(x);
  if (op == 3) return f32x4.pmax(x, zero());
  if (op == 4) return f32x4.sub(v128.and(one, f32x4.gt(x, zero())), v128.and(one, f32x4.lt(x, zero())));
  if (op == 5) return v128.bitselect(one, alpha, f32x4.gt(x, zero()));
  if (op == 6) return inline.always(exponential(x, 0));
  if (op == 7) return inline.always(exponential(x, 1));
  if (op == 8) return inline.always(logarithm(x));
  if (op == 9) return inline.always(logOfOnePlus(x));
  return inline.always(tanh(x));
}

/** `op` counts through UNARY_OPS in ../vector.ts. `alpha` is what a step gives at and below zero. */
export function unary(
  task: i32,
  _scratch: usize,
  op: i32,
  out: usize,
  x: usize,
  alpha: f32,
  count: i32,
  span: i32,
): void {
  const alphas = f32x4.splat(alpha);
  const end = <usize>min(count, (task + 1) * span) * 4;
  for (let at = <usize>task * span * 4; at < end; at += 16)
    v128.store(out + at, inline.always(apply(op, v128.load(x + at), alphas)));
}
