import { beforeAll, describe, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { fakeStore, graph, preset, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const SIDE = 32;
const wavelets = (image) => ['features', { layers: ['level1', 'level2'] }, { image, network: 'network.network' }];
const TRIPLETS = { exemplar: 'theirs', candidate: 'ours' };
const FEATURES = { exemplar: 'theirFeatures.features', candidate: 'ourFeatures.features' };
const fractal = (seed, side = SIDE) => ['noise', { kind: 'fractal', contrast: 1, width: side, height: side, seed }];

/** The exemplar has colour, normals, a height, a roughness that equals the height, and a flat metalness. */
const material = (optimizer = {}, changes = {}, side = SIDE) =>
  graph({
    colour: fractal(1, side),
    relief: fractal(2, side),
    normals: ['normal-map', { depth: 2 }, { image: 'relief' }],
    flat: ['noise', { contrast: 0, width: side, height: side }],
    exemplar: [
      'join-maps',
      {},
      { image: 'colour', normal: 'normals', height: 'relief', roughness: 'relief', metalness: 'flat' },
    ],
    x: ['candidate'],
    network: ['network'],
    theirs: ['random-triplet', {}, { exemplar: 'exemplar' }],
    ours: ['random-triplet', {}, { exemplar: 'exemplar', candidate: 'x' }],
    theirFeatures: wavelets('theirs'),
    ourFeatures: wavelets('ours'),
    loss: ['gram-loss', {}, FEATURES],
    start: ['material-noise', { width: side, height: side }, { image: 'exemplar' }],
    result: [
      'optimizer',
      { method: 'adam', channels: 'all', steps: 6, ...optimizer },
      { start: 'start', loss: 'loss.loss' },
    ],
    ...changes,
  });
const CHANNELS = { normal: 3, height: 6, roughness: 7, metalness: 8, all: 9 };

async function solve(document, options = {}) {
  const { statuses, values } = await run(document, { targets: ['result'], ...options });
  const failure = [...statuses.values()].find((status) => status.failure)?.failure.message;
  const { report, notes } = statuses.get('result') ?? {};
  return { failure, notes, curve: report?.curve, pixels: values.get('result') };
}
const channel = (pixels, index, count = CHANNELS.all) => [...pixels].filter((_, i) => i % count === index);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
function correlation(a, b) {
  const [x, y] = [a, b].map((values) => ((centre) => values.map((value) => value - centre))(mean(values)));
  const product = (u, v) => mean(u.map((value, i) => value * v[i]));
  return product(x, y) / Math.sqrt(product(x, x) * product(y, y));
}
const still = (start, more) => [
  'optimizer',
  { method: 'adam', channels: 'all', steps: 5, learningRate: 1e-6, ...more },
  { start, loss: 'loss.loss' },
];

describe.each([
  ['gram-loss', { statistic: 'covariance' }, FEATURES],
  ['sliced-wasserstein', { directions: 4 }, FEATURES],
  ['histogram-loss', {}, TRIPLETS],
  ['spectrum-loss', {}, TRIPLETS],
  ['formula', {}, { a: 'ours', b: 'theirs' }],
])('with %s', (...loss) => {
  test("the exemplar matches itself at every step, so its side follows each step's draw", async () => {
    const own = await solve(material({}, { loss, result: still('exemplar') }));
    const other = await solve(
      material({}, { loss, start: ['blur', {}, { image: 'exemplar' }], result: still('start') }),
    );
    expect(Math.max(...own.curve)).toBeLessThan(1e-3 * Math.min(...other.curve));
    expect(Math.max(...other.curve) / Math.min(...other.curve)).toBeGreaterThan(1.01);
  });
});

test('triplets bring unrelated maps into line, and leave a flat map flat and the normals of unit length', async () => {
  const changes = {
    apart: fractal(3),
    start: ['join-maps', {}, { image: 'exemplar', roughness: 'apart' }],
    loss: ['gram-loss', { statistic: 'covariance' }, TRIPLETS],
  };
  const [before, { pixels }] = [
    await solve(material({ steps: 1 }, changes)),
    await solve(material({ steps: 120, learningRate: 0.01 }, changes)),
  ];
  const alignment = (values) => correlation(channel(values, CHANNELS.height), channel(values, CHANNELS.roughness));
  expect(alignment(before.pixels)).toBeLessThan(0.5);
  expect(alignment(pixels)).toBeGreaterThan(0.85);
  expect(new Set(channel(pixels, CHANNELS.metalness)).size).toBe(1);
  const [x, y, z] = [0, 1, 2].map((axis) => channel(pixels, CHANNELS.normal + axis).map((value) => 2 * value - 1));
  expect(Math.max(...x.map((_, i) => Math.abs(Math.hypot(x[i], y[i], z[i]) - 1)))).toBeLessThan(1e-5);
});

test('a stopped and resumed run equals an unbroken one, from coarse to fine and with held pixels', async () => {
  const settings = { method: 'adam', channels: 'all', steps: 6, levels: 2, coarseSteps: 2 };
  const changes = {
    mask: ['mask', {}, { image: 'colour' }],
    result: ['optimizer', settings, { start: 'start', loss: 'loss.loss', hold: 'mask' }],
  };
  const cache = new Cache({ store: fakeStore() });
  const shorter = { ...changes, result: changes.result.with(1, { ...settings, steps: 3 }) };
  await solve(material({}, shorter, 64), { cache });
  const [resumed, unbroken] = [
    await solve(material({}, changes, 64), { cache }),
    await solve(material({}, changes, 64)),
  ];
  cache.memory.clear();
  expect(resumed.notes).toContain('Continued from step 3.');
  expect(resumed.curve).toEqual(unbroken.curve);
  expect(Buffer.from(resumed.pixels.buffer).equals(Buffer.from(unbroken.pixels.buffer))).toBe(true);
});

test('in blocks, the losses of all steps are those of the whole picture', async () => {
  const changes = {
    gram: ['gram-loss', {}, FEATURES],
    maps: ['map-correlation', { levels: 2 }, { exemplar: 'exemplar', candidate: 'x' }],
    loss: ['combine', {}, { term1: 'gram.loss', term2: 'maps.loss' }],
  };
  const [whole, inBlocks] = [
    await solve(material({ steps: 3 }, changes, 96)),
    await solve(material({ steps: 3, memory: 0.02 }, changes, 96)),
  ];
  expect(inBlocks.failure).toBeUndefined();
  expect(inBlocks.notes.join()).toMatch(/blocks/);
  inBlocks.curve.forEach((loss, step) => expect(loss / whole.curve[step]).toBeCloseTo(1, 2));
});

test('L-BFGS is told that the loss is random', async () =>
  expect((await solve(material({ method: 'lbfgs', steps: 2 }))).notes.join()).toMatch(/misleads L-BFGS/));

test('by default the Optimizer still takes only the colour of its start', async () => {
  const { pixels, notes } = await solve(
    material({ channels: 'colour', steps: 1 }, { loss: ['total-variation', {}, { image: 'x' }] }),
  );
  expect([pixels.length, notes]).toEqual([3 * SIDE * SIDE, ['Of "Start", only the colour is used.']]);
});

test.each([
  [{ channels: 'colour' }, {}, /set its Channels to All/],
  [{}, { theirs: ['random-triplet', { seed: 2 }, { exemplar: 'exemplar' }] }, /draw different channels/],
  [{}, { theirFeatures: wavelets('exemplar') }, /a picture that stays the same/],
  [{}, { soft: ['blur', {}, { image: 'theirs' }], theirFeatures: wavelets('soft') }, /put any image nodes before it/],
  [{}, { ourFeatures: wavelets('x') }, /Wire Candidate through a Random triplet too/],
])('sides that would not draw alike are refused: %j %j', async (optimizer, changes, message) =>
  expect((await solve(material(optimizer, changes))).failure).toMatch(message),
);

test("the preset's normals follow the slope of its height as the exemplar's do, across the borders too", async () => {
  const document = await preset('material-loss', { size: 40, exemplarSize: 48, steps: 12 });
  const found = {};
  const onResult = (id, { image }) => {
    if (id !== 'exemplar' && id !== 'result') return;
    const [, , width, count] = image.pixels.shape;
    const of = (name) =>
      channel(
        image.pixels.dataSync(),
        image.channels.findIndex((other) => other.name === name),
        count,
      );
    const heights = of('height');
    const at = (i, shift) => heights[i - (i % width) + ((i + shift + width) % width)];
    found[id] = {
      tiles: image.tiles,
      slope: correlation(
        heights.map((_, i) => at(i, -1) - at(i, 1)),
        of('normal.X'),
      ),
    };
  };
  await run(document, { targets: ['exemplar', 'result'], onResult });
  expect(found.exemplar.slope).toBeGreaterThan(0.7);
  expect(found.result.slope).toBeGreaterThan(0.9 * found.exemplar.slope);
  expect(found.result.tiles).toBe(true);
});
