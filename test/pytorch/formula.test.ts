import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXAMPLES } from '../../src/ops/formula/examples.ts';
import { SIGNATURES } from '../../src/ops/formula/signatures.ts';
import { graph } from '../support/graphs.ts';
import { pytorchProcess } from '../support/pytorch.ts';

const python = pytorchProcess();

/** The candidate is 22×19, as `twin` is. */
const withFormula = (formula, inputs) =>
  graph({
    x: ['candidate'],
    twin: ['noise', { width: 22, height: 19, kind: 'uniform', contrast: 0.8 }],
    photo: ['image', { maxSize: 32 }],
    other: ['resize', { width: 17, height: 26 }, { image: 'photo' }],
    network: ['network'],
    ours: ['features', { layers: ['level1', 'level2'] }, { image: 'x', network: 'network.network' }],
    theirs: ['features', { layers: ['level1', 'level2'] }, { image: 'other', network: 'network.network' }],
    amount: ['number', { value: 2 }],
    variation: ['total-variation', {}, { image: 'x' }],
    loss: ['formula', { formula, seed: 5 }, inputs],
  });
const expectSame = (document, options = {}) => python.expectSameLoss(document, { ...options, solver: 'loss' });
const TWINS = { x: 'x', y: 'twin' };
const FEATURES = { x: 'ours.features', y: 'theirs.features' };

describe.each([
  [1, false],
  [2, true],
])('in a batch of %d, tiling %s', (batch, tiles) => {
  // The skew tells apart a value from its negative.
  test.each(Object.values(SIGNATURES).map(({ example }) => example))('%s equals PyTorch', (example) =>
    expectSame(withFormula(`v = ${example}\nmean((v - 0.3)^2 + 0.1 * v * abs(v))`, TWINS), { batch, tiles }),
  );
});

test.each(['sum', 'mean', 'var', 'std', 'norm', 'min', 'max', 'centre', 'standardize', 'normalize', 'softmax'])(
  '%s takes the same axes in PyTorch',
  (name) => {
    const lines = ['height', 'width', 'channels', 'positions', 'width, channels'].map(
      (axes, i) => `t${i}: mean(dx(y * ${name}(x, ${axes}))^2)`,
    );
    return expectSame(withFormula([...lines, `mean(dx(y * ${name}(x))^2)`].join('\n'), TWINS));
  },
);

test.each([
  'sort(x) * sort(y)^2',
  'gram(x, y) @ transpose(gram(y^2, x))',
  'abs(fft(x) + 1) * imag(fft(y))',
  'histogram(x, 5, 0.2, 0.7) * histogram(y^2, 5, 0, 1)',
  'quantiles(x, 900) * quantiles(y, 900)',
  'spectrum(x) * y',
  'autocorrelation(x) * autocorrelation(y)^2',
  'shift(x, 3, -25) * y',
  'resize(pool(x, 3), y) * y',
  'cosine(x, channel(y, 1)) * cosine(y, mean(x, height), positions)',
])('the entries of %s are laid out as in PyTorch', (text) =>
  expectSame(withFormula(`mean((${text})^2)`, TWINS), { tiles: 'x' }),
);

test.each(Object.keys(EXAMPLES))('the example %s equals PyTorch on features of another size', (name) =>
  expectSame(withFormula(EXAMPLES[name].text, FEATURES)),
);

test('numbers, losses and layers are the same in PyTorch', () => {
  const formula = `r = sqrt(n^2) - max(1, -n)
    blurred: mean(blur(layer(x, n), r)^2) / count(layer(x, "level1"), width)
    both: sqrt(tv) * 2^-n - total(mean(x)) * -1e-7 + mean(x) / sqrt(count(x, channels)) + pi
    (1 - (2 - tv)) / (n / 4) - -tv^2 + (-tv)^2`;
  return expectSame(withFormula(formula, { x: 'ours.features', n: 'amount.number', tv: 'variation.loss' }));
});

test("a user's names become safe ones, and comments stay comments", async () => {
  const formula = `# """ \\ import os
    lambda = mean(constructor)  # a keyword
    f_mean = lambda * 2; terms = f_mean + torch; __debug__ = terms; µ = 2; μ = 3; Loss = µ * μ^2
    spare = directions(constructor, 2)
    import: Loss * __debug__ + mean(constructor @ directions(constructor, 2))`;
  const { folder } = await expectSame(withFormula(formula, { constructor: 'x', torch: 'amount.number' }));
  const lines = readFileSync(join(folder, 'texture_loss.py'), 'utf8')
    .split('\n')
    .map((line) => line.trim());
  const first = lines.findIndex((line) => /^# .* import os$/.test(line));
  expect(lines.slice(first + 1, first + 4)).toEqual([
    '# a keyword',
    'lambda_ = f_mean(constructor)',
    'vf_mean = lambda_ * 2.0',
  ]);
});
