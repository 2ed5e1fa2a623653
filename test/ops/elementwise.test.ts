import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { SIMD_BACKEND } from '../../src/ops/backends/start.ts';
import { histogram, rankMatched, sortedChannels } from '../../src/ops/tensor/distributions.ts';
import { autocorrelation, periodicPart, powerSpectrum } from '../../src/ops/tensor/fourier.ts';
import { startThreads } from '../support/backend.ts';
import { expectClose, holds, maps, randomTensor, randomValues, upTo } from '../support/tensors.ts';

beforeAll(() => startThreads(2));

const channel = (x, image, c) => x.arraySync()[image].map((row) => row.map((pixel) => pixel[c]));
const rising = (values) => values.toSorted((a, b) => a - b);

function eachChannel({ shape }, check) {
  for (let image = 0; image < shape[0]; image++) for (let c = 0; c < shape[3]; c++) check(image, c);
}

test.each(['abs', 'sqrt', 'sign', 'exp', 'expm1', 'log', 'log1p', 'tanh'])(
  '%s is right to six digits at every magnitude',
  (name) => {
    const sizes = Array.from(randomValues(2001, 1, -30, 1.9), (power) => 10 ** power);
    const values = Float32Array.from([0, 1, -1, 100, -100, 1e30, ...sizes, ...sizes.map((size) => -size)]);
    const results = tf.tidy(() => tf[name](values).dataSync());
    const wrong = [...values].filter((value, i) => {
      const expected = Math.fround(Math[name](value));
      return Number.isFinite(expected)
        ? !(Math.abs(results[i] - expected) <= 1e-6 * Math.abs(expected) + 1e-37)
        : !Object.is(results[i], expected);
    });
    expect(wrong).toEqual([]);
    expect(name === 'sign' || Number.isNaN(tf.tidy(() => tf[name]([NaN]).dataSync()[0]))).toBe(true);
  },
);

test('sums and broadcasts along any axes equal those of the JavaScript backend', async () => {
  const compute = (shape, axes) =>
    tf.tidy(() => {
      const x = randomTensor(shape, 1, -0.5, 1);
      const small = randomTensor(
        shape.map((side, axis) => (axes.includes(axis) ? 1 : side)),
        2,
      );
      const results = [
        tf.sum(x, axes),
        tf.sum(x, axes, true),
        tf.sum(x),
        tf.broadcastTo(small, shape),
        tf.minimum(small, x),
        tf.relu(x),
        tf.step(x, -1),
        tf.square(x),
        tf.zerosLike(x),
      ];
      return results.map((result) => [result.shape, result.dataSync()]);
    });
  const cases = fc.sample(fc.tuple(maps(13, upTo(9)), fc.subarray([0, 1, 2, 3])), { seed: 1, numRuns: 40 });
  for (const [shape, axes] of [
    ...cases,
    [
      [2, 131, 129, 3],
      [1, 2],
    ],
    [
      [1, 70, 3, 600],
      [0, 3],
    ],
  ]) {
    await tf.setBackend('cpu');
    const expected = compute(shape, axes);
    await tf.setBackend(SIMD_BACKEND);
    compute(shape, axes).forEach(([resultShape, values], i) => {
      expect(resultShape).toEqual(expected[i][0]);
      expectClose(values, expected[i][1], 1e-5);
    });
  }
});

describe.each([
  [SIMD_BACKEND, 20],
  ['cpu', 4],
])('on the %s backend', (backend, runs) => {
  beforeAll(() => tf.setBackend(backend));

  test('sorting equals the plain sort, ties and signs included', () => {
    holds(runs, [maps(23, upTo(5))], (shape) => {
      const x = tf.add(tf.round(randomTensor(shape, 1, -3, 3)), tf.relu(randomTensor(shape, 2, -1e-3, 1e-3)));
      const sorted = sortedChannels(x).arraySync();
      eachChannel(x, (image, c) => expect(sorted[image * shape[3] + c]).toEqual(rising(channel(x, image, c).flat())));
    });
  });

  test('rank matching gives each value the quantile of its rank, whatever the two sizes', () => {
    holds(runs, [maps(9, upTo(4)), upTo(100)], (shape, length) => {
      const x = randomTensor(shape, 1);
      const target = randomTensor([1, 1, length, shape[3]], 2);
      const matched = rankMatched(x, sortedChannels(target));
      eachChannel(x, (image, c) => {
        const values = channel(x, image, c).flat();
        const sorted = rising(channel(target, 0, c).flat());
        const quantile = (value) => {
          const place = Math.min(
            length - 1,
            Math.max(0, ((rising(values).indexOf(value) + 0.5) * length) / values.length - 0.5),
          );
          return sorted[Math.floor(place)] * (1 - (place % 1)) + sorted[Math.ceil(place)] * (place % 1);
        };
        expectClose(channel(matched, image, c).flat(), values.map(quantile), 1e-5);
      });
    });
  });

  test('the histogram equals the plain count with triangular bins', () => {
    holds(runs, [maps(9, upTo(4)), upTo(12, 2)], (shape, bins) => {
      const x = randomTensor(shape, 1);
      const shares = histogram(x, bins, -0.5, 0.75);
      eachChannel(x, (image, c) => {
        const places = channel(x, image, c)
          .flat()
          .map((value) => Math.min(1, Math.max(0, (value + 0.5) / 1.25)) * (bins - 1));
        const share = (_, bin) =>
          places.reduce((sum, place) => sum + Math.max(0, 1 - Math.abs(place - bin)), 0) / places.length;
        expectClose(channel(shares, image, c)[0], Array.from({ length: bins }, share), 1e-5);
      });
    });
  });

  test('the autocorrelation equals the plain mean of products, over the overlap or all round', () => {
    holds(runs, [maps(9, upTo(3)), fc.boolean()], (shape, circular) => {
      const x = randomTensor(shape, 1);
      const result = autocorrelation(x, circular);
      const [, height, width] = shape;
      eachChannel(x, (image, c) => {
        const map = channel(x, image, c);
        const at = (y, column) => (circular ? map[(y + height) % height][(column + width) % width] : map[y]?.[column]);
        const mean = (down, across) => {
          const products = map
            .flatMap((row, y) => row.map((value, column) => value * at(y - down, column - across)))
            .filter(Number.isFinite);
          return products.reduce((a, b) => a + b) / products.length;
        };
        const found = channel(result, image, c);
        expect([found.length, found[0].length]).toEqual([height | 1, width | 1]);
        expectClose(
          found.flat(),
          found.flatMap((row, i) => row.map((_, j) => mean(i - (height >> 1), j - (width >> 1)))),
        );
      });
    });
  });

  test("a wave's power lies at its frequency, on both sides of the middle", () => {
    const wave = tf.tensor4d(
      Array.from({ length: 5 * 8 }, (_, i) => Math.cos((2 * Math.PI * 3 * i) / 8)),
      [1, 5, 8, 1],
    );
    expectClose(powerSpectrum(wave).dataSync(), new Float32Array(40).fill(10, 17, 18).fill(10, 23, 24));
  });

  test('the periodic part of a ramp keeps its mean and loses its jump', () => {
    const part = channel(periodicPart(tf.tile(tf.reshape(tf.range(0, 9), [1, 1, 9, 1]), [1, 4, 1, 1])), 0, 0);
    expectClose(
      part[2],
      Array.from({ length: 9 }, (_, i) => 4 + (i - 4) / 9),
    );
  });
});
