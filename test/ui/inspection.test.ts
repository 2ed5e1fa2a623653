import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { liveKey } from '../../src/graph-runtime/session/preview-sender.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { indexOnSheet } from '../../src/ops/image/sheet-layout.ts';
import { channelName } from '../../src/ops/networks/channel-names.ts';
import { waveletLayers } from '../../src/ops/networks/wavelet.ts';
import { sidesOf } from '../../src/ui/viewer/matrices/sides.ts';
import { graph } from '../support/graphs.ts';
import { openSession } from '../support/inspection.ts';

beforeAll(() => startBackend());

const pair = { exemplar: 'theirs.features', candidate: 'ours.features' };
const features = (image, layers = ['level1', 'level2']) => ['features', { layers }, { image, network: 'net.network' }];
const nodes = (more = {}) =>
  graph({
    photo: ['noise', { kind: 'fractal', contrast: 1, width: 24, height: 20, seed: 5 }],
    start: ['noise', { width: 16, height: 12 }],
    x: ['candidate'],
    net: ['network'],
    theirs: features('photo'),
    ours: features('x'),
    loss: ['gram-loss', {}, pair],
    solver: ['optimizer', { steps: 3 }, { start: 'start', loss: 'loss.loss' }],
    ...more,
  });
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

async function opened(document, mode = 'run') {
  const opening = openSession();
  await opening.session.update(document, mode);
  const matrices = (id, more) => opening.calls.matrices({ ...sidesOf(document, registry, id).query, ...more });
  return { ...opening, matrices };
}

describe('matrices', () => {
  test("a Gram loss's two matrices give its value, and nothing leaks", async () => {
    const { matrices, latest } = await opened(nodes());
    const before = tf.memory().numTensors;
    const { exemplar, candidate } = await matrices('loss', { layer: 'level2', entry: [1, 2] });
    const error = mean(exemplar.matrix.map((value, i) => (value - candidate.matrix[i]) ** 2));
    expect(
      error / mean(exemplar.matrix.map((value) => value ** 2)) / latest('preview', 'loss').terms[1].value,
    ).toBeCloseTo(1, 3);
    expect([exemplar.layer, candidate.atStart]).toEqual([{ name: 'level2', channels: 120 }, false]);
    expect(tf.memory().numTensors).toBe(before);
  });

  test.each(['gram', 'covariance'])("an entry of the %s is the mean of its channels' product", async (statistic) => {
    const { matrices } = await opened(nodes({ loss: ['gram-loss', { statistic }, pair] }), 'follow');
    const { exemplar, candidate } = await matrices('loss', { entry: [3, 20] });
    expect([exemplar.maps.width, candidate.maps.width, candidate.atStart]).toEqual([24, 16, true]);
    for (const { matrix, maps } of [exemplar, candidate]) {
      expect(mean(maps.product) / matrix[3 * 60 + 20]).toBeCloseTo(1, 3);
      expect(mean(maps.row.map((value, i) => value * maps.column[i])) / matrix[3 * 60 + 20]).toBeCloseTo(1, 3);
      expect(mean(maps.row.map((value) => value ** 2)) / matrix[3 * 60 + 3]).toBeCloseTo(1, 3);
      expect(maps.backdrop).toHaveLength(maps.product.length);
    }
  });

  const statistic = (type, from) => [type, {}, { features: `${from}.features` }];
  const throughDistance = {
    a: statistic('covariance', 'theirs'),
    b: statistic('covariance', 'ours'),
    loss: ['distance', {}, { exemplar: 'a.features', candidate: 'b.features' }],
  };
  test.each([
    ['its twin under a Distance', throughDistance, 'a', 'exemplar'],
    ['its twin under a Distance', throughDistance, 'b', 'candidate'],
    ['the loss beside it', { a: statistic('gram-matrix', 'theirs') }, 'a', 'exemplar'],
    ['the loss beside it', { b: statistic('gram-matrix', 'ours') }, 'b', 'candidate'],
    [
      'the network',
      { a: statistic('gram-matrix', 'theirs'), loss: ['activation-loss', {}, { features: 'ours.features' }] },
      'a',
      'exemplar',
    ],
  ])('a statistic finds its other side through %s', (_, more, id, own) => {
    expect(sidesOf(nodes(more), registry, id)).toMatchObject({
      own,
      query: {
        exemplar: { features: { node: 'theirs' }, picture: { node: 'photo' }, deferred: false },
        candidate: { features: { node: 'ours' }, picture: { node: 'x' }, deferred: true },
      },
    });
  });

  test("a Covariance node's matrix is its own output", async () => {
    const { matrices, session } = await opened(nodes(throughDistance));
    const own = (node) => session.withOutput({ node, port: 'features' }, ({ layers }) => layers[0].map.data());
    const { exemplar, candidate } = await matrices('b');
    expect([exemplar.matrix, candidate.matrix]).toEqual([await own('a'), await own('b')]);
  });

  test('an exemplar too large to cache is measured on its middle', async () => {
    const large = {
      photo: ['noise', { width: 2064, height: 256 }],
      theirs: features('photo', ['level1']),
      ours: features('x', ['level1']),
    };
    const { matrices, latest } = await opened(nodes(large), 'follow');
    expect(latest('status', 'theirs').state).toBe('deferred');
    const { exemplar } = await matrices('loss', { entry: [0, 0] });
    expect(exemplar.windowed).toBe(true);
    expect(mean(exemplar.maps.product) / exemplar.matrix[0]).toBeCloseTo(1, 1);
  });
});

describe('values under the pointer', () => {
  test('the brightest pixel of a sheet is where the value is', async () => {
    const values = new Float32Array(5 * 7 * 10);
    values[(3 * 7 + 2) * 10 + 6] = 1;
    const layers = [{ name: 'a', map: tf.tensor4d(values, [1, 5, 7, 10]) }];
    const {
      picture,
      sheet,
      layers: [layer],
    } = await renderPreview('features', { source: '', layers }, { large: true });
    const at = picture.rgba.findIndex((byte, i) => i % 4 === 1 && byte === 255) >> 2;
    expect(indexOnSheet(sheet, layer, at % picture.width, Math.floor(at / picture.width))).toEqual({
      x: 2,
      y: 3,
      channel: 6,
    });
    expect([
      indexOnSheet(sheet, layer, 7, 0),
      indexOnSheet(sheet, layer, picture.width - 1, picture.height - 1),
    ]).toEqual([undefined, undefined]);
    tf.dispose(layers[0].map);
  });

  test("the candidate's features are those of the result, also once the run's own are gone", async () => {
    const { calls, cache, latest, session } = await opened(nodes({ after: features('solver') }));
    const { key } = latest('status', 'ours');
    const index = { x: 5, y: 3, channel: 32 };
    const expected = await session.withOutput(
      { node: 'after', port: 'features' },
      async ({ layers }) => (await layers[1].map.array())[0][3][5][32],
    );
    expect(await calls.featureValue(key, 'features', 'level2', index)).toBe(expected);
    cache.memory.delete(liveKey(key));
    expect(await calls.featureValue(key, 'features', 'level2', index)).toBeUndefined();
    await calls.restoreDeferred('ours', key);
    expect(await calls.featureValue(key, 'features', 'level2', index)).toBe(expected);
  });

  test.each([
    [/^brightness (line|edge) 90°/, [1, 1, 1], [1, 0]],
    [/^brightness (line|edge) 0°/, [1, 1, 1], [0, 1]],
    [/^brightness (line|edge) 45°/, [1, 1, 1], [Math.SQRT1_2, Math.SQRT1_2]],
    [/^red–green (line|edge) 0°/, [1, -1, 0], [0, 1]],
    [/^yellow–blue (line|edge) 90°/, [1, 1, -2], [1, 0]],
  ])('stripes fire most in a wavelet channel named %s', (name, colour, [kx, ky]) => {
    const means = tf.tidy(() => {
      const stripes = Array.from({ length: 16 * 16 * 3 }, (_, i) => {
        const pixel = Math.floor(i / 3);
        return 0.5 + 0.2 * colour[i % 3] * Math.sin(1.7 * (kx * (pixel % 16) + ky * (pixel >> 4)));
      });
      const [{ map }] = waveletLayers(tf.tensor4d(stripes, [1, 16, 16, 3]), 1, 'mirror');
      return tf.mean(map, [0, 1, 2]).arraySync();
    });
    expect(channelName('wavelet', { name: 'level1', channels: 60 }, means.indexOf(Math.max(...means)))).toMatch(name);
  });
});

describe('the map of a term', () => {
  const onPixels = { exemplar: 'photo', candidate: 'x' };
  test.each([
    ['gram-loss', {}, pair],
    ['gram-loss', { statistic: 'covariance' }, pair],
    ['sliced-wasserstein', {}, pair],
    ['histogram-loss', {}, pair],
    ['feature-distance', {}, pair],
    ['patch-loss', {}, onPixels],
    ['spectrum-loss', {}, onPixels],
    ['smoothness', {}, { features: 'x' }],
    ['formula', { formula: 'mean((a - b)^2)' }, { a: 'x', b: 'photo' }],
  ])('%s %j is highest on a planted defect', async (type, params, inputs) => {
    const document = nodes({
      photo: ['noise', { kind: 'fractal', contrast: 0.4, width: 48, height: 40, seed: 5 }],
      grain: ['noise', { width: 48, height: 40, contrast: 1 }],
      spot: [
        'mask',
        { shape: 'none', strokes: [{ radius: 0.1, erase: false, points: [0.7, 0.3] }] },
        { image: 'photo' },
      ],
      start: ['blend', {}, { base: 'photo', over: 'grain', mask: 'spot' }],
      theirs: features('photo', ['level1']),
      ours: features('x', ['level1']),
      loss: [type, params, inputs],
      solver: ['optimizer', { tile: true }, { start: 'start', loss: 'loss.loss' }],
    });
    const { calls } = await opened(document, 'follow');
    const { data, median, width } = (await calls.termGradients('loss', 'latest', 0, true)).map;
    const peak = Math.max(...data);
    const at = data.indexOf(peak);
    expect(Math.hypot((at % width) - 0.7 * 48, Math.floor(at / width) - 0.3 * 40)).toBeLessThan(5);
    expect(peak).toBeGreaterThan(1.5 * median);
  });
});
