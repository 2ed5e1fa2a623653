import { readFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { beforeAll, describe, expect, test } from 'vitest';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { exportFile, renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { fromRaster } from '../../src/ops/image/bitmap.ts';
import { toBitmap, toImage } from '../../src/ops/image/tensors.ts';
import { colourAxesOf } from '../../src/ops/parametric/colour-axes.ts';
import { withAutocovariance, withMoments, withProducts } from '../../src/ops/parametric/projections.ts';
import { allStatisticsOf, FAMILIES, familyErrors } from '../../src/ops/parametric/statistics.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { centred } from '../../src/ops/tensor/basics.ts';
import { autocorrelation, powerSpectrum } from '../../src/ops/tensor/fourier.ts';
import { blur } from '../../src/ops/tensor/resample.ts';
import { startThreads } from '../support/backend.ts';
import { call, picture, randomPicture, valueOf } from '../support/nodes.ts';
import { seam } from '../support/patches.ts';
import { shared, sharedTest } from '../support/shared.ts';
import { expectClose, holds, randomTensor, upTo } from '../support/tensors.ts';

beforeAll(() => startThreads(2));

const MODEL = {
  scales: 4,
  orientations: 4,
  window: 7,
  marginal: true,
  coefficient: true,
  magnitude: true,
  phase: true,
};
const sample = (pattern, width, height) =>
  toImage({ width, height, data: drawPattern(pattern, { width, height, seed: 1, scale: 1 }) }, false);
const photo = async (name) =>
  toImage(fromRaster(await decodeImage(readFileSync(shared(`textures/${name}.png`))), 1), false);
const drawn = (width, height, value) =>
  picture(
    tf.tensor4d(
      Float32Array.from({ length: width * height * 3 }, (_, i) =>
        value(Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3),
      ),
      [1, height, width, 3],
    ),
  );
const grey = (image) => picture(tf.tile(call('channel', { image }).pixels, [1, 1, 1, 3]));
const valuesOf = ({ pixels }) => pixels.dataSync();

function synthesise(type, exemplar, params) {
  tf.engine().startScope();
  return Promise.resolve(call(type, { exemplar }, params, { task: { resume: async () => undefined } }))
    .then(toBitmap)
    .finally(() => tf.engine().endScope());
}

/** Measured afresh, from the result as a PNG would hold it. */
async function errorsOf(result, exemplar, model = MODEL) {
  const rounded = toImage({ ...result, data: result.data.map((value) => Math.round(value * 255) / 255) }, true);
  const axes = colourAxesOf(await toBitmap(exemplar));
  return tf.tidy(() => familyErrors(...[rounded, exemplar].map(({ pixels }) => allStatisticsOf(pixels, axes, model))));
}

test('a steerable pyramid of any size, real or complex, rebuilds its image within 1e-5', () => {
  holds(
    40,
    [upTo(70, 2), upTo(70, 2), upTo(6), upTo(8), fc.boolean()],
    (width, height, scales, orientations, complex) => {
      const image = randomPicture(height, width);
      const pyramid = call('steerable-pyramid', { image }, { scales, orientations, complex });
      expectClose(valuesOf(call('collapse', { pyramid })), valuesOf(image), 1e-5);
    },
  );
});

test('a wave falls in the band of its scale and orientation, with an even magnitude', () => {
  const image = call('channel', { image: drawn(32, 32, (_, y) => Math.cos((2 * Math.PI * y) / 8)) });
  const { layers } = call('steerable-pyramid', { image }, { scales: 3, complex: true });
  const [re, im] = tf.split(layers[2].map, 2, 3);
  const magnitudes = tf.sqrt(tf.add(tf.square(re), tf.square(im)));
  const expected = [0, Math.SQRT1_2 ** 3, 1, Math.SQRT1_2 ** 3].map((gain) => 0.894427 * gain);
  for (const bound of [tf.min, tf.max]) expectClose(bound(magnitudes, [1, 2]).dataSync(), expected);
  expect(Math.max(...[0, 1, 3, 4].map((layer) => tf.max(tf.abs(layers[layer].map)).dataSync()[0]))).toBeLessThan(1e-5);
});

test('the viewer has bands, magnitudes and phases of a complex pyramid', async () => {
  const pyramid = call('steerable-pyramid', { image: sample('weave', 24, 20) }, { complex: true, scales: 2 });
  const pictures = await Promise.all(
    ['bands', 'magnitudes', 'phases'].map(
      async (part) => (await renderPreview('features', pyramid, { large: true, part })).picture,
    ),
  );
  expect([pictures[0].width, pictures[0].height, new Set(pictures.map(({ rgba }) => rgba.join())).size]).toEqual([
    5 * 26 - 2,
    2 * 22 - 2,
    3,
  ]);
});

test('a grey picture has 710 statistics, in families of 17, 125, 472 and 96', async () => {
  const { bytes } = await exportFile(
    'features',
    await call('portilla-simoncelli-statistics', { image: grey(randomPicture(112, 120)) }),
  );
  const rows = new TextDecoder().decode(bytes).trim().split('\r\n').slice(1);
  expect([rows.length, ...FAMILIES.map((family) => rows.filter((row) => row.startsWith(`"${family}`)).length)]).toEqual(
    [710, 17, 125, 472, 96],
  );
});

sharedTest("reptile's statistics are the published ones", async () => {
  const { layers } = await call('portilla-simoncelli-statistics', { image: await photo('full/reptile') });
  const published = {
    'pixel-mean': 0.41716,
    'pixel-variance': 0.054735,
    'pixel-skew': 0.21466,
    'pixel-kurtosis': 1.6327,
    'high-variance': 0.0047756,
  };
  for (const [name, value] of Object.entries(published))
    expectClose(layers.find((layer) => layer.name === `marginal/${name}`).map.dataSync(), [value], 1e-3);
});

describe('the projection', () => {
  const noise = (channels, seed = 1) => centred(randomTensor([1, 37, 44, channels], seed));
  const moment = (x, order) => tf.mean(tf.pow(centred(x), order), [1, 2]);
  const products = (a, b) =>
    tf.div(tf.matMul(tf.reshape(a, [37 * 44, -1]), tf.reshape(b, [37 * 44, -1]), true), 37 * 44);

  test.each([
    ['skew', 3, [0.8, -0.4]],
    ['kurtosis', 4, [1.3, 5]],
  ])('for %s reaches it, and keeps the mean and variance', (name, order, targets) => {
    const x = tf.add(blur(noise(2), 0.7, 'wrap'), 0.3);
    const y = withMoments(
      x,
      targets.map((value) => ({ [name]: value })),
    );
    expectClose(tf.div(moment(y, order), tf.pow(moment(y, 2), order / 2)).dataSync(), targets);
    expectClose([...moment(y, 2).dataSync(), ...tf.mean(y, [1, 2]).dataSync()], [...moment(x, 2).dataSync(), 0.3, 0.3]);
  });

  test('for the autocovariance reaches it', () => {
    const x = blur(noise(3), 0.5, 'wrap');
    const target = autocorrelation(blur(noise(3, 2), 0.6, 'wrap'), true, [3, 3]);
    expectClose(autocorrelation(withAutocovariance(x, target), true, [3, 3]).dataSync(), target.dataSync(), 1e-3);
  });

  test('for the covariance reaches it, alone and with fixed parents', () => {
    const parents = noise(4, 3);
    const model = tf.add(tf.mul(noise(3, 2), [1, 0.5, 2]), tf.slice(parents, [0, 0, 0, 1], [-1, -1, -1, 1]));
    const [own, cross] = [model, parents].map((other) => new Matrix(products(model, other).arraySync()));
    expectClose(products(...Array(2).fill(withProducts(noise(3), own))).dataSync(), own.to1DArray());
    const y = withProducts(noise(3), own, { parents, cross });
    expectClose(
      [...products(y, y).dataSync(), ...products(y, parents).dataSync()],
      [...own.to1DArray(), ...cross.to1DArray()],
    );
  });
});

for (const name of ['full/reptile', '128/pebbles']) {
  sharedTest(`after synthesis from ${name} each family is within 10%`, async () => {
    const exemplar = await photo(name);
    const [, height, width] = exemplar.pixels.shape;
    expect(
      Math.max(
        ...Object.values(
          await errorsOf(await synthesise('portilla-simoncelli', exemplar, { width, height }), exemplar),
        ),
      ),
    ).toBeLessThan(0.1);
  });
}

test('synthesis nears every family that is on, at a size that is no power of two, and misses one that is off', async () => {
  const exemplar = grey(sample('pebbles', 70, 66));
  const model = { ...MODEL, scales: 3 };
  const errorsWith = async (params) =>
    errorsOf(
      await synthesise('portilla-simoncelli', exemplar, { ...model, width: 75, height: 62, rounds: 25, ...params }),
      exemplar,
      model,
    );
  const full = await errorsWith({});
  expect(Math.max(...Object.values(full))).toBeLessThan(0.2);
  for (const family of FAMILIES)
    expect((await errorsWith({ [family]: false }))[family] / full[family], family).toBeGreaterThan(1.5);
});

test('the loss has a term for each family that is on, and is zero for the exemplar', () => {
  const exemplar = sample('weave', 40, 33);
  const lossOf = (candidate, params) => call('portilla-simoncelli-loss', { exemplar, candidate }, params);
  expect([valueOf(lossOf(exemplar)), valueOf(lossOf(randomPicture(35, 50))) > 0.5]).toEqual([0, true]);
  expect(lossOf(exemplar, { marginal: false, magnitude: false }).terms.map(({ name }) => name)).toEqual([
    'Coefficient correlation',
    'Cross-scale phase',
  ]);
  expect(() => lossOf(exemplar, Object.fromEntries(FAMILIES.map((family) => [family, false])))).toThrow(
    'Every family is switched off',
  );
  expect(() => lossOf(randomPicture(9, 40))).toThrow('at least 13 px a side, and one has 9');
});

describe.each([
  ['portilla-simoncelli', { rounds: 5 }],
  ['heeger-bergen', {}],
  ['heeger-bergen', { pyramid: 'laplacian' }],
  ['random-phase', {}],
])('%s %j', (type, params) => {
  const from = (exemplar, more) => synthesise(type, exemplar, { width: 45, height: 58, ...params, ...more });

  test('gives finite values for a checkerboard, a ramp and a flat picture, and grey for grey', async () => {
    const ramp = drawn(48, 40, (x, _, c) => (c ? x / 48 : 0.2));
    const exemplars = [
      drawn(48, 40, (x, y) => (x + y) % 2),
      drawn(48, 48, (x, y) => ((x >> 3) + (y >> 3)) % 2),
      ramp,
      drawn(48, 40, () => 0),
      grey(sample('bricks', 48, 40)),
    ];
    for (const exemplar of exemplars) {
      const { data } = await from(exemplar);
      expect(data.every((value) => value >= 0 && value <= 1)).toBe(true);
      if (exemplar !== ramp) expect(data.every((value, i) => Math.abs(value - data[i - (i % 3)]) < 1e-4)).toBe(true);
    }
    expectClose((await from(drawn(48, 40, (_x, _y, c) => 0.2 * (c + 1)))).data.slice(-3), [0.2, 0.4, 0.6], 1e-3);
  });

  test('tiles when asked to, and not otherwise', async () => {
    const exemplar = call('periodic-part', {
      image: call('blur', { image: sample('pebbles', 64, 64) }, { radius: 1 }),
    });
    const tiling = seam(await from(exemplar));
    const open = seam(await from(exemplar, { tile: false }));
    expect([tiling < 2, open > 2]).toEqual([true, true]);
  });
});

test('random phase keeps the spectrum at the same size, and the mean and variance at a larger one', async () => {
  const exemplar = call('blur', { image: randomPicture(21, 30, 1, true) }, { radius: 0.6 });
  const made = async (width, height) =>
    toImage(await synthesise('random-phase', exemplar, { width, height }), true).pixels;
  const same = await made(30, 21);
  expectClose(powerSpectrum(centred(same)).dataSync(), powerSpectrum(centred(exemplar.pixels)).dataSync());
  const [larger, own] = [await made(71, 50), exemplar.pixels].map((pixels) => tf.moments(pixels, [1, 2]));
  expectClose(larger.mean.dataSync(), own.mean.dataSync());
  expectClose(larger.variance.dataSync(), own.variance.dataSync(), 0.1);
});

test("Heeger–Bergen gives the bands the exemplar's energies", async () => {
  const exemplar = call('periodic-part', { image: grey(sample('bricks', 64, 64)) });
  const energies = (image) =>
    call('steerable-pyramid', { image }, { scales: 3 })
      .layers.slice(1, 4)
      .flatMap(({ map }) => [...tf.sqrt(tf.mean(tf.square(map), [1, 2])).dataSync()]);
  expectClose(
    energies(toImage(await synthesise('heeger-bergen', exemplar, { width: 64, height: 64 }), true)),
    energies(exemplar),
    0.15,
  );
});
