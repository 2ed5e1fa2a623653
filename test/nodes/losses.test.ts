import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { startBackend } from '../../src/ops/backends/start.ts';
import { mapLayers } from '../../src/ops/features/layers.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { crop } from '../../src/ops/tensor/resample.ts';
import { valueAndGradient } from '../../src/ops/tensor/with-gradient.ts';
import { graph, run } from '../support/graphs.ts';
import { call, picture, randomPicture, valueOf, wavelets } from '../support/nodes.ts';
import { expectClose } from '../support/tensors.ts';

beforeAll(() => startBackend());

const rolled = ({ pixels }) =>
  picture(crop(pixels, { top: 3, left: 5, height: pixels.shape[1], width: pixels.shape[2] }, 'wrap'), true);
const flat = (value) => picture(tf.fill([1, 8, 9, 3], value));
const gram = (features) => call('gram-matrix', { features });

test('a Gram loss from blocks, and one typed as a formula, equal the Gram node in value and gradient', () => {
  const exemplar = wavelets(randomPicture(13, 10));
  const passOf = (lossOf) => {
    const { value, gradient } = valueAndGradient(
      (pixels) => totalOf(lossOf(wavelets(picture(pixels, true)))),
      randomPicture(11, 15, 2).pixels,
    );
    return [value.dataSync(), gradient.dataSync()];
  };
  const expected = passOf((candidate) => call('gram-loss', { candidate, exemplar }));
  const blocks = passOf((candidate) => call('distance', { candidate: gram(candidate), exemplar: gram(exemplar) }));
  const typed = passOf((a) =>
    call('formula', { a, b: exemplar }, { formula: 'sum((gram(a) - gram(b))^2) / sum(gram(b)^2)' }),
  );
  for (const pass of [blocks, typed]) pass.forEach((values, i) => expectClose(values, expected[i], 1e-5));
});

describe.each(['gram-loss', 'deep-correlation', 'sliced-wasserstein', 'histogram-loss', 'spectrum-loss'])(
  '%s',
  (type) => {
    test('is zero for a shifted copy of a tiling exemplar, and not for another picture', () => {
      const exemplar = randomPicture(12, 15, 1, true);
      expect(valueOf(call(type, { exemplar, candidate: rolled(exemplar) }))).toBeLessThan(1e-9);
      expect(valueOf(call(type, { exemplar, candidate: call('blur', { image: exemplar }) }))).toBeGreaterThan(1e-3);
    });

    test('with relative scaling does not depend on the scale of the features', () => {
      const [exemplar, candidate] = [wavelets(randomPicture(12, 15, 1)), wavelets(randomPicture(17, 9, 2, true))];
      const louder = (features) => mapLayers(features, (map) => tf.mul(map, 300));
      const [quiet, loud] = [
        call(type, { exemplar, candidate }),
        call(type, { exemplar: louder(exemplar), candidate: louder(candidate) }),
      ];
      expectClose([valueOf(loud)], [valueOf(quiet)], 0.02);
    });

    test('has a finite value and gradient on flat pictures', () => {
      const { value, gradient } = valueAndGradient(
        (pixels) => totalOf(call(type, { exemplar: flat(0), candidate: picture(pixels) })),
        flat(0.5).pixels,
      );
      expect([...value.dataSync(), ...gradient.dataSync()].every(Number.isFinite)).toBe(true);
    });

    test('says so when the two sides are not alike', () => {
      const image = randomPicture(8, 8);
      expect(() => call(type, { exemplar: wavelets(image), candidate: image })).toThrow(
        'Choose the same layers on both',
      );
      expect(() => call(type, { exemplar: image, candidate: call('channel', { image }) })).toThrow(
        'has 1 channel in pixels',
      );
    });
  },
);

test("a larger candidate is asked for the exemplar's variance, whatever the size", () => {
  const exemplar = randomPicture(20, 24);
  const mean = tf.broadcastTo(tf.mean(exemplar.pixels, [1, 2], true), [1, 50, 31, 3]);
  expect(valueOf(call('spectrum-loss', { exemplar, candidate: picture(mean, true) }))).toBeCloseTo(1, 0);
});

test('content needs one size, and says so', () => {
  expect(() => call('feature-distance', { exemplar: randomPicture(8, 9), candidate: randomPicture(9, 9) })).toThrow(
    '9×9 in the candidate and 9×8 in the exemplar. Resize',
  );
});

test('sliced Wasserstein draws other directions at each step, and the same ones again', () => {
  const at = (step) =>
    valueOf(
      call('sliced-wasserstein', { exemplar: randomPicture(8, 9, 1), candidate: randomPicture(9, 9, 2) }, {}, { step }),
    );
  expect([at(1) === at(1), at(1) === at(2)]).toEqual([true, false]);
});

test('range is the mean distance outside the interval, in widths of it', () => {
  expect(valueOf(call('range-loss', { features: flat(0.9) }, { low: 0.25, high: 0.75 }))).toBeCloseTo(0.3, 5);
  expect(() => call('range-loss', { features: flat(0) }, { low: 1, high: 0 })).toThrow('must be below');
});

test("a loss takes some of the layers, and another network's by their scale", () => {
  const features = wavelets(randomPicture(8, 9));
  const notes = [];
  const { terms } = call('smoothness', { features }, { layers: ['pool1'] }, { note: (text) => notes.push(text) });
  expect([terms.map(({ name }) => name), notes]).toEqual([['level2'], ['Using level2 for pool1.']]);
  expect(() => call('smoothness', { features }, { layers: ['level4'] })).toThrow('only level1, level2');
});

test('autocorrelations of two sizes are compared on the shifts that both have; spectra say why they cannot be', () => {
  const small = randomPicture(6, 7, 1, true);
  const large = picture(tf.tile(small.pixels, [1, 2, 3, 1]), true);
  const between = (type) =>
    call('distance', { exemplar: call(type, { features: small }), candidate: call(type, { features: large }) });
  expect(valueOf(between('autocorrelation'))).toBeLessThan(1e-9);
  expect(() => between('power-spectrum')).toThrow('21×12 on one side and 7×6 on the other');
});

test('Combine counts only solo terms, or else all that are not muted', () => {
  const term = (value) => ({ title: 'Term', terms: [{ name: 'a', value: tf.scalar(value) }] });
  const inputs = { term1: term(1), term2: term(10), term3: term(100) };
  const total = (params) => valueOf(call('combine', inputs, { weight3: 2, ...params }));
  expect([{}, { mute2: true }, { solo2: true, mute2: true }, { solo1: true, solo3: true }].map(total)).toEqual([
    211, 201, 10, 201,
  ]);
  expect(() => total({ mute1: true, mute2: true, mute3: true })).toThrow('Every term is muted');
});

test('Features runs on every level of a pyramid, and an exemplar cannot depend on the candidate', async () => {
  const { values, message } = await run(
    graph({
      noise: ['noise', { width: 20, height: 17 }],
      net: ['network'],
      x: ['candidate'],
      pyramid: ['pyramid', { levels: 3 }, { image: 'noise' }],
      features: ['features', { layers: ['level1', 'level2'] }, { image: 'pyramid.features', network: 'net.network' }],
      all: ['smoothness', {}, { features: 'features.features' }],
      some: ['smoothness', { layers: ['level2', 'level1@3'] }, { features: 'features.features' }],
      twice: ['features', {}, { image: 'features.features', network: 'net.network' }],
      swapped: ['gram-loss', {}, { exemplar: 'x', candidate: 'noise' }],
    }),
  );
  expect([values.get('all').length, values.get('some').length]).toEqual([6, 4]);
  expect(message('twice')).toContain('takes a pyramid');
  expect(message('swapped')).toContain('"Exemplar" is held constant');
});
