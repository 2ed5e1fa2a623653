import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test } from 'vitest';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { sortedChannels } from '../../src/ops/tensor/distributions.ts';
import { call, picture, randomPicture, wavelets } from '../support/nodes.ts';
import { expectClose } from '../support/tensors.ts';

beforeAll(() => startBackend());

const valuesOf = (value) => (value.pixels ?? value.layers[0].map).dataSync();

test.each([
  [13, 7, false],
  [16, 21, true],
  [1, 2, false],
])('a Laplacian pyramid of %d×%d collapses to its image', (height, width, tiles) => {
  const image = randomPicture(height, width, 1, tiles);
  const pyramid = call('pyramid', { image }, { kind: 'laplacian', levels: 5 });
  expectClose(valuesOf(call('collapse', { pyramid })), valuesOf(image), 1e-5);
  expect(call('pick-level', { pyramid }, { level: 2 }).pixels.shape).toEqual([
    1,
    Math.ceil(height / 2),
    Math.ceil(width / 2),
    3,
  ]);
  expect(() => call('pick-level', { pyramid }, { level: 6 })).toThrow('the pyramid has 5');
  expect(() => call('collapse', { pyramid: wavelets(image) })).toThrow('takes a pyramid');
});

test.each([
  ['linear', [1, 0.214, 0]],
  ['ycbcr', [0.5925, 0.1656, 0.7907]],
  ['opponent', [0.5, 0.75, 0.875]],
])('orange in %s is %j', (to, expected) =>
  expectClose(
    valuesOf(call('colour-space', { image: picture(tf.tensor4d([1, 0.5, 0], [1, 1, 1, 3])) }, { to })),
    expected,
    1e-3,
  ),
);

test('red has its published Oklab values, and every space converts back', () => {
  expectClose(
    valuesOf(call('colour-space', { image: picture(tf.tensor4d([1, 0, 0], [1, 1, 1, 3])) }, { to: 'oklab' })),
    [0.628, 0.7249, 0.6258],
    1e-3,
  );
  const image = picture(tf.square(tf.sub(randomPicture(9, 9).pixels, 0.2)));
  for (const space of ['linear', 'ycbcr', 'opponent', 'oklab'])
    expectClose(
      valuesOf(
        call('colour-space', { image: call('colour-space', { image }, { to: space }) }, { from: space, to: 'rgb' }),
      ),
      valuesOf(image),
      1e-3,
    );
});

test("a mask chooses between two pictures, and gives its region's Gram matrix", () => {
  const [base, over] = [randomPicture(6, 8, 1), randomPicture(6, 8, 2)];
  const mask = call('mask', { image: base }, { shape: 'left', extent: 0.25 });
  const part = (image, left, width) => call('crop', { image }, { left, width });
  const blended = call('blend', { base, over, mask, amount: 1 });
  expectClose(valuesOf(part(blended, 0, 2)), valuesOf(part(over, 0, 2)));
  expectClose(valuesOf(part(blended, 2, 6)), valuesOf(part(base, 2, 6)));
  expectClose(
    valuesOf(call('gram-matrix', { features: call('apply-mask', { features: base, mask }) })),
    valuesOf(call('gram-matrix', { features: part(base, 0, 2) })),
  );
});

test('blur spreads a point by its radius', () => {
  const point = picture(tf.tensor4d(new Float32Array(41).fill(1, 20, 21), [1, 1, 41, 1]));
  const variance = valuesOf(call('blur', { image: point }, { radius: 3 })).reduce(
    (sum, value, i) => sum + value * (i - 20) ** 2,
    0,
  );
  expect(Math.sqrt(variance)).toBeCloseTo(3, 1);
});

test('Match colours gives the histograms and the covariance of the reference; a grey one gives grey', async () => {
  const image = randomPicture(30, 40, 1);
  const reference = call('colour-space', { image: randomPicture(40, 30, 2) }, { from: 'ycbcr', to: 'opponent' });
  const matched = (method, to = reference) => call('match-colours', { image, reference: to }, { method });
  const covariance = (features) => valuesOf(call('covariance', { features }));
  for (const method of ['channels', 'distribution'])
    expectClose(sortedChannels((await matched(method)).pixels).dataSync(), sortedChannels(reference.pixels).dataSync());
  expectClose(covariance(await matched('distribution')), covariance(reference), 0.03);
  const mild = call('blur', { image: reference }, { radius: 0.7 });
  expectClose(covariance(await matched('covariance', mild)), covariance(mild), 0.05);
  const [red, , blue] = tf.split((await matched('distribution', call('channel', { image }))).pixels, 3, 3);
  expectClose(red.dataSync(), blue.dataSync(), 0.02);
});

test.each(
  [...registry.values()]
    .filter(({ category, differentiable }) => category === 'Statistics' && differentiable)
    .map(({ id }) => id),
)('%s has a picture, of features and of an image', async (type) => {
  const image = randomPicture(12, 9);
  for (const features of [image, wavelets(image), call('channel', { image })]) {
    const statistic = call(type, { features });
    const before = tf.memory().numTensors;
    for (const large of [false, true]) {
      const { width, height, rgba } = (await renderPreview('features', statistic, { large })).picture;
      expect([rgba.length, rgba.some((value, i) => i % 4 < 3 && value > 128)]).toEqual([width * height * 4, true]);
    }
    expect(tf.memory().numTensors).toBe(before);
  }
});
