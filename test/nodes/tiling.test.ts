import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { toBitmap, toImage } from '../../src/ops/image/tensors.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { convolve } from '../../src/ops/tensor/products.ts';
import { blur, crop, pad } from '../../src/ops/tensor/resample.ts';
import { startThreads } from '../support/backend.ts';
import { preset, run } from '../support/graphs.ts';
import { call, picture, randomPicture } from '../support/nodes.ts';
import { seamsByAxis } from '../support/patches.ts';
import { expectClose, randomTensor } from '../support/tensors.ts';

beforeAll(() => startThreads(2));

const size = { width: 96, height: 72 };
const pebbles = drawPattern('pebbles', { width: 64, height: 64, seed: 1, scale: 1.5 });
const exemplar = () => picture(blur(toImage({ width: 64, height: 64, data: pebbles }, false).pixels, 1, 'mirror'));

describe.each([
  ['x', 'y'],
  ['y', 'x'],
])('tiling along %s only', (axis, free) => {
  const expectOneAxis = (bitmap) => {
    const seams = seamsByAxis(bitmap);
    expect(seams[axis]).toBeLessThan(2.5);
    expect(seams[free]).toBeGreaterThan(3.5);
  };

  test.each([
    ['quilting', { block: 24 }],
    ['graph-cut', { patch: 24 }],
    ['graph-cut', { patch: 24, blending: 'multi-band' }],
    ['graph-cut', { placement: 'whole-patch', blending: 'feather' }],
    ['patch-match', { patch: 5 }],
    ['efros-leung', { window: 7 }],
    ['wei-levoy', {}],
    ['de-bonet', {}],
    ['random-phase', {}],
    ['heeger-bergen', { rounds: 2 }],
  ])('%s %j joins there and is free on the other axis', async (type, params) => {
    const image = await call(type, { exemplar: exemplar() }, { ...size, ...params, tile: axis });
    expect(image.tiles).toBe(axis);
    expectOneAxis(await toBitmap(image));
  });

  test('so does the optimizer', async () => {
    const document = await preset('gram', { size: '64x48', exemplarSize: 48, steps: 25, tile: axis });
    const { values } = await run(document, { targets: ['optimizer'] });
    const seams = seamsByAxis({ width: 64, height: 48, data: values.get('optimizer') });
    expect(seams[axis]).toBeLessThan(1.6);
    expect(seams[free]).toBeGreaterThan(1.5 * seams[axis]);
  });

  test.each(['blur', 'normal-map'])('%s wraps there and mirrors the other axis', async (type) => {
    const { pixels } = randomPicture(12, 14);
    const [x, y] = axis === 'x' ? [8, 0] : [0, 8];
    const wrapped = crop(pixels, { left: -x, top: -y, width: 14 + 2 * x, height: 12 + 2 * y }, 'wrap');
    const expected = crop(
      (await call(type, { image: picture(wrapped) }, { borders: 'mirror' })).pixels,
      { left: x, top: y, width: 14, height: 12 },
      'zero',
    );
    expectClose((await call(type, { image: picture(pixels, axis) })).pixels.dataSync(), expected.dataSync(), 1e-5);
  });

  test('a convolution and its gradient equal those of the padded map', () => {
    const x = randomTensor([1, 6, 7, 4], 1);
    const layer = { filters: randomTensor([8, 4, 3, 3], 2), bias: randomTensor([8], 3) };
    const [direct, padded] = [
      (map) => convolve(map, layer, `wrap-${axis}`),
      (map) =>
        crop(convolve(pad(map, 1, `wrap-${axis}`), layer, 'zero'), { left: 1, top: 1, width: 7, height: 6 }, 'zero'),
    ].map((f) =>
      tf
        .grad((map) => tf.sum(tf.square(f(map))))(x)
        .dataSync(),
    );
    expectClose(direct, padded, 1e-3);
  });

  test('a blend tiles where all its pictures do', () => {
    const tilesOf = (over) =>
      call('blend', { base: randomPicture(4, 4, 1, axis), over: randomPicture(4, 4, 2, over) }).tiles;
    expect([true, axis, free].map(tilesOf)).toEqual([axis, axis, false]);
  });
});

test.each([
  'blur',
  'normal-map',
  'height-map',
  'channel',
  'colour-space',
  'colour-ramp',
  'mask',
  'blend',
  'resize',
  'periodic-part',
  'match-colours',
])('%s passes the warp on', async (type) => {
  const image = { ...randomPicture(8, 8), warp: [0.5, 0, 0.1, 0, 0.5, 0.2, 0, 0, 1] };
  const inputs =
    type === 'blend'
      ? { base: image, over: randomPicture(8, 8) }
      : type === 'match-colours'
        ? { image, reference: randomPicture(8, 8) }
        : { image };
  expect((await call(type, inputs)).warp).toEqual(image.warp);
});
