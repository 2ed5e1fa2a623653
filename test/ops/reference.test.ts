import { readFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect } from 'vitest';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { fileHost } from '../../src/cli/file-host.ts';
import { extractFeatures, loadNetwork } from '../../src/nodes/features/load-network.ts';
import { fromRaster } from '../../src/ops/image/bitmap.ts';
import { toImage } from '../../src/ops/image/tensors.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { gramLoss, gramTargets } from '../../src/ops/losses/gram.ts';
import { totalVariation } from '../../src/ops/losses/total-variation.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { startThreads } from '../support/backend.ts';
import { call } from '../support/nodes.ts';
import { shared, sharedTest } from '../support/shared.ts';
import { norm } from '../support/tensors.ts';

const TOLERANCE = 1e-3;
const LEVELS = ['level1', 'level2', 'level3', 'level4'];

beforeAll(() => startThreads(2));

const reference = (name) => JSON.parse(readFileSync(shared('reference/values.json'), 'utf8'))[name];
const picture = async (name) =>
  toImage(fromRaster(await decodeImage(readFileSync(shared(`reference/${name}.png`))), 1), false);

const host = fileHost(new Map(), shared('weights'));
const weights = new Map();
const remember = (key, load) => weights.get(key) ?? weights.set(key, load()).get(key);
const network = (model, padding, layers = [], pooling = 'average') =>
  loadNetwork({ model, padding, pooling }, layers, { host, remember, note() {} });

function expectWithin(actual, expected, floor = 0) {
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(TOLERANCE * Math.max(Math.abs(expected), floor));
}

function expectFeatures({ layers }, summaries) {
  expect(layers.length).toBe(summaries.length);
  layers.forEach(({ map }, i) => {
    const values = map.dataSync();
    expect(map.shape.slice(1)).toEqual(summaries[i].heightWidthChannels);
    expectWithin(values.reduce((sum, value) => sum + value, 0) / values.length, summaries[i].mean);
    expectWithin(norm(values) / Math.sqrt(values.length), summaries[i].rms);
  });
}

async function expectLoss(name, lossAt) {
  const { loss, gradientNorm, gradientAt } = reference(name);
  const { value, gradient } = valueAndGradient(lossAt, (await picture('candidate')).pixels);
  expectWithin(value.dataSync()[0], loss);
  expectWithin(norm(gradient.dataSync()), gradientNorm);
  const entries = gradient.bufferSync();
  // An entry that is 0 can only be compared with rounding.
  for (const probe of gradientAt)
    expectWithin(entries.get(0, probe.y, probe.x, probe.channel), probe.value, 1e-6 * gradientNorm);
}

async function gramOf(loaded, scaling, tiles = false) {
  const targets = gramTargets(extractFeatures(loaded, await picture('exemplar')), 'gram', scaling);
  return (pixels: tf.Tensor4D) => totalOf(gramLoss(extractFeatures(loaded, { pixels, tiles }), targets, 'gram'));
}

sharedTest("VGG-19's features match PyTorch's", async () => {
  const expected = reference('vgg19.features(exemplar), zero padding, average pooling');
  expectFeatures(extractFeatures(await network('vgg19', 'zero'), await picture('exemplar')), Object.values(expected));
});

sharedTest("the wavelet network's features match PyTorch's", async () => {
  const expected = reference('wavelet.features(exemplar), 4 levels, mirror padding');
  expectFeatures(extractFeatures(await network('wavelet', 'mirror', LEVELS), await picture('exemplar')), expected);
});

sharedTest("the paper's Gram loss and its gradient match PyTorch's", async () => {
  await expectLoss(
    'gram, paper scaling, vgg19 relu1_1..relu4_1, zero padding, average pooling',
    await gramOf(await network('vgg19', 'zero'), 'paper'),
  );
});

sharedTest("the wavelet Gram loss matches PyTorch's, with automatic padding wrapping only the candidate", async () => {
  await expectLoss(
    'gram, relative, wavelet 4 levels, candidate wrap, exemplar mirror',
    await gramOf(await network('wavelet', 'auto', LEVELS), 'relative', true),
  );
});

for (const padding of ['zero', 'wrap', 'mirror']) {
  for (const pooling of ['average', 'max']) {
    sharedTest(`the relative Gram loss matches PyTorch's with ${padding} padding and ${pooling} pooling`, async () => {
      const name = `gram, relative, vgg19 relu1_1..relu4_1, ${padding} padding on both, ${pooling} pooling`;
      await expectLoss(name, await gramOf(await network('vgg19', padding, [], pooling), 'relative'));
    });
  }
}

sharedTest("total variation and its gradient match PyTorch's", () =>
  expectLoss('total variation, neighbour difference, sum', (x) => totalVariation(x, 'neighbour', false, 'paper')),
);

sharedTest("GoogLeNet's features match PyTorch's", async () => {
  const expected = reference('googlenet.features(exemplar)');
  const loaded = await network('googlenet', 'zero', Object.keys(expected));
  expectFeatures(extractFeatures(loaded, await picture('exemplar')), Object.values(expected));
});

sharedTest("the activation loss and its gradient match PyTorch's", async () => {
  const loaded = await network('googlenet', 'zero', ['inception_4a']);
  await expectLoss('activation, googlenet inception_4a, minus the mean of all channels after ReLU', (pixels) => {
    const features = extractFeatures(loaded, { pixels, tiles: false });
    return totalOf(call('activation-loss', { features }, { channel: 0 }));
  });
});

async function atLayer(layer, lossOf) {
  const loaded = await network('vgg19', 'zero', [layer]);
  const exemplar = extractFeatures(loaded, await picture('exemplar'));
  return (pixels) => totalOf(lossOf(extractFeatures(loaded, { pixels, tiles: false }), exemplar));
}

sharedTest("the deep correlation loss and its gradient match PyTorch's", async () => {
  const lossAt = await atLayer('pool2', (candidate, exemplar) =>
    call('deep-correlation', { candidate, exemplar }, { scaling: 'paper' }),
  );
  await expectLoss('correlation, paper scaling, vgg19 pool2, zero padding', lossAt);
});

sharedTest("the feature distance and its gradient match PyTorch's", async () => {
  const lossAt = await atLayer('pool2', (candidate, exemplar) =>
    call('feature-distance', { candidate, exemplar }, { scaling: 'paper' }),
  );
  await expectLoss('feature distance, paper scaling, vgg19 pool2, zero padding', lossAt);
});

sharedTest("smoothness and its gradient match PyTorch's", async () => {
  const lossAt = await atLayer('relu1_1', (features) =>
    call('smoothness', { features }, { scaling: 'paper', sigma: 1e-4 }),
  );
  await expectLoss('smoothness, paper scaling, sigma 1e-4, vgg19 relu1_1, zero padding', lossAt);
});
