import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { storeUsage } from '../../src/graph-runtime/cache/pins.ts';
import { removeNodes, setParam, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, fakeStore, graph, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const LOSS = { x: ['candidate'], loss: ['formula', { formula: 'mean((a - 0.3)^4) + mean(a^2)^2' }, { a: 'x' }] };
const SOLVERS = {
  optimizer: (steps, side = 16, method = 'adam') =>
    graph({
      ...LOSS,
      start: ['noise', { width: side, height: side }],
      solver: ['optimizer', { steps, method }, { start: 'start', loss: 'loss.loss' }],
    }),
  'nca-trainer': (steps) =>
    graph({
      ...LOSS,
      solver: [
        'nca-trainer',
        { steps, size: 8, channels: 4, units: 8, pool: 4, fewestUpdates: 2, mostUpdates: 3 },
        { loss: 'loss.loss' },
      ],
    }),
  'sine-fit': (steps) =>
    graph({
      ...LOSS,
      net: ['sine-network'],
      solver: ['sine-fit', { steps, size: 8 }, { model: 'net.model', loss: 'loss.loss' }],
    }),
};

/** The solver's notes, report and outputs, with tensors as arrays. */
async function solved(document, options) {
  const cache = new Cache(options);
  let outputs;
  const read = (value) => (value.pixels ? value.pixels.dataSync() : value);
  const onResult = (id, all) => void (id === 'solver' && (outputs = Object.values(all).map(read)));
  const { notes, report } = (await run(document, { cache, onResult })).statuses.get('solver');
  cache.memory.clear();
  return { notes, report, outputs };
}

describe.each(Object.keys(SOLVERS))('%s', (type) => {
  test('after 40 steps and then 5, goes on to 41 from 40 and to 6 from 5', async () => {
    const store = fakeStore();
    const notes = [];
    for (const steps of [40, 5, 41, 6]) notes.push((await solved(SOLVERS[type](steps), { store })).notes);
    expect(notes).toEqual([[], [], ['Continued from step 40.'], ['Continued from step 5.']]);
  });

  test.each([
    [11, 15, 20],
    [23, 37, 50],
  ])('resumed at %i and %i, has the outputs, curves and timeline of an unbroken run', async (first, second, last) => {
    const store = fakeStore();
    const tensors = tf.memory().numTensors;
    for (const steps of [first, second]) await solved(SOLVERS[type](steps), { store });
    const resumed = await solved(SOLVERS[type](last), { store });
    expect(resumed).toEqual({ ...(await solved(SOLVERS[type](last))), notes: [`Continued from step ${second}.`] });
    expect(tf.memory().numTensors).toBe(tensors);
  });
});

test('however many runs there were, a few checkpoints are kept, the furthest among them', async () => {
  const store = fakeStore();
  for (const steps of [30, 1, 2, 3, 4, 5, 6, 7]) await solved(SOLVERS.optimizer(steps), { store });
  const steps = [...store.entries.keys()].flatMap((key) => /^checkpoint-.*-(\d+)$/.exec(key)?.[1] ?? []);
  expect(steps).toEqual(['30', '5', '6', '7']);
});

test('an L-BFGS state larger than both budgets is still checkpointed', async () => {
  const options = { store: fakeStore(), storedBudget: 100_000, memoryBudget: 100_000 };
  await solved(SOLVERS.optimizer(4, 64, 'lbfgs'), options);
  expect(Math.max(...[...options.store.entries.values()].map(({ bytes }) => bytes))).toBeGreaterThan(200_000);
  expect((await solved(SOLVERS.optimizer(6, 64, 'lbfgs'), options)).notes).toEqual(['Continued from step 4.']);
});

test.each([{}, { store: fakeStore(), storedBudget: 0 }])(
  'a checkpoint that no tier can take is reported',
  async (options) => {
    const { notes } = await solved(SOLVERS.optimizer(4, 64, 'lbfgs'), { ...options, memoryBudget: 100_000 });
    expect(notes).toEqual([expect.stringMatching(/no room for a checkpoint.*cannot be continued/)]);
  },
);

describe("a document's solver results", () => {
  const trained = SOLVERS['nca-trainer'](3);

  /** A tab of the editor, with nothing in memory. */
  function tab(store) {
    const cache = new Cache({ store, storedBudget: 300_000, memoryBudget: 0 });
    const states = new Map();
    const emit = ({ id, status }) => status && states.set(id, status.state);
    const session = new Session(registry, { host: emptyHost, cache, backend: 'test' }, renderPreview, emit);
    const stateIn = async (document, mode = 'follow') => (
      await session.update(document, mode, 0, 'doc'),
      states.get('solver')
    );
    const fillCache = async () => {
      for (let seed = 0; seed < 12; seed++)
        await session.update(graph({ a: ['noise', { width: 64, height: 64, seed }] }), 'follow', 0, 'other');
    };
    return { cache, stateIn, fillCache };
  }

  async function afterTraining() {
    const store = fakeStore();
    expect(await tab(store).stateIn(trained, 'run')).toBe('computed');
    return store;
  }

  test('outlast eviction by other tabs, clearing, and a budget of 0, and are listed', async () => {
    const store = await afterTraining();
    const other = tab(store);
    await other.fillCache();
    await other.cache.clear();
    await other.cache.setStoredBudget(0);
    expect(await storeUsage(store)).toEqual({
      pinned: [
        expect.objectContaining({ owner: 'doc', node: 'solver', title: 'NCA trainer', bytes: expect.any(Number) }),
      ],
      unpinnedBytes: 0,
    });
    expect(await tab(store).stateIn(trained)).toBe('cached');
  });

  test.each([
    ['a parameter is changed', setParam(trained, 'solver', 'seed', 2), 'cached'],
    ['the solver is bypassed', updateNode(trained, 'solver', () => ({ bypassed: true })), 'cached'],
    ['the loss is deleted', removeNodes(trained, new Set(['loss'])), 'cached'],
    ['the solver is deleted', removeNodes(trained, new Set(['solver'])), 'waiting'],
  ])('after %s, the cache fills and the edit is undone', async (_, edited, state) => {
    const store = await afterTraining();
    await tab(store).stateIn(edited);
    await tab(store).fillCache();
    expect(await tab(store).stateIn(trained)).toBe(state);
  });

  test('are unpinned by a newer result, and removed on request', async () => {
    const store = await afterTraining();
    const newer = setParam(trained, 'solver', 'seed', 2);
    await tab(store).stateIn(newer, 'run');
    await tab(store).cache.clear();
    expect([await tab(store).stateIn(trained), await tab(store).stateIn(newer)]).toEqual(['waiting', 'cached']);
    await tab(store).cache.removePinned('doc', 'solver');
    expect([(await storeUsage(store)).pinned, await tab(store).stateIn(newer)]).toEqual([[], 'waiting']);
  });

  test('include the checkpoint of an unfinished run', async () => {
    const store = fakeStore();
    expect(await tab(store).stateIn(trained, { step: 'solver' })).toBe('stopped');
    await tab(store).cache.clear();
    expect((await solved(trained, { store })).notes).toEqual(['Continued from step 1.']);
  });
});
