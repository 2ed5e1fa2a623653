import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Random } from '../../src/ops/random.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';

export function randomValues(count, seed, low = -1, high = 1) {
  const random = Random.seeded(seed);
  return Float32Array.from({ length: count }, () => low + (high - low) * random.next());
}

export const randomTensor = (shape, seed, low?, high?) =>
  tf.tensor(randomValues(tf.util.sizeFromShape(shape), seed, low, high), shape);

export const norm = (values) => Math.sqrt(Array.from<number>(values).reduce((sum, value) => sum + value * value, 0));

/** The largest difference, as a share of the largest expected value. */
export function expectClose(actual, expected, tolerance = 1e-4) {
  expect(actual.length).toBe(expected.length);
  let [gap, scale] = [0, 1e-6];
  for (let i = 0; i < expected.length; i++) {
    gap = Math.max(gap, Math.abs(actual[i] - expected[i]));
    scale = Math.max(scale, Math.abs(expected[i]));
  }
  expect(gap / scale).toBeLessThan(tolerance);
}

/** Turns any op into a scalar function, by a fixed random projection of its output. */
export const projected = (op) => (x) => {
  const y = op(x);
  return tf.sum(tf.mul(y, randomTensor(y.shape, 99)));
};

/**
 * Compares the gradient with central differences along itself, which checks its length, and along random directions,
 * which check where it points.
 */
export function expectGradientMatchesDifferences(f, x, { step = 1e-2, tolerance = 0.02 } = {}) {
  tf.tidy(() => {
    const gradient = valueAndGradient(f, x).gradient;
    const size = norm(gradient.dataSync());
    expect(size).toBeGreaterThan(0);
    const directions = [gradient, ...[1, 2, 3].map((seed) => randomTensor(x.shape, 1000 + seed))];
    for (const raw of directions) {
      const direction = tf.div(raw, norm(raw.dataSync()));
      const [ahead, behind] = [step, -step].map((by) => f(tf.add(x, tf.mul(direction, by))).dataSync()[0]);
      const predicted = tf.sum(tf.mul(gradient, direction)).dataSync()[0];
      // Along a random direction the slope is about size / √n, so that is what the error is measured against.
      const typical = raw === gradient ? size : (5 * size) / Math.sqrt(x.size);
      expect(Math.abs((ahead - behind) / (2 * step) - predicted) / typical).toBeLessThan(tolerance);
    }
  });
}

export const upTo = (max, min = 1) => fc.integer({ min, max });
export const maps = (side, channels, least = 1) => fc.tuple(upTo(3), upTo(side, least), upTo(side, least), channels);

export function holds(numRuns, arbitraries, check) {
  fc.assert(
    fc.property(...arbitraries, (...values) => void tf.tidy(() => void check(...values))),
    { seed: 1, numRuns },
  );
}
