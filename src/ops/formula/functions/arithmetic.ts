// Operators, and functions of each value alone.
import * as tf from '@tensorflow/tfjs-core';
import { detach, withGradient } from '../../tensor/with-gradient.ts';
import { type Implementations, type Maps, onBothParts, real, TINY } from './implementation.ts';

type Map4 = tf.Tensor4D;

function imaginaryOf({ map, imaginary }: Maps): Map4 {
  return imaginary ?? tf.zerosLike(map);
}

function summed(x: Maps, y: Maps, op: (a: Map4, b: Map4) => Map4): Maps {
  return { map: op(x.map, y.map), imaginary: (x.imaginary ?? y.imaginary) && op(imaginaryOf(x), imaginaryOf(y)) };
}

function product(x: Maps, y: Maps): Maps {
  const map = tf.mul<Map4>(x.map, y.map);
  if (!x.imaginary) return { map, imaginary: y.imaginary && tf.mul<Map4>(x.map, y.imaginary) };
  if (!y.imaginary) return { map, imaginary: tf.mul<Map4>(x.imaginary, y.map) };
  return {
    map: tf.sub(map, tf.mul(x.imaginary, y.imaginary)),
    imaginary: tf.add<Map4>(tf.mul(x.map, y.imaginary), tf.mul(x.imaginary, y.map)),
  };
}

function conjugate({ map, imaginary }: Maps): Maps {
  return { map, imaginary: imaginary && tf.neg(imaginary) };
}

function squaredMagnitude(x: Maps): Map4 {
  return tf.add(tf.square(x.map), tf.square(imaginaryOf(x)));
}

function quotient(x: Maps, y: Maps): Maps {
  if (y.imaginary) return quotient(product(x, conjugate(y)), { map: squaredMagnitude(y) });
  return { map: tf.div(x.map, y.map), imaginary: x.imaginary && tf.div<Map4>(x.imaginary, y.map) };
}

function power(map: Map4, exponent: number): Map4 {
  if (!Number.isInteger(exponent) || Math.abs(exponent) > 64)
    return tf.exp(tf.mul<Map4>(tf.log(tf.add(map, TINY)), exponent));
  const raise = (n: number): Map4 => (n === 1 ? map : n % 2 ? tf.mul(map, raise(n - 1)) : tf.square(raise(n / 2)));
  return exponent === 0 ? tf.onesLike(map) : exponent > 0 ? raise(exponent) : tf.div(1, raise(-exponent));
}

export function squareRoot(x: Map4): Map4 {
  return tf.sqrt(tf.add<Map4>(x, TINY));
}

/** Of ops that have SIMD kernels, as tf.clipByValue has not. The gradient passes at the bounds too, as PyTorch's does. */
function clamp(x: Map4, low: number, high: number): Map4 {
  return withGradient<Map4, Map4>(
    x,
    (input) => tf.minimum(tf.neg(tf.minimum(tf.neg(input), -low)), high),
    (dy, input, y) => tf.mul(dy, tf.sub(1, tf.abs(tf.sign(tf.sub(input, y))))),
  );
}

export const ARITHMETIC = {
  '+': { python: '(x, y): return x + y', apply: ({ maps: [x, y] }) => summed(x, y, tf.add) },
  '-': { python: '(x, y): return x - y', apply: ({ maps: [x, y] }) => summed(x, y, tf.sub) },
  '*': { python: '(x, y): return x * y', apply: ({ maps: [x, y] }) => product(x, y) },
  '/': { python: '(x, y): return x / y', apply: ({ maps: [x, y] }) => quotient(x, y) },
  '^': real('(x, p): return x**p if p == round(p) and abs(p) <= 64 else (x + 1e-12) ** p', (x, { numbers }) =>
    power(x, numbers[0]),
  ),
  'negative x': onBothParts('(x): return -x', (x) => tf.neg(x)),
  'min(x, y)': real('(x, y): return y - (y - x).relu()', (x, { maps: [, { map: y }] }) =>
    tf.sub(y, tf.relu(tf.sub(y, x))),
  ),
  'max(x, y)': real('(x, y): return y + (x - y).relu()', (x, { maps: [, { map: y }] }) =>
    tf.add(y, tf.relu(tf.sub(x, y))),
  ),
  abs: real(
    `(x):
    """Unlike torch.abs, its slope at 0 is -1."""
    return (x.real**2 + x.imag**2 + 1e-12).sqrt() if x.is_complex() else torch.where(x > 0, x, -x)`,
    (x, { maps: [value] }) => (value.imaginary ? squareRoot(squaredMagnitude(value)) : tf.abs(x)),
  ),
  sqrt: real('(x): return (x + 1e-12).sqrt()', squareRoot),
  exp: real('(x): return x.exp()', (x) => tf.exp(x)),
  log: real('(x): return (x + 1e-12).log()', (x) => tf.log(tf.add<Map4>(x, TINY))),
  sin: real('(x): return x.sin()', (x) => tf.sin(x)),
  cos: real('(x): return x.cos()', (x) => tf.cos(x)),
  tanh: real('(x): return x.tanh()', (x) => tf.tanh(x)),
  sigmoid: real('(x): return x.sigmoid()', (x) =>
    withGradient<Map4, Map4>(
      x,
      (input) => tf.div(1, tf.add(1, tf.exp(tf.minimum(tf.neg(input), 80)))),
      (dy, _, y) => tf.mul(dy, tf.mul(y, tf.sub(1, y))),
    ),
  ),
  relu: real('(x): return x.relu()', (x) => tf.relu(x)),
  sign: real('(x): return x.sign()', (x) => tf.sign(detach(x))),
  clamp: real('(x, low, high): return x.clamp(low, high)', (x, { numbers: [low, high] }) => clamp(x, low, high)),
  stop: onBothParts('(x): return x.detach()', (x) => detach(x)),
  real: real('(x): return x.real if x.is_complex() else x', (x) => x),
  imag: real('(x): return x.imag if x.is_complex() else 0 * x', (_, { maps: [x] }) => imaginaryOf(x)),
  conj: { python: '(x): return x.conj()', apply: ({ maps: [x] }) => conjugate(x) },
  phase: {
    python: `(x):
    z = x + complex(1e-12)
    return z / (z.real**2 + z.imag**2 + 1e-30).sqrt()`,
    apply({ maps: [x] }) {
      const nudged = { map: tf.add<Map4>(x.map, TINY), imaginary: imaginaryOf(x) };
      return quotient(nudged, { map: tf.sqrt(tf.add<Map4>(squaredMagnitude(nudged), 1e-30)) });
    },
  },
} satisfies Implementations;
