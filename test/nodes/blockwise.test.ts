import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { defineNode } from '../../src/graph-runtime/node-api/define.ts';
import { registry as builtIn } from '../../src/nodes/catalog/registry.ts';
import { BlockGradient } from '../../src/nodes/solvers/blockwise/block-gradient.ts';
import { LossGraph } from '../../src/nodes/solvers/blockwise/loss-graph.ts';
import { splitLoss } from '../../src/nodes/solvers/blockwise/split-loss.ts';
import { levelStarts } from '../../src/nodes/solvers/level-steps.ts';
import { image } from '../../src/nodes/wire-types/image/index.ts';
import { objective } from '../../src/nodes/wire-types/loss.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { areaOf, chooseBlocks, smallestBlock, spansOf } from '../../src/ops/blocks/layout.ts';
import { sizeOfImage } from '../../src/ops/image/tensors.ts';
import { Vectors } from '../../src/ops/optimizers/vectors.ts';
import { WholeGradient } from '../../src/ops/optimizers/whole-gradient.ts';
import { emptyHost, fakeStore, graph, run } from '../support/graphs.ts';
import { holds, norm, upTo } from '../support/tensors.ts';
import { randomWeights, weightsHost } from '../support/weights.ts';

beforeAll(() => startBackend());

const fractal = (width, height, seed) => ['noise', { kind: 'fractal', contrast: 1, width, height, seed }];

/** The loss and gradient of the node `loss` at the picture `start`: whole, and in `counts` blocks down and across. */
async function bothWays(nodes, { tiles = true, counts = [2, 2], host = emptyHost } = {}) {
  let found;
  const compare = defineNode({
    id: 'both-ways',
    version: 1,
    title: 'Both ways',
    summary: '',
    inputs: { start: image(), loss: objective() },
    params: {},
    outputs: { image: image() },
    role: 'solver',
    rescales: true,
    async run({ start, loss }) {
      const lossGraph = new LossGraph(loss, sizeOfImage(start), tiles);
      const split = splitLoss(lossGraph, 1);
      const blocksOf = ({ pictures: [{ size }] }) =>
        spansOf(size.height, counts[0], split.margins).flatMap((rows) =>
          spansOf(size.width, counts[1], split.margins).map((columns) => ({ rows, columns })),
        );
      const blocks = new Map([...split.constant, ...split.varying].map((sweep) => [sweep, blocksOf(sweep)]));
      const unsplit = split.unsplit.length > 0 ? [{ zoom: 1, nodes: split.unsplit }] : [];
      const at = (pixels, step) => loss.evaluate({ pixels, tiles }, step);
      const ways = [
        new WholeGradient({ at, segmentAt: () => undefined }, start.pixels.shape),
        new BlockGradient(lossGraph, { zoom: 1, split, blocks, unsplit }, async () => {}),
      ];
      const vectors = new Vectors(start.pixels.size, { low: 0, high: 1 });
      const [pixels, gradient] = [vectors.create(start.pixels.dataSync()), vectors.create()];
      const results = [];
      for (const way of ways) {
        results.push({ ...(await way.evaluate(pixels, gradient, 3)), gradient: gradient.slice() });
        way.dispose();
      }
      vectors.dispose();
      const largest = Math.max(...split.varying.flatMap((sweep) => blocks.get(sweep).map(areaOf)));
      found = { whole: results[0], inBlocks: results[1], split, share: (3 * largest) / start.pixels.size };
      return { image: start };
    },
  });
  const document = graph({
    x: ['candidate'],
    ...nodes,
    result: ['both-ways', {}, { start: 'start', loss: 'loss.loss' }],
  });
  const registry = new Map([...builtIn, [compare.id, compare]]);
  const { statuses } = await run(document, { registry, host, targets: ['result'] });
  expect([...statuses.values()].flatMap(({ failure }) => failure?.message ?? [])).toEqual([]);
  return found;
}

function expectEqualWays({ whole, inBlocks, share }) {
  expect(share).toBeLessThan(1);
  expect(inBlocks.terms.map(({ name }) => name)).toEqual(whole.terms.map(({ name }) => name));
  whole.terms.forEach(({ value }, i) => expect(Math.abs(inBlocks.terms[i].value / value - 1)).toBeLessThan(1e-3));
  expect(Math.abs(inBlocks.loss / whole.loss - 1)).toBeLessThan(1e-3);
  expect(norm(whole.gradient)).toBeGreaterThan(0);
  expect(norm(inBlocks.gradient.map((value, i) => value - whole.gradient[i])) / norm(whole.gradient)).toBeLessThan(
    1e-3,
  );
}

const seen = (network, layers, [width, height], [otherWidth, otherHeight] = [height, width]) => ({
  start: fractal(width, height, 1),
  photo: fractal(otherWidth, otherHeight, 2),
  exemplar: ['crop', { width: otherWidth - 1, height: otherHeight - 1 }, { image: 'photo' }],
  network: ['network', network],
  ours: ['features', { layers }, { image: 'x', network: 'network.network' }],
  theirs: ['features', { layers }, { image: 'exemplar', network: 'network.network' }],
});
const pair = { candidate: 'ours.features', exemplar: 'theirs.features' };
const gram = { loss: ['gram-loss', {}, pair] };

describe.each([true, false, 'x'])('with tiling %s, the loss and gradient in blocks equal the whole ones', (tiles) => {
  test.each([
    [
      [384, 40],
      [1, 3],
    ],
    [
      [37, 363],
      [2, 1],
    ],
  ])('for all five levels of the built-in network at %j px', async (size, counts) => {
    expectEqualWays(await bothWays({ ...seen({}, [], size, size), ...gram }, { tiles, counts }));
  });

  test.each([{}, { pooling: 'max', padding: 'zero' }])('for VGG with %j', async (network) => {
    const nodes = { ...seen({ model: 'vgg19', ...network }, ['relu1_1', 'relu2_2', 'relu3_1'], [67, 62]), ...gram };
    const host = weightsHost('vgg19', randomWeights('vgg19', 'relu3_1'));
    expectEqualWays(await bothWays(nodes, { tiles, host }));
  });
});

test.each([
  ['vgg19', 'relu5_1', [357, 16]],
  ['googlenet', 'inception_3b', [232, 16]],
])('the margins suffice for %s down to %s', async (model, layer, size) => {
  const host = weightsHost(model, randomWeights(model, layer));
  expectEqualWays(await bothWays({ ...seen({ model }, [layer], size, [18, 18]), ...gram }, { host, counts: [1, 3] }));
});

describe('any loss made of sums over positions is the same in blocks', () => {
  const shallow = seen({}, ['level1', 'level2'], [70, 61]);
  const alike = { ...shallow, exemplar: fractal(70, 61, 2) };
  const formula = (text, nodes = shallow) => ({
    ...nodes,
    loss: ['formula', { formula: text }, { a: 'ours.features', b: 'theirs.features' }],
  });
  const statistic = (type, params, metric) => ({
    ...shallow,
    a: [type, params, { features: 'ours.features' }],
    b: [type, params, { features: 'theirs.features' }],
    loss: ['distance', { metric }, { candidate: 'a.features', exemplar: 'b.features' }],
  });
  const through = (type, params, more = {}) => ({
    ...shallow,
    ...gram,
    changed: [type, params, { image: 'x', ...more }],
    ours: ['features', shallow.ours[1], { image: 'changed', network: 'network.network' }],
  });
  const onPyramid = (picture) => [
    'features',
    { layers: ['level1'] },
    { image: `${picture}.features`, network: 'network.network' },
  ];
  const cases = {
    covariance: { ...shallow, loss: ['gram-loss', { statistic: 'covariance' }, pair] },
    content: { ...alike, loss: ['feature-distance', {}, pair] },
    'cosine distance of maps': { ...alike, loss: ['distance', { metric: 'cosine' }, pair] },
    'distance of means': statistic('mean', {}, 'l1'),
    'distance of histograms': statistic('histogram', { bins: 8 }, 'l2'),
    activation: {
      ...shallow,
      loss: ['activation-loss', {}, { features: 'ours.features', reference: 'theirs.features' }],
    },
    range: { ...shallow, loss: ['range-loss', { high: 0.1 }, { features: 'ours.features' }] },
    smoothness: { ...shallow, loss: ['smoothness', {}, { features: 'ours.features' }] },
    'open total variation': { ...shallow, loss: ['total-variation', { form: 'l2', edges: 'open' }, { image: 'x' }] },
    'wrapped total variation': { ...shallow, loss: ['total-variation', { edges: 'wrap' }, { image: 'x' }] },
    'sums three deep': formula(
      'sum((means(((a - means(a)) / sqrt(variances(a) + 0.01))^3) - means((b - means(b))^3))^2)',
    ),
    'named axes in a formula': formula(`d = std(a, positions) - std(b, positions)
      moments: mean(d^2) + mean(standardize(a)^3 * max(softmax(a), channels))
      pairs: sum((gram(a, shift(a, 3, -2)) - gram(b))^2) + max(diag(gram(a)))
      mixed: mean(cosine(a, a @ gram(b))) + norm(histogram(a, 4, 0, 0.2))`),
    'filters in a formula': formula('(mean(abs(dx(blur(a, 1 + 1)))) - mean(abs(dy(b))))^2'),
    "a sum over the exemplar's positions that varies": formula('mean((b - means(a))^2) + mean(a^2)'),
    jitter: through('jitter', { reach: 3 }),
    blur: through('blur', { radius: 1.5 }),
    'a mask': {
      ...seen({}, ['level1', 'level2'], [72, 60]),
      mask: fractal(72, 60, 3),
      masked: ['apply-mask', {}, { features: 'ours.features', mask: 'mask' }],
      loss: ['gram-loss', {}, { ...pair, candidate: 'masked.features' }],
    },
    'a network on a pyramid': {
      ...seen({}, [], [150, 20]),
      ...gram,
      bands: ['pyramid', { levels: 3, kind: 'laplacian' }, { image: 'x' }],
      otherBands: ['pyramid', { levels: 3, kind: 'laplacian' }, { image: 'exemplar' }],
      ours: onPyramid('bands'),
      theirs: onPyramid('otherBands'),
    },
  };
  test.each(Object.keys(cases))('%s', async (name) => {
    const found = await bothWays(cases[name], { tiles: false, counts: [2, 3] });
    expect(found.split.unsplit).toEqual([]);
    expectEqualWays(found);
  });

  test('terms that need the whole picture join those in blocks, also through a formula', async () => {
    const found = await bothWays({
      ...shallow,
      gram: gram.loss,
      sorted: ['histogram-loss', {}, pair],
      spectrum: ['spectrum-loss', {}, { candidate: 'x', exemplar: 'exemplar' }],
      diversity: ['feature-distance', { purpose: 'diversity' }, pair],
      product: ['formula', { formula: 'sqrt(a) * b' }, { a: 'gram.loss', b: 'sorted.loss' }],
      loss: ['combine', {}, { term1: 'product.loss', term2: 'spectrum.loss', term3: 'diversity.loss' }],
    });
    expect(found.split.unsplit.map(({ id }) => id).sort()).toEqual(['diversity', 'sorted', 'spectrum']);
    expectEqualWays(found);
  });
});

test('blocks keep within their limit, and their own parts cover the picture once', () => {
  holds(
    60,
    [upTo(3000, 8), upTo(3000, 8), upTo(100, 0), fc.constantFrom(1, 2, 16), upTo(30)],
    (width, height, margin, stride, room) => {
      const margins = { margin, stride };
      const limit = room * smallestBlock({ width, height }, margins);
      const blocks = chooseBlocks({ width, height }, margins, limit);
      const own = ({ inner: [start, end], length }) => Math.min(end, length) - start;
      expect(blocks.every((block) => areaOf(block) <= limit)).toBe(true);
      expect(blocks.reduce((sum, { rows, columns }) => sum + own(rows) * own(columns), 0)).toBe(width * height);
    },
  );
});

describe('the Optimizer within a limit of memory', () => {
  const document = (params, more = {}) =>
    graph({
      x: ['candidate'],
      ...seen({}, ['level1', 'level2'], [176, 160]),
      ...gram,
      ...more,
      optimizer: ['optimizer', { steps: 4, ...params }, { start: 'start', loss: 'loss.loss' }],
    });
  const solved = async (params, more, options = {}) => {
    const { statuses, values, message } = await run(document(params, more), { targets: ['optimizer'], ...options });
    return { statuses, message: message('optimizer'), ...statuses.get('optimizer'), pixels: values.get('optimizer') };
  };

  test('follows the same curve as without one, says what it did, and continues exactly', async () => {
    const [whole, limited] = [await solved({}), await solved({ memory: 0.025 })];
    expect(whole.notes).toEqual([]);
    expect(limited.notes.join(' ')).toMatch(/L-BFGS remembers \d+ of its usual 20.*computed in \d+ blocks/);
    limited.report.curve.forEach((loss, i) => expect(loss / whole.report.curve[i]).toBeCloseTo(1, 2));
    const cache = new Cache({ store: fakeStore() });
    await solved({ memory: 0.025, steps: 2 }, {}, { cache });
    const continued = await solved({ memory: 0.025 }, {}, { cache });
    expect(continued.notes).toContain('Continued from step 2.');
    expect(continued.pixels).toEqual(limited.pixels);
  });

  test('continues from the picture alone where its state is too large to save', async () => {
    const cache = new Cache();
    const first = await solved({ memory: 0.014, steps: 2 }, {}, { cache });
    const { notes, report } = await solved({ memory: 0.014 }, {}, { cache });
    expect(notes.join(' ')).toMatch(/holds only the picture.*Continued from step 2/);
    expect(report.curve[2] / first.report.loss).toBeCloseTo(1, 2);
    expect(report.loss).toBeLessThan(first.report.loss);
  });

  test('says on each term that cannot be split where it runs', async () => {
    const { statuses, notes, report } = await solved(
      { memory: 0.03 },
      {
        gram: gram.loss,
        sorted: ['histogram-loss', {}, pair],
        loss: ['combine', {}, { term1: 'gram.loss', term2: 'sorted.loss' }],
      },
    );
    expect(statuses.get('sorted').notes.join()).toMatch(/cannot be split.*on a coarser level, at (88×80|44×40) px/);
    expect(notes.join()).toMatch(/Histogram loss cannot be split/);
    expect(report.loss).toBeLessThan(report.curve[0]);
  });

  test('can be stopped within a step, and shows the nodes on a window', async () => {
    const controller = new AbortController();
    const shown = new Map();
    const live = async (_, values) => void values.forEach((outputs, id) => shown.set(id, outputs));
    await solved({ memory: 0.025, steps: 1 }, {}, { observer: { live } });
    expect([...shown.keys()]).toEqual(expect.arrayContaining(['optimizer', 'ours', 'theirs', 'loss']));
    const progress = () => controller.abort();
    const stopped = await solved(
      { memory: 0.025, steps: 1 },
      {},
      { signal: controller.signal, observer: { progress } },
    );
    expect(stopped.state).toBe('stopped');
  });

  test('names the memory that it would need', async () => {
    const { message } = await solved({ memory: 0.01 }, { start: ['noise', { width: 600, height: 600 }] });
    expect(message).toMatch(
      /^Even in blocks, 600×600 px needs about \d+ MB of memory, and 10 MB is available. Raise Memory/,
    );
  });

  test("leaves a large exemplar's features to the solver, unless something else reads them", async () => {
    const large = {
      photo: ['noise', { width: 900, height: 600 }],
      exemplar: ['crop', { width: 900, height: 599 }, { image: 'photo' }],
    };
    const [whole, limited] = [await solved({ steps: 1 }, large), await solved({ steps: 1, memory: 0.2 }, large)];
    expect(whole.statuses.get('theirs')).toMatchObject({ state: 'deferred', notes: [expect.stringMatching(/large/)] });
    expect(limited.notes.join()).toMatch(/exemplar's statistics are computed in \d+ blocks/);
    expect(limited.report.loss / whole.report.loss).toBeCloseTo(1, 3);
    const read = await run(document({ steps: 1 }, { ...large, mean: ['mean', {}, { features: 'theirs.features' }] }), {
      targets: ['mean', 'loss'],
    });
    expect(read.inState('computed')).toEqual(expect.arrayContaining(['theirs', 'mean']));
  });
});

describe('steps per level', () => {
  const starts = (levelSteps, levels, steps = 100) =>
    levelStarts({ steps, levels, coarseSteps: 50, levelSteps }, levels);

  test('are counts or shares, from the coarsest level on', () => {
    expect(starts('', 3)).toEqual([100, 50, 0]);
    expect(starts('200, 60 30', 3)).toEqual([260, 200, 0]);
    expect(starts('200 60 0 0', 4)).toEqual([Infinity, Infinity, 200, 0]);
    expect(starts('200 60 0 0', 3)).toEqual([Infinity, Infinity, 0]);
    expect(starts('70% 20 % 10%', 3, 50)).toEqual([45, 35, 0]);
  });

  test('of levels that have no room go to the full size, and a short run still ends at the full size', () => {
    expect(starts('200 60 30', 2)).toEqual([200, 0]);
    expect(starts('90% 9% 1%', 3, 5)).toEqual([4, 3, 0]);
    expect(starts('90% 9% 1%', 3, 1)).toEqual([0, 0, 0]);
  });

  test.each(['200 sixty', '50% 20', '0 10', '0', '1.5', '1 1 1 1 1 1 1 1 1'])('refuse "%s"', (text) => {
    expect(() => starts(text, 2)).toThrow(/^Steps per level/);
  });

  test('as shares, make a longer run start again', async () => {
    const cache = new Cache();
    const solved = async (steps) => {
      const nodes = { x: ['candidate'], ...seen({}, ['level1'], [64, 64]), ...gram };
      const optimizer = ['optimizer', { steps, levelSteps: '50% 50%' }, { start: 'start', loss: 'loss.loss' }];
      return (await run(graph({ ...nodes, optimizer }), { cache })).statuses.get('optimizer');
    };
    await solved(4);
    expect((await solved(8)).notes).toEqual([]);
  });
});
