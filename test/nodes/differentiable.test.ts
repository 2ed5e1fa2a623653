import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { SIGNATURES } from '../../src/ops/formula/signatures.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { call, picture, randomPicture, wavelets } from '../support/nodes.ts';
import { expectGradientMatchesDifferences, projected, randomTensor } from '../support/tensors.ts';

beforeAll(() => startBackend());

const pyramid = (image) => call('pyramid', { image }, { kind: 'laplacian', levels: 3 });
const other = () => randomPicture(9, 8);
const twin = ({ pixels }) => randomPicture(pixels.shape[1], pixels.shape[2]);
const SOURCES = { 'a picture': (image) => image, 'a pyramid': pyramid, features: wavelets };

const compared = (type, params, exemplarOf = other) =>
  Object.entries(SOURCES).flatMap(([name, of]) =>
    ['relative', 'paper'].map((scaling) => [
      type,
      `on ${name}, ${scaling} ${JSON.stringify(params)}`,
      (x) => call(type, { candidate: of(x), features: of(x), exemplar: of(exemplarOf(x)) }, { scaling, ...params }),
    ]),
  );
const alone = (type, params = {}, inputsOf = (x) => ({ image: x, features: x })) => [
  type,
  JSON.stringify(params),
  (x) => call(type, inputsOf(x), params),
];
const formula = (text) => alone('formula', { formula: text }, (x) => ({ x, y: twin(x), c: 3 }));

const CASES = [
  ...compared('gram-loss', {}),
  ...compared('deep-correlation', {}),
  ...compared('feature-distance', { purpose: 'content' }, twin),
  ...compared('feature-distance', { purpose: 'diversity' }),
  ...compared('smoothness', { sigma: 3 }),
  ...compared('sliced-wasserstein', { directions: 5 }),
  ...compared('histogram-loss', {}),
  ...compared('spectrum-loss', {}),
  ...['relative', 'paper'].map((scaling) =>
    alone('patch-loss', { patch: 3, sweeps: 100, scaling }, (x) => ({ candidate: x, exemplar: other() })),
  ),
  alone('patch-loss', { patch: 3, sweeps: 100, layers: ['level1'] }, (x) => ({
    candidate: wavelets(x),
    exemplar: wavelets(other()),
  })),
  alone('map-correlation', { levels: 2 }, (x) => ({ candidate: x, exemplar: other() })),
  [
    'random-triplet',
    'of two maps',
    (x) => {
      const [candidate, exemplar] = [x, twin(x)].map((image) =>
        call('add-map', { image, map: image }, { role: 'height' }),
      );
      const loaded = ['height', 'G', 'B'].map((name) => ({ name, mean: 0.4, deviation: 0.2 }));
      const inputs = { candidate, exemplar: { ...exemplar, redrawn: true } };
      return call('random-triplet', inputs, { colourShare: 0 }, { loaded });
    },
  ],
  alone('activation-loss', { channel: 0 }),
  alone('activation-loss', { channel: 2 }, (x) => ({ features: wavelets(x), reference: wavelets(other()) })),
  alone('jitter', { reach: 3 }),
  alone('colour-ramp'),
  ...compared('range-loss', { low: 0.05, high: 0.25 }),
  ...['l2', 'l1', 'cosine'].map((metric) =>
    alone('distance', { metric }, (x) => ({ candidate: x, exemplar: call('blur', { image: x }) })),
  ),
  ...[
    'gram-matrix',
    'covariance',
    'mean',
    'autocorrelation',
    'power-spectrum',
    'total-variation',
    'blur',
    'channel',
  ].map((type) => alone(type)),
  alone('autocorrelation', { centre: false }),
  alone('power-spectrum', { form: 'amplitude' }),
  alone('histogram', { bins: 4 }),
  alone('histogram', { bins: 3, cumulative: true }, (x) => ({ features: x, range: other() })),
  alone('pyramid', { kind: 'gaussian' }),
  alone('pyramid', { kind: 'laplacian' }),
  alone('collapse', {}, (x) => ({ pyramid: call('apply-mask', { features: pyramid(x), mask: other() }) })),
  ...[false, true].map((complex) => alone('steerable-pyramid', { complex, scales: 2, orientations: complex ? 4 : 3 })),
  alone('collapse', {}, (x) => ({
    pyramid: call('apply-mask', { features: call('steerable-pyramid', { image: x }), mask: other() }),
  })),
  ...['marginal', 'coefficient', 'magnitude', 'phase'].map((family) =>
    alone(
      'portilla-simoncelli-loss',
      { window: 3, marginal: false, coefficient: false, magnitude: false, phase: false, [family]: true },
      (x) => ({ candidate: picture(tf.tile(x.pixels, [1, 3, 2, 1])), exemplar: randomPicture(17, 14) }),
    ),
  ),
  alone('pick-level', {}, (x) => ({ pyramid: pyramid(x) })),
  alone('mix', { amount: 0.3 }, (x) => ({ first: x, second: twin(x) })),
  alone('apply-mask', {}, (x) => ({ features: x, mask: other() })),
  alone('mask', { shape: 'brightness', softness: 1 }),
  alone('add-map', { role: 'normal' }, (x) => ({ image: x, map: x })),
  alone('pick-map', { role: 'height' }, (x) => ({ image: call('add-map', { image: x, map: x }, { role: 'height' }) })),
  alone('crop', { left: 1, width: 3 }),
  alone('resize', { width: 9, height: 9, fit: 'within' }),
  alone('combine', { weight2: -0.3 }, (x) => ({
    term1: call('total-variation', { image: x }),
    term2: call('smoothness', { features: x }),
  })),
  ...['normal', 'add', 'multiply', 'difference'].map((mode) =>
    alone('blend', { mode }, (x) => ({ base: x, over: other(), mask: x })),
  ),
  ...['linear', 'ycbcr', 'opponent', 'oklab'].flatMap((space) => [
    alone('colour-space', { to: space }),
    alone('colour-space', { from: space, to: 'linear' }),
  ]),
  // Quantiles have kinks closer together than this step, and are checked in formula.test.ts.
  ...Object.entries(SIGNATURES)
    .filter(([name]) => !/quantile|median/.test(name))
    .map(([name, { example }]) => formula(name === 'match' ? `sum((${example})^2)` : `sum((${example} - 0.3)^2)`)),
  formula('sum(-x^c / (y + x^1.5) * x^-2)'),
];

function scalarOf(value) {
  if (value.terms) return totalOf(value);
  const maps = value.pixels ? [value.pixels] : value.layers.map(({ map }) => map);
  return tf.addN(maps.map(projected((map) => map)));
}

describe.each([
  [[1, 11, 7, 3], false],
  [[2, 5, 13, 3], true],
])('at size %j, tiling %s, finite differences confirm', (shape, tiles) => {
  test.each(CASES)('%s %s', (_type, _, node) =>
    tf.tidy(() =>
      expectGradientMatchesDifferences(
        (pixels) => scalarOf(node(picture(pixels, tiles))),
        randomTensor(shape, 1, 0.1, 0.9),
        { step: 5e-3 },
      ),
    ),
  );
});

test('every differentiable node is checked', () => {
  const checked = new Set([...CASES.map(([type]) => type), 'stop-gradient', 'features']);
  expect([...registry.values()].filter(({ id, differentiable }) => differentiable && !checked.has(id))).toEqual([]);
});

test('no gradient passes Stop gradient or stop()', () => {
  const x = randomPicture(5, 7).pixels;
  const gradientOf = (lossOf) => [
    ...valueAndGradient((pixels) => totalOf(lossOf(picture(pixels))), x).gradient.dataSync(),
  ];
  const product = (a, b, text) => call('formula', { a, b }, { formula: text }, { varies: () => true });
  expect(gradientOf((a) => product(a, call('stop-gradient', { features: a }), 'sum(a * b)'))).toEqual([
    ...x.dataSync(),
  ]);
  expect(gradientOf((a) => product(a, a, 'sum(a * stop(b))'))).toEqual([...x.dataSync()]);
});
