import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, fakeStore, graph, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const SIDE = 96;
const IMAGE_BYTES = SIDE * SIDE * 12;

const blurs = (count, side = SIDE) =>
  graph({
    b0: ['noise', { width: side, height: side }],
    ...Object.fromEntries(
      Array.from({ length: count }, (_, i) => [`b${i + 1}`, ['blur', { radius: 0.5 }, { image: `b${i}` }]]),
    ),
    result: ['output', {}, { image: `b${count}` }],
  });

/** Samples the bytes in tensors, above those at its creation. */
function meter() {
  const before = tf.memory().numBytes;
  const samples = [];
  return { sample: () => void samples.push(tf.memory().numBytes - before), peak: () => Math.max(...samples) };
}

const sessionOn = (cache, emit = () => {}) =>
  new Session(registry, { host: emptyHost, cache, backend: 'test' }, renderPreview, emit);

test('a run holds a value only until its last reader has run', async () => {
  const { sample, peak } = meter();
  const { inState } = await run(blurs(80), {
    cache: new Cache({ memoryBudget: 0 }),
    targets: ['result'],
    observer: { status: sample },
  });
  expect(inState('computed')).toHaveLength(82);
  expect(peak()).toBeLessThanOrEqual(2 * IMAGE_BYTES);
});

test('in the editor, a long chain and many branches stay within the budget, also when they come from the store', async () => {
  const document = blurs(40);
  for (let i = 1; i <= 20; i++)
    document.nodes.push(
      ...graph({ [`a${i}`]: ['blur', { radius: i / 8 }, { image: 'b0' }], [`c${i}`]: ['blur', {}, { image: `a${i}` }] })
        .nodes,
    );
  const store = fakeStore();
  for (const state of ['computed', 'cached']) {
    const { sample, peak } = meter();
    const cache = new Cache({ store, memoryBudget: 4 * IMAGE_BYTES });
    const states = new Map();
    await sessionOn(cache, ({ id, status }) => (sample(), status && states.set(id, status.state))).update(
      document,
      'follow',
    );
    expect(['b40', 'c20'].map((id) => states.get(id))).toEqual([state, state]);
    expect(peak()).toBeLessThanOrEqual(8 * IMAGE_BYTES);
    cache.memory.clear();
  }
});

test('a reader loads only the port that it is wired to', async () => {
  const store = fakeStore();
  const nodes = (radius) =>
    graph({
      a: ['noise', { width: SIDE, height: SIDE }],
      split: ['periodic-part', {}, { image: 'a' }],
      b: ['blur', { radius }, { image: 'split.smooth' }],
    });
  await run(nodes(1), { cache: new Cache({ store, memoryBudget: 0 }) });
  store.reads.length = 0;
  const { plan, inState } = await run(nodes(2), {
    cache: new Cache({ store, memoryBudget: 0 }),
    targets: ['b'],
    observer: { ports: () => [] },
  });
  const { key } = plan.steps.get('split');
  expect([inState('cached'), inState('computed')]).toEqual([['split'], ['b']]);
  expect(store.reads.filter((read) => read.startsWith(`${key}-`))).toEqual([`${key}-smooth`]);
});

test('an output that was evicted is computed again from the nearest one that was not', async () => {
  const store = fakeStore();
  const { plan } = await run(blurs(5), { cache: new Cache({ store, memoryBudget: 0 }) });
  for (const id of ['b3', 'b4']) store.entries.delete(`${plan.steps.get(id).key}-image`);
  const edited = setParam(blurs(5), 'b5', 'radius', 2);
  const again = await run(edited, {
    cache: new Cache({ store, memoryBudget: 0 }),
    targets: ['result'],
    observer: { ports: ({ node }) => (node.id === 'result' ? ['image'] : []) },
  });
  expect([again.inState('cached'), again.inState('computed')]).toEqual([['b2'], ['b3', 'b4', 'b5', 'result']]);
  expect(again.values.get('result')).toEqual((await run(edited)).values.get('result'));
});

test('an edit elsewhere loads nothing of a chain whose previews the editor has', async () => {
  const store = fakeStore();
  const session = sessionOn(new Cache({ store, memoryBudget: 0 }));
  await session.update(blurs(10), 'follow');
  store.reads.length = 0;
  await session.update(setParam(blurs(10), 'b10', 'radius', 2), 'follow');
  expect(store.reads.filter((key) => key.endsWith('-image'))).toHaveLength(1);
});

test('whatever the budget, the output stays in memory and any other node can still be viewed', async () => {
  const cache = new Cache({ memoryBudget: 1000 });
  const { sample, peak } = meter();
  const session = sessionOn(cache);
  await session.update(blurs(6, 600), 'follow');
  sample();
  expect(peak()).toBe(600 * 600 * 12);
  for (const id of ['result', 'b1', 'b2', 'b3', 'b4'])
    expect(await session.view(id, { large: true })).toMatchObject({ width: 600 });
  sample();
  expect(peak()).toBe(3 * 600 * 600 * 12);
  const after = meter();
  await session.update(graph({}), 'follow');
  after.sample();
  expect(after.peak()).toBe(-3 * 600 * 600 * 12);
});
