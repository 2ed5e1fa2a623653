import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { startBackend } from '../../src/ops/backends/start.ts';
import { Heap } from '../../src/ops/kernels/heap.ts';
import { SIGNATURES } from '../../src/ops/formula/signatures.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { gramLoss, gramTargets } from '../../src/ops/losses/gram.ts';
import { spectrumLoss, spectrumTargets } from '../../src/ops/losses/spectrum.ts';
import { totalVariation } from '../../src/ops/losses/total-variation.ts';
import { waveletLayers } from '../../src/ops/networks/wavelet.ts';
import { WholeGradient } from '../../src/ops/optimizers/whole-gradient.ts';
import { convolve, sumOfSquares } from '../../src/ops/tensor/products.ts';
import { pool } from '../../src/ops/tensor/resample.ts';
import { detach } from '../../src/ops/tensor/with-gradient.ts';
import { call, picture } from '../support/nodes.ts';
import { randomTensor, randomValues } from '../support/tensors.ts';

beforeAll(() => startBackend());

const SHAPE: [number, number, number, number] = [1, 18, 21, 3];
const SIZE = 18 * 21 * 3;
const STEPS = 6;
const lossOf = (...values) => ({ title: 'Loss', terms: values.map((value, i) => ({ name: `term ${i}`, value })) });
const wavelets = (x) => ({ layers: waveletLayers(x, 3, 'wrap'), tiles: true });
const pixels = (x) => ({ layers: [{ name: 'pixels', map: x }], tiles: true });

/** Evaluates at different pixels each step, with other tensors coming and going between steps. */
async function evaluations(lossAt, segmentAt) {
  let calls = 0;
  const whole = new WholeGradient({ at: (x, step) => (calls++, lossAt(x, step)), segmentAt }, SHAPE);
  const results = [];
  const others = [];
  for (let step = 0; step < STEPS; step++) {
    const gradient = new Float32Array(SIZE);
    results.push([await whole.evaluate(randomValues(SIZE, step, 0, 1), gradient, step), gradient]);
    others.push(tf.tidy(() => tf.add(tf.zeros([SIZE]), step)));
  }
  whole.dispose();
  expect(others.map((other) => [...new Set(other.dataSync())])).toEqual(others.map((_, step) => [step]));
  tf.dispose(others);
  return { results, calls };
}

/** How often the loss's JavaScript ran, after checking that replaying changes no bit and leaves nothing behind. */
async function callsWhenReplayed(lossAt, segmentAt = (step): number | undefined => (step > 0 ? 0 : undefined)) {
  const plain = await evaluations(lossAt, () => undefined);
  const held = () => [kernels().heap.used, tf.memory().numTensors];
  const before = held();
  const { results, calls } = await evaluations(lossAt, segmentAt);
  expect(results).toEqual(plain.results);
  expect(held()).toEqual(before);
  return calls;
}

test.each(['gram', 'covariance'])('a %s loss with total variation is replayed bit for bit', async (statistic) => {
  const targets = gramTargets(wavelets(randomTensor(SHAPE, 9, 0, 1)), statistic, 'relative');
  const lossAt = (x) =>
    lossOf(
      ...gramLoss(wavelets(x), targets, statistic).terms.map(({ value }) => value),
      tf.mul(totalVariation(x, 'l1', true, 'relative'), 0.05),
    );
  expect(await callsWhenReplayed(lossAt)).toBe(2);
});

test('every function of a formula that draws nothing is replayed bit for bit, but for sin and cos', async () => {
  const formula = Object.entries(SIGNATURES)
    .flatMap(([name, { example }]) => (['directions', 'sin', 'cos'].includes(name) ? [] : `mean((${example})^2)`))
    .join('\n');
  const y = picture(randomTensor(SHAPE, 9, 0, 1));
  const lossAt = (x) =>
    call('formula', { x: picture(tf.add(x, 0.1), true), y }, { formula }, { varies: (name) => name === 'x' });
  expect(await callsWhenReplayed(lossAt)).toBe(2);
});

test('convolutions, pooling and Fourier transforms are replayed bit for bit', async () => {
  const layer = { filters: randomTensor([12, 3, 3, 3], 2), bias: randomTensor([12], 3) };
  const exemplar = pixels(randomTensor(SHAPE, 9, 0, 1));
  const targets = spectrumTargets(exemplar, exemplar, 'relative');
  const lossAt = (x) =>
    lossOf(sumOfSquares(pool(convolve(x, layer, 'mirror'), 'max')), spectrumLoss(pixels(x), targets).terms[0].value);
  expect(await callsWhenReplayed(lossAt)).toBe(2);
});

test.each([
  ['an op that runs in JavaScript', (x) => tf.sum(tf.sin(x))],
  ['a value read from a tensor', (x) => tf.mul(sumOfSquares(x), detach(x).dataSync()[0])],
  [
    'a direct read of kernel memory',
    (x) => tf.mul(sumOfSquares(x), kernels().heap.floats(tf.backend().addressOf(x), 1)[0]),
  ],
])('a step with %s is not replayed', async (_, term) => {
  expect(await callsWhenReplayed((x) => lossOf(term(x)))).toBe(STEPS);
});

test('a new segment is recorded afresh', async () => {
  const lossAt = (x, step) => lossOf(tf.mul(sumOfSquares(x), step < 3 ? 1 : 5));
  expect(await callsWhenReplayed(lossAt, (step) => (step % 3 ? Math.floor(step / 3) : undefined))).toBe(4);
});

test('a step is recorded afresh once a constant of it has been freed', async () => {
  const ones = new Float32Array(SIZE).fill(1);
  const gradient = new Float32Array(SIZE);
  const scaledBy = (factor) => tf.tidy(() => tf.mul(tf.ones(SHAPE), factor));
  let weights = scaledBy(1);
  const whole = new WholeGradient({ at: (x) => lossOf(tf.sum(tf.mul(x, weights))), segmentAt: () => 0 }, SHAPE);
  await whole.evaluate(ones, gradient, 0);
  const replacement = scaledBy(3);
  weights.dispose();
  weights = replacement;
  expect((await whole.evaluate(ones, gradient, 1)).loss).toBe(3 * SIZE);
  whole.dispose();
});

test('a step that throws while it is recorded leaves nothing behind', async () => {
  const before = [kernels().heap.used, tf.memory().numTensors];
  const at = (x) => (sumOfSquares(x), lossOf(tf.reshape(x, [7])));
  const whole = new WholeGradient({ at, segmentAt: () => 0 }, SHAPE);
  await expect(whole.evaluate(new Float32Array(SIZE), new Float32Array(SIZE), 0)).rejects.toThrow();
  expect([kernels().heap.used, tf.memory().numTensors, kernels().recording]).toEqual([...before, undefined]);
});

test('the heap hands out nothing that was claimed back', () => {
  const heap = new Heap();
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.nat(2)), { maxLength: 20 }), (wishes) => {
      const blocks = wishes.map(([lines, fate]) => ({ start: heap.allocate(64 * lines), bytes: 64 * lines, fate }));
      for (const { start, fate } of blocks) if (fate > 0) heap.free(start);
      for (const block of blocks) if (block.fate === 1) heap.claim(block);
      const live = blocks.filter(({ fate }) => fate < 2);
      const more = wishes.map(() => heap.allocate(64));
      expect(more.filter((at) => live.some(({ start, bytes }) => at >= start && at < start + bytes))).toEqual([]);
      for (const start of [...more, ...live.map((block) => block.start)]) heap.free(start);
      expect(heap.used).toBe(0);
    }),
    { seed: 1 },
  );
});
