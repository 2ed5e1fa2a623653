import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { startBackend } from '../../src/ops/backends/start.ts';
import { resizeImage } from '../../src/ops/image/tensors.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { gramLoss, gramTargets } from '../../src/ops/losses/gram.ts';
import { totalVariation, VARIATION_FORMS } from '../../src/ops/losses/total-variation.ts';
import { vggStages } from '../../src/ops/networks/vgg-layout.ts';
import { vggLayers } from '../../src/ops/networks/vgg.ts';
import { waveletLayers } from '../../src/ops/networks/wavelet.ts';
import * as products from '../../src/ops/tensor/products.ts';
import * as moves from '../../src/ops/tensor/resample.ts';
import { PADDINGS, RESIZE_FILTERS } from '../../src/ops/tensor/taps.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { expectGradientMatchesDifferences, projected, randomTensor } from '../support/tensors.ts';
import { randomWeights } from '../support/weights.ts';

beforeAll(() => startBackend());

const featuresOf = (layers) => ({ source: 'test', tiles: false, layers });
const cross = (as, bs) => as.flatMap((a) => bs.map((b) => [a, b]));

function smallVgg() {
  const tensors = randomWeights('vgg19', 'relu2_1').map(({ values, shape }) => tf.tensor(values, shape));
  return vggStages('vgg19', 'relu2_1').map((stage) =>
    stage.key ? { ...stage, weights: { filters: tensors.shift(), bias: tensors.shift() } } : stage,
  );
}

const OPS = [
  ...PADDINGS.flatMap((padding) => [
    [`${padding} padding`, (x) => moves.pad(x, 3, padding)],
    [`blurring with ${padding} padding`, (x) => moves.blurAndHalve(x, padding)],
    [`box pooling with ${padding} padding`, (x) => moves.boxAndHalve(x, padding)],
    [
      `convolution with ${padding} padding`,
      (x) => products.convolve(x, { filters: randomTensor([5, 3, 3, 3], 2), bias: randomTensor([5], 3) }, padding),
    ],
    [`the wavelet network with ${padding} padding`, (x) => waveletLayers(x, 3, padding)[2].map],
  ]),
  ...cross(PADDINGS, moves.POOLINGS).map(([padding, pooling]) => [
    `VGG with ${padding} padding and ${pooling} pooling`,
    (x) => vggLayers(x, smallVgg(), padding, pooling).at(-1).map,
  ]),
  ...moves.POOLINGS.map((pooling) => [`${pooling} pooling`, (x) => moves.pool(x, pooling)]),
  ...cross(RESIZE_FILTERS, [5, 23]).map(([filter, width]) => [
    `${filter} resizing to ${width}`,
    (pixels) => resizeImage({ pixels, tiles: true }, { width, height: 9 }, filter).pixels,
  ]),
  ['cropping', (x) => moves.crop(x, { top: 1, left: 2, height: 4, width: 5 }, 'zero')],
  ['channel means', moves.channelMeans],
  ['the Gram matrix', products.gramMatrix],
  ['covariance and means', products.covarianceAndMeans],
  ['the sum of squares', products.sumOfSquares],
  ['the sum of magnitudes', (x) => products.sumOfMagnitudes(tf.sub(x, 0.5))],
  ['the FFT', (x) => products.fft2(tf.concat([x, tf.square(x)]))],
  ['the inverse FFT', (x) => products.fft2(tf.concat([x, tf.square(x)]), true)],
  ...cross(VARIATION_FORMS, [true, false]).map(([form, wrap]) => [
    `${form} variation, wrapping ${wrap}`,
    (x) => totalVariation(x, form, wrap, 'relative'),
  ]),
  ...cross(['gram', 'covariance'], ['relative', 'paper']).map(([statistic, scaling]) => [
    `the Gram loss on ${statistic} with ${scaling} scaling`,
    (x) => {
      const targets = gramTargets(
        featuresOf(waveletLayers(randomTensor([1, 9, 8, 3], 5, 0.3, 0.9), 2, 'mirror')),
        statistic,
        scaling,
      );
      return tf.mul(
        totalOf(gramLoss(featuresOf(waveletLayers(x, 2, 'wrap')), targets, statistic)),
        scaling === 'paper' ? 1e6 : 1,
      );
    },
  ]),
];

describe.each([[[1, 11, 7, 3]], [[2, 5, 13, 3]]])('at size %j, finite differences confirm the gradient of', (shape) => {
  test.each(OPS)('%s', (_, op) =>
    tf.tidy(() => expectGradientMatchesDifferences(projected(op), randomTensor(shape, 1, 0.1, 0.9), { step: 4e-3 })),
  );
});

test('the check notices a gradient that is slightly wrong', () => {
  const wrong = tf.customGrad((x) => ({ value: tf.mul(x, 1), gradFunc: (dy) => tf.mul(dy, 1.05) }));
  expect(() => expectGradientMatchesDifferences(projected(wrong), randomTensor([1, 5, 7, 3], 1))).toThrow();
});

test('a loss that throws half way leaks no tensors', () => {
  const x = randomTensor([1, 5, 7, 3], 1);
  const before = tf.memory().numTensors;
  const failing = (input) => {
    products.gramMatrix(input);
    throw new Error('half way');
  };
  expect(() => tf.tidy(() => valueAndGradient(failing, x))).toThrow('half way');
  expect(tf.memory().numTensors).toBe(before);
});
