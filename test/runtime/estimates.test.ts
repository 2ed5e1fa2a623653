import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test, vi } from 'vitest';
import { progressObserver } from '../../src/cli/progress.ts';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { estimateText } from '../../src/graph-runtime/evaluation/estimate-text.ts';
import { TimeLeft } from '../../src/graph-runtime/evaluation/time-left.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { termGradients } from '../../src/nodes/losses/term-gradients.ts';
import { secondsAt, timeSteps } from '../../src/nodes/solvers/step-timing.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { pendingRuns } from '../../src/ui/solvers/pending-runs.ts';
import { emptyHost, graph, preset, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

function open(environment = {}, onEvent = () => undefined) {
  const events = [];
  const cache = new Cache();
  const all = { host: emptyHost, cache, backend: 'test', ...environment };
  const session = new Session(registry, all, renderPreview, (event) => {
    events.push(event);
    onEvent(event);
  });
  const status = (id = 'optimizer') => events.findLast((event) => event.type === 'status' && event.id === id).status;
  return { session, cache, events, status };
}

const small = (controls = {}) => preset('gram', { size: 32, exemplarSize: 32, steps: 8, ...controls });

/** Pulls a picture towards a photo of the same size, pixel by pixel. */
const matching = (side, params = {}) =>
  graph({
    photo: ['noise', { width: side, height: side, seed: 2 }],
    start: ['noise', { width: side, height: side }],
    candidate: ['candidate'],
    loss: ['distance', {}, { candidate: 'candidate', exemplar: 'photo' }],
    optimizer: ['optimizer', { steps: 3, ...params }, { start: 'start', loss: 'loss.loss' }],
  });

test('a waiting solver is estimated after all previews, on the backend that would run it, and leaves no tensor', async () => {
  const withBackend = ({ step }, go) => go({ backend: `for ${step.node.type}`, notes: [] });
  const { session, cache, events, status } = open({ withBackend });
  const before = tf.memory().numTensors;
  await session.update(await small(), 'follow');
  expect(status()).toMatchObject({ state: 'waiting', estimate: { backend: 'for optimizer', from: 0 } });
  expect(Math.min(status().estimate.seconds, status().estimate.bytes)).toBeGreaterThan(0);
  expect(events.slice(-2).map((event) => [event.id, event.status.estimating])).toEqual([
    ['optimizer', true],
    ['optimizer', undefined],
  ]);
  expect(events.filter(({ id, type }) => id === 'optimizer' && type !== 'status')).toEqual([]);
  cache.memory.pin([]);
  cache.memory.clear();
  expect(tf.memory().numTensors).toBe(before);
});

test('one probe serves other seeds and step counts, and steps in a checkpoint are left out', async () => {
  const { session, status } = open();
  const secondsFor = async (controls) => {
    await session.update(await small(controls), 'follow');
    return status().estimate.seconds;
  };
  const [eight, twelve, twenty] = [
    await secondsFor(),
    await secondsFor({ steps: 12 }),
    await secondsFor({ steps: 20 }),
  ];
  expect(await secondsFor({ seed: 5 })).toBe(eight);
  expect((twenty - twelve) / (twelve - eight)).toBeCloseTo(2);
  await session.update(await small(), 'run');
  expect(await secondsFor({ steps: 20 })).toBeCloseTo(twelve, 9);
  expect(status().estimate.from).toBe(8);
});

test('a run that cannot fit says so while it waits', async () => {
  const { session, status } = open();
  await session.update(setParam(await small({ size: 512 }), 'optimizer', 'memory', 0.01), 'follow');
  expect(status()).toMatchObject({
    state: 'waiting',
    estimate: undefined,
    refusal: expect.stringContaining('Raise Memory'),
  });
});

test('a start picture that itself waits for Run is no obstacle, nor is a loss on pictures of equal size', async () => {
  const { session, status } = open();
  await session.update(setParam(await small(), 'start', 'width', 4096), 'initial');
  const narrow = status().estimate;
  await session.update(setParam(await small({ size: 300 }), 'start', 'width', 4096), 'initial');
  expect(status('start').state).toBe('waiting');
  expect(status().estimate.bytes).toBeGreaterThan(narrow.bytes);
  await session.update(matching(300), 'follow');
  expect(status().estimate.seconds).toBeGreaterThan(0);
});

test('a solver behind another is estimated at its own size, and what stood in for the first result is not kept', async () => {
  const chain = graph({
    start: ['noise', { width: 32, height: 32 }],
    candidate: ['candidate'],
    smooth: ['total-variation', {}, { image: 'candidate' }],
    first: ['optimizer', { steps: 3 }, { start: 'start', loss: 'smooth.loss' }],
    larger: ['resize', { width: 256, height: 256 }, { image: 'first' }],
    network: ['network'],
    made: ['features', {}, { image: 'candidate', network: 'network.network' }],
    wanted: ['features', {}, { image: 'first', network: 'network.network' }],
    gram: ['gram-loss', {}, { candidate: 'made.features', exemplar: 'wanted.features' }],
    optimizer: ['optimizer', { steps: 3, levels: 2, coarseSteps: 1 }, { start: 'larger', loss: 'gram.loss' }],
  });
  const { session, cache, status } = open();
  const before = tf.memory().numTensors;
  await session.update(chain, 'follow');
  const { estimate } = status();
  expect(estimate.seconds).toBeGreaterThan(0);
  expect(estimate.bytes).toBeGreaterThan(4 * status('first').estimate.bytes);
  expect(['larger', 'wanted'].map((id) => status(id).state)).toEqual(['waiting', 'waiting']);

  await session.update(chain, 'run');
  const fresh = open();
  await fresh.session.update(chain, 'run');
  expect(status().report.curve).toEqual(fresh.status().report.curve);
  for (const { memory } of [cache, fresh.cache]) {
    memory.pin([]);
    memory.clear();
  }
  expect(tf.memory().numTensors).toBe(before);
});

test('Stop ends a probe, and the next evaluation makes it', async () => {
  let stopping;
  const { session, status } = open({}, (event) => {
    if (event.status?.estimating) stopping ??= session.stop();
  });
  await session.update(await small(), 'follow');
  await stopping;
  expect([status().state, status().estimating, status().estimate?.seconds]).toEqual(['waiting', undefined, undefined]);
  await session.update(await small(), 'follow');
  expect(status().estimate.seconds).toBeGreaterThan(0);
});

test.for([
  ['efros-leung', { window: 5, width: 24, height: 24 }],
  ['wei-levoy', { width: 24, height: 24 }],
  ['wei-levoy', { width: 24, height: 24, search: 'tree' }],
])('%s with %j is estimated', async ([type, params]) => {
  const { session, status } = open();
  await session.update(
    graph({ photo: ['noise', { width: 32, height: 32 }], it: [type, params, { exemplar: 'photo' }] }),
    'follow',
  );
  expect(status('it').estimate).toMatchObject({ seconds: expect.any(Number), backend: 'test' });
});

test('a large run shows its picture and the time left before its first step, and the probe changes no result', async () => {
  const document = matching(300, { levels: 2, coarseSteps: 2 });
  const seen = [];
  const observer = {
    live: async (id) => void seen.push(id),
    progress: (_, progress) => seen.push(progress),
  };
  const [watched, plain] = [await run(document, { observer }), await run(document)];
  expect(seen.slice(0, 3)).toMatchObject([{ done: 0 }, 'optimizer', { done: 0, secondsLeft: expect.any(Number) }]);
  expect(
    Buffer.from(watched.values.get('optimizer').buffer).equals(Buffer.from(plain.values.get('optimizer').buffer)),
  ).toBe(true);
  for (const id of ['optimizer', 'loss']) expect(watched.statuses.get(id).notes).toEqual(plain.statuses.get(id).notes);
});

test('a short run has no probe', async () => {
  const seen = [];
  await run(await small(), { observer: { progress: (_, progress) => seen.push(progress) } });
  expect(seen[0]).toMatchObject({ done: 0, secondsLeft: undefined, estimate: { seconds: undefined } });
});

test('a probe tells the time of a large step from small ones, past warming up and sizes that fail', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const sides = [];
  const sampleAt = ({ width, height }) => {
    sides.push(width);
    if (width < 64) throw new Error('Too small.');
    return { step: (index) => void (now += 10 + (width * height) / 400 + (index === 0 ? 100 : 0)) };
  };
  const time = await timeSteps({ width: 512, height: 512 }, sampleAt, { pause: async () => undefined });
  clock.mockRestore();
  expect(sides).toEqual([32, 64, 128, 64]);
  expect(secondsAt(time, 2000 ** 2)).toBeCloseTo(10.01);
});

test('the time left starts at the estimate and moves to the measured speed, without the first step', () => {
  const [estimated, measured] = [new TimeLeft(100), new TimeLeft()];
  const after = (seconds, fraction) =>
    [estimated, measured].map((timeLeft) => (timeLeft.record(seconds, fraction), timeLeft.seconds));
  expect(after(0, 0)).toEqual([100, undefined]);
  expect(after(30, 0.01)).toEqual([expect.closeTo(99), expect.closeTo(2970)]);
  expect(after(128, 0.5)).toEqual([expect.closeTo(97, 0), expect.closeTo(100)]);
});

test('estimates are rounded, and added up over the solvers that Run would start', () => {
  const texts = [0.2, 42, 57, 700, 5000, 4e5].map((seconds) => estimateText({ seconds, bytes: seconds * 1e6 }));
  expect(texts).toEqual([
    '1 s, 1 MB',
    '40 s, 40 MB',
    '1 min, 60 MB',
    '10 min, 700 MB',
    '1.5 h, 5.0 GB',
    '5 days, 400.0 GB',
  ]);
  const waiting = (key, seconds, bytes) => ({
    status: { state: 'waiting', key, estimate: seconds && { seconds, bytes, backend: 'test', from: 0 } },
  });
  const solvers = [waiting('a', 10, 5), waiting('a', 10, 5), waiting('b', 20, 3), { status: { state: 'cached' } }];
  expect(pendingRuns(solvers)).toMatchObject({ estimate: { seconds: 30, bytes: 5 }, partial: false });
  expect(pendingRuns([...solvers, waiting('c')]).partial).toBe(true);
});

test('the command line gives the estimate once', () => {
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const { progress } = progressObserver();
  for (const seconds of [undefined, 41, 41]) {
    const estimate = { seconds, bytes: 6e8, backend: 'test', from: 7 };
    progress('solver', { done: 7, total: 9, fraction: 0.5, perSecond: 0, estimate });
  }
  const lines = write.mock.calls.flat().filter((line) => line.includes('about'));
  write.mockRestore();
  expect(lines).toEqual(['solver: about 40 s, 600 MB, from step 7 (test)\n']);
});

test('the terms of a loss on a large picture are measured on a window, which pictures of its size share', async () => {
  const { session } = open();
  const measure = async (document, id) => {
    await session.update(document, 'follow');
    const { heap } = kernels();
    const before = (heap.peak = heap.used);
    return { ...(await session.withObjective(id, 'start', termGradients)), bytes: heap.peak - before };
  };
  expect((await measure(await small(), 'combine')).window).toBeUndefined();
  const { window, terms, bytes } = await measure(await small({ size: 768 }), 'combine');
  expect([window.width < 400, terms.map(({ norm }) => norm > 0), bytes < 200e6]).toEqual([true, [true, true], true]);
  const content = graph({
    photo: ['noise', { width: 720, height: 720, seed: 2 }],
    start: ['noise', { width: 720, height: 720 }],
    candidate: ['candidate'],
    network: ['network', { model: 'wavelet' }],
    ours: ['features', {}, { image: 'candidate', network: 'network.network' }],
    theirs: ['features', {}, { image: 'photo', network: 'network.network' }],
    loss: ['distance', {}, { candidate: 'ours.features', exemplar: 'theirs.features' }],
    optimizer: ['optimizer', {}, { start: 'start', loss: 'loss.loss' }],
  });
  expect((await measure(content, 'loss')).window).toEqual(window);
});
