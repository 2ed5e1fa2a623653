import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { extractFeatures, loadNetwork } from '../../src/nodes/features/load-network.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { InputError } from '../../src/ops/errors.ts';
import { counterpart } from '../../src/ops/networks/layers.ts';
import { crop } from '../../src/ops/tensor/resample.ts';
import { readTensor } from '../../src/ops/weights/safetensors.ts';
import { downloadWeights, inspectWeightFile } from '../../src/ops/weights/weight-files.ts';
import { expectClose, expectGradientMatchesDifferences, projected, randomTensor } from '../support/tensors.ts';
import { fakeHub, onnx, randomWeights, readerOf, weightsHost } from '../support/weights.ts';

beforeAll(() => startBackend());

const tensors = randomWeights('googlenet', 'inception_3a');
const inspect = (bytes) => inspectWeightFile('googlenet', readerOf(bytes));

async function layersOf(names, padding) {
  const context = { host: weightsHost('googlenet', tensors), note() {}, remember: (_, load) => load() };
  const network = await loadNetwork({ model: 'googlenet', padding, pooling: 'max' }, names, context);
  return (pixels) => extractFeatures(network, { pixels, tiles: true }).layers.map(({ map }) => map);
}

test.each(['zero', 'mirror', 'wrap'])('with %s padding the gradient matches finite differences', async (padding) => {
  const layers = await layersOf(['inception_3a'], padding);
  const value = projected((x) => layers(x)[0]);
  expectGradientMatchesDifferences(value, randomTensor([1, 21, 17, 3], 1, 0, 1), { step: 2e-3 });
});

test('a block before its ReLU is the same block with its negative values', async () => {
  const pixels = randomTensor([1, 16, 24, 3], 1, 0, 1);
  const [[before], [after]] = [
    await layersOf(['inception_3a_pre'], 'zero'),
    await layersOf(['inception_3a'], 'zero'),
  ].map((layers) => layers(pixels));
  expectClose(tf.relu(before).dataSync(), after.dataSync());
  expect(tf.min(before).dataSync()[0]).toBeLessThan(0);
});

test('on a picture that tiles, a shift of the picture is a shift of the features', async () => {
  const layers = await layersOf(['inception_3a'], 'auto');
  const pixels = randomTensor([1, 24, 32, 3], 1, 0, 1);
  const shifted = (x, by) => crop(x, { top: by, left: by, height: x.shape[1], width: x.shape[2] }, 'wrap');
  expectClose(layers(shifted(pixels, 8))[0].dataSync(), shifted(layers(pixels)[0], 1).dataSync());
});

test("other networks' layers stand in by scale", () => {
  expect(['level1', 'relu3_2', 'pool3'].map((name) => counterpart(name, 'googlenet'))).toEqual([
    'conv1',
    'conv2',
    'inception_3a',
  ]);
  expect(['wavelet', 'vgg16'].map((model) => counterpart('inception_4a_pre', model))).toEqual(['level5', 'relu5_1']);
});

test.each([9, 4])('an ONNX file with its data in field %d gives its convolutions in graph order', async (field) => {
  const bytes = onnx(tensors, field);
  const found = (await inspect(bytes)).tensors;
  expect(found.map(({ name }) => name)).toEqual(tensors.map(({ name }) => name));
  expect(await readTensor(readerOf(bytes), found.at(-2))).toEqual(tensors.at(-2).values);
});

test('an ONNX file of another shape, or cut off, is refused with the cause', async () => {
  await expect(inspect(onnx(tensors.slice(2)))).rejects.toThrow(
    /not GoogLeNet weights.*conv1\/7x7_s2.weight has shape/,
  );
  await expect(inspect(onnx(tensors).subarray(0, 5000))).rejects.toThrow(/cut off/);
});

test('an ONNX file with any damage is read or refused, never a crash', async () => {
  const whole = onnx(tensors.slice(0, 2));
  const damaged = (at, byte) =>
    inspect(Uint8Array.from(whole).with(at, byte)).then(
      () => true,
      (error) => error instanceof InputError,
    );
  await fc.assert(fc.asyncProperty(fc.nat(70), fc.nat(255), damaged), { seed: 1, numRuns: 400 });
});

test.each([true, false])('the ONNX file downloads with progress (ranges: %s)', async (ranges) => {
  const hub = Object.assign(await fakeHub(onnx(tensors)), { ranges });
  onTestFinished(hub.close);
  const arrived = new Map();
  const shares = [];
  await downloadWeights({
    hub: hub.url,
    model: 'googlenet',
    tensors,
    signal: new AbortController().signal,
    onProgress: (done, total) => shares.push(done / total),
    onTensor: async (name, values) => void arrived.set(name, values),
  });
  expect(hub.requests[0].url).toBe('/onnxmodelzoo/googlenet-3/resolve/main/googlenet-3.onnx');
  expect([arrived.size, shares.at(-1)]).toEqual([tensors.length, 1]);
  expect(arrived.get('conv2/3x3.bias')).toEqual(tensors[5].values);
});
