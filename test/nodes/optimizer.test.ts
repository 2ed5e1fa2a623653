import * as tf from '@tensorflow/tfjs-core';
import sharp from 'sharp';
import { beforeAll, expect, test, vi } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { connect, setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { editAt, graphAt } from '../../src/graph-runtime/groups/inside.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { termGradients } from '../../src/nodes/losses/term-gradients.ts';
import { exportFile, renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { learningRateFactor } from '../../src/ops/optimizers/schedules.ts';
import { emptyHost, graph, preset, run } from '../support/graphs.ts';
import { expectClose } from '../support/tensors.ts';

beforeAll(() => startBackend());

const withParams = (document, id, params) =>
  Object.entries(params).reduce((next, [name, value]) => setParam(next, id, name, value), document);
const gram = async (params, size = 24) =>
  withParams(await preset('gram', { size, exemplarSize: size, layers: ['level1', 'level2'] }), 'optimizer', params);

function open() {
  const events = [];
  const cache = new Cache();
  const session = new Session(registry, { host: emptyHost, cache, backend: 'test' }, renderPreview, (event) =>
    events.push(event),
  );
  const latest = (type, id = 'optimizer') => events.findLast((event) => event.type === type && event.id === id)?.[type];
  const result = () => session.withOutput({ node: 'result', port: 'image' }, (image) => image.pixels.data());
  const insight = (id, from, pictured) => session.withObjective(id, from, (trial) => termGradients(trial, pictured));
  return { session, cache, latest, result, insight };
}

test('a coarse level solves the same problem as a graph with everything at half the size', async () => {
  const nodes = (photo, start, radius, params) =>
    graph({
      photo: ['pattern', { width: 80, height: 64 }],
      noise: ['noise', { width: 64, height: 72 }],
      net: ['network'],
      x: ['candidate'],
      'small-photo': ['resize', { width: 40, height: 32 }, { image: 'photo' }],
      'small-noise': ['resize', { width: 32, height: 36 }, { image: 'noise' }],
      blur: ['blur', { radius }, { image: 'x' }],
      known: ['features', { layers: ['level1'] }, { image: photo, network: 'net.network' }],
      made: ['features', { layers: ['level1'] }, { image: 'blur', network: 'net.network' }],
      target: ['gram-matrix', {}, { features: 'known.features' }],
      statistic: ['gram-matrix', {}, { features: 'made.features' }],
      loss: ['distance', {}, { exemplar: 'target.features', candidate: 'statistic.features' }],
      solver: ['optimizer', { steps: 6, ...params }, { start, loss: 'loss.loss' }],
    });
  const cache = new Cache();
  await run(nodes('photo', 'noise', 1, {}), { cache, targets: ['solver'] });
  const { statuses, values } = await run(nodes('photo', 'noise', 1, { levels: 3, coarseSteps: 4 }), {
    cache,
    targets: ['solver'],
  });
  const halved = await run(nodes('small-photo', 'small-noise', 0.5, {}));
  const { report, notes } = statuses.get('solver');
  expect(report.curve.slice(0, 4)).toEqual(halved.statuses.get('solver').report.curve.slice(0, 4));
  expect([values.get('solver').length, notes]).toEqual([64 * 72 * 3, ['This size has room for 2 of the 3 levels.']]);
});

test.each([{ method: 'lbfgs' }, { method: 'adam', schedule: 'cosine', scheduleSteps: 7 }])(
  'coarse to fine with %j goes on from any step as if unbroken, and leaks nothing',
  async (params) => {
    const at = (steps) => gram({ ...params, levels: 2, coarseSteps: 3, steps }, 64);
    const before = tf.memory().numTensors;
    const unbroken = await run(await at(8));
    const cache = new Cache();
    for (const steps of [2, 3, 4, 6]) await run(await at(steps), { cache });
    const resumed = await run(await at(8), { cache });
    expect(resumed.statuses.get('optimizer').notes).toEqual(['Continued from step 6.']);
    expect(resumed.values.get('result')).toEqual(unbroken.values.get('result'));
    expect(resumed.statuses.get('optimizer').report).toEqual(unbroken.statuses.get('optimizer').report);
    cache.memory.clear();
    expect(tf.memory().numTensors).toBe(before);
  },
);

test.each([{ method: 'lbfgs' }, { method: 'adam' }, { levels: 2, coarseSteps: 3 }])(
  'held pixels stay as they start with %j, and the others move',
  async (params) => {
    const document = await gram({ steps: 6, ...params }, 64);
    document.nodes.push(...graph({ mask: ['mask', { shape: 'top' }, { image: 'start' }] }).nodes);
    const { values } = await run(
      connect(document, { node: 'mask', port: 'image' }, { node: 'optimizer', port: 'hold' }),
    );
    const [start, result, half] = [values.get('start'), values.get('result'), 32 * 64 * 3];
    expect(result.slice(0, half)).toEqual(start.slice(0, half));
    expect(result.slice(half).filter((value, i) => value === start[half + i]).length).toBeLessThan(10);
  },
);

test('a schedule sets how far Adam moves', async () => {
  const sum = graph({
    start: ['noise', { width: 4, height: 4, contrast: 0 }],
    x: ['candidate'],
    loss: ['formula', { formula: 'sum(a)' }, { a: 'x' }],
    solver: [
      'optimizer',
      { method: 'adam', steps: 8, schedule: 'stairs', scheduleSteps: 4, learningRate: 0.1 },
      { start: 'start', loss: 'loss.loss' },
    ],
  });
  expect((await run(sum)).values.get('solver')[0]).toBeCloseTo(0.5 - 0.1 * (2 + 2 * 0.3 + 4 * 0.09), 4);
  expectClose(
    [
      learningRateFactor('cosine', 5, 10),
      learningRateFactor('cosine', 99, 10),
      learningRateFactor('exponential', 10, 10),
    ],
    [0.51, 0.02, 0.1],
  );
});

test('a plateau ends the run early, and the terms of each step add up to its loss', async () => {
  const { report, notes } = (await run(await gram({ steps: 5000, plateau: 5, patience: 5 }))).statuses.get('optimizer');
  expect(notes).toEqual([`Stopped after ${report.evaluations} steps: the loss has levelled off.`]);
  expect(report.curve.at(-1) / report.curve.at(-6)).toBeGreaterThan(0.95);
  expect(report.curve.at(-2) / report.curve.at(-7)).toBeLessThan(0.95);
  expect(report.terms.map(({ name }) => name)).toEqual(['Gram', 'Total variation']);
  expectClose(
    report.curve.map((_, i) => report.terms[0].values[i] + report.terms[1].values[i]),
    report.curve,
  );
});

test('L-BFGS says that a random loss does not suit it', async () => {
  const document = withParams(
    await preset('sliced-wasserstein', { size: 16, exemplarSize: 16, steps: 3 }),
    'optimizer',
    { method: 'lbfgs' },
  );
  expect((await run(setParam(document, 'network', 'model', 'wavelet'))).statuses.get('optimizer').notes).toEqual([
    expect.stringContaining('Use Adam'),
  ]);
});

test('single steps end where a run would, and the timeline goes from the start to the result', async () => {
  const { session, latest, result } = open();
  const document = await gram({ steps: 3 });
  for (const done of [1, 2]) {
    await session.update(document, { step: 'optimizer' });
    expect([latest('status').state, latest('progress').done]).toEqual(['stopped', done]);
  }
  await session.update(document, { step: 'optimizer' });
  expect(await result()).toEqual((await run(document)).values.get('result'));
  const frame = async (part) => (await session.view('optimizer', { large: true, port: 'timeline', part })).picture;
  expect([await frame('0'), await frame('3')]).toEqual([
    latest('preview', 'start').picture,
    latest('preview', 'result').picture,
  ]);
  const { bytes } = await session.withOutput({ node: 'optimizer', port: 'timeline' }, (timeline) =>
    exportFile('frames', timeline),
  );
  expect(await sharp(bytes).metadata()).toMatchObject({ format: 'gif', pages: 4, width: 24 });
});

test.each(['lbfgs', 'adam'])(
  'with %s, weights changed twice on the way are recorded, and the saved document makes the same picture',
  async (method) => {
    const { session, latest, result } = open();
    let document = await gram({ method, steps: 100_000 });
    const steps = [];
    for (const change of [{ weight2: 3 }, { mute1: true, weight2: 0.001 }]) {
      void session.update(document, 'run');
      await vi.waitFor(() => expect(latest('progress')?.done).toBeGreaterThan((steps.at(-1) ?? 0) + 1), {
        timeout: 60_000,
      });
      document = withParams(document, 'combine', change);
      await session.update(document, 'follow');
      const carried = await session.continueRun('optimizer', document);
      steps.push(carried.step);
      document = carried.document;
    }
    document = setParam(document, 'optimizer', 'steps', steps[1] + 4);
    await session.update(document, 'run');
    expect(latest('status').notes).toEqual([`Continued from step ${steps[1]}.`]);
    const { earlier } = document.nodes.find(({ id }) => id === 'combine').params;
    expect(earlier.map(({ until, params }) => [until, params.weight2])).toEqual([
      [steps[0], 0.05],
      [steps[1], 3],
    ]);
    expect(await result()).toEqual(
      (await run((await loadDocument(saveDocument(document))).document)).values.get('result'),
    );
  },
);

test('a finished run is carried on with more steps, but not after a change to anything but weights', async () => {
  const { session } = open();
  const document = await gram({ steps: 4 });
  await session.update(document, 'run');
  const reweighted = setParam(document, 'combine', 'weight2', 1);
  expect(
    (await session.continueRun('optimizer', reweighted)).document.nodes.find(({ id }) => id === 'optimizer').params
      .steps,
  ).toBe(6);
  expect(await session.continueRun('optimizer', document)).toBeUndefined();
  expect(await session.continueRun('optimizer', setParam(reweighted, 'start', 'seed', 2))).toBeUndefined();
});

test('a change of weights inside a group is recorded there, and leaves other uses of the group alone', async () => {
  const { session, latest, result } = open();
  const grouped = makeGroup(await gram({ steps: 4 }), new Set(['combine', 'optimizer']), registry);
  const instance = grouped.graph.nodes.find(({ id }) => id === grouped.id);
  const document = { ...grouped.graph, nodes: [...grouped.graph.nodes, { ...instance, id: 'twin', inputs: {} }] };
  const solver = `${grouped.id}/optimizer`;
  await session.update(document, 'run');
  const reweighted = editAt(document, [grouped.id], (inside) => setParam(inside, 'combine', 'weight2', 1));
  const continued = (await session.continueRun(solver, reweighted)).document;
  await session.update(continued, 'run');
  expect(latest('status', solver)).toMatchObject({ notes: ['Continued from step 4.'], report: { evaluations: 6 } });
  expect(graphAt(continued, ['twin']).nodes).toEqual(graphAt(reweighted, ['twin']).nodes);
  expect(await result()).toEqual(
    (await run((await loadDocument(saveDocument(continued))).document)).values.get('result'),
  );
});

test('a damaged record of weights is an error on its node', async () => {
  const document = setParam(await gram({}), 'combine', 'earlier', [{ until: 3, params: { weight1: 'much' } }]);
  expect((await run(document)).message('combine')).toContain('"earlier" must be');
});

test("each term's gradient is measured before, during and after a run, and follows its weight", async () => {
  const before = tf.memory().numTensors;
  const { session, cache, latest, insight } = open();
  const document = await gram({ method: 'adam', steps: 100_000 });
  await session.update(document, 'follow');
  const first = await insight('combine', 'latest');
  expect(first).toMatchObject({
    atStart: true,
    terms: [
      { name: 'Gram', row: 1 },
      { name: 'Total variation', row: 2 },
    ],
  });
  expect((await insight('gram', 'latest', 1)).picture).toMatchObject({ width: 24, height: 24 });

  const running = session.update(setParam(document, 'combine', 'weight2', 0.5), 'run');
  await vi.waitFor(() => expect(latest('progress')?.done).toBeGreaterThan(2), { timeout: 60_000 });
  expect((await insight('combine', 'latest')).atStart).toBe(false);
  const { terms } = await insight('combine', 'start');
  expectClose(
    terms.map(({ norm }, i) => norm / first.terms[i].norm),
    [1, 10],
  );
  await Promise.all([session.stop(), running]);
  expect((await insight('combine', 'latest')).terms[0].value).toBeLessThan(first.terms[0].value);
  cache.memory.clear();
  expect(tf.memory().numTensors).toBe(before);
});
