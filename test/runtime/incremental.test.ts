import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { addNode, connect, disconnect, freeId, removeNodes, setParam } from '../../src/graph-runtime/document/edit.ts';
import { inputsOf } from '../../src/graph-runtime/node-api/spec.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { Random } from '../../src/ops/random.ts';
import { emptyHost, fakeStore, graph, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

/** The values that edits choose from. The first of each keeps a new node small. */
const SETTINGS = {
  noise: { width: [16, 9], height: [12, 17], seed: [1, 2], kind: ['uniform', 'fractal', 'gaussian', 'shuffled'] },
  crop: { width: [10, 8], left: [0, 2, 99] },
  resize: { width: [14, 9], height: [10, 15], filter: ['linear', 'cubic'] },
  network: { padding: ['auto', 'zero'] },
  features: { layers: [['level1'], ['level1', 'level2']] },
  'gram-loss': { statistic: ['gram', 'covariance'] },
  'total-variation': { form: ['l2', 'l1', 'neighbour'] },
  combine: {
    weight1: [1, 0.5],
    weight2: [1, 3],
    mute2: [false, true],
    earlier: [[], [{ until: 2, params: { weight1: 4 } }]],
  },
  'deep-correlation': { scaling: ['relative', 'paper'] },
  'sliced-wasserstein': { directions: [3, 4], seed: [1, 2] },
  pyramid: { levels: [2, 3], kind: ['gaussian', 'laplacian'] },
  blur: { radius: [1, 0.5] },
  candidate: {},
  optimizer: { steps: [3, 2, 6], method: ['lbfgs', 'adam'], tile: [true, false] },
  quilting: { width: [14, 20], height: [11, 16], block: [4, 6], seed: [1, 2] },
  output: {},
};

function withSmallSettings(document, id, type) {
  return Object.entries(SETTINGS[type]).reduce((next, [name, [value]]) => setParam(next, id, name, value), document);
}

const WORKING = graph({
  photo: ['noise'],
  net: ['network'],
  x: ['candidate'],
  known: ['features', {}, { image: 'photo', network: 'net.network' }],
  made: ['features', {}, { image: 'x', network: 'net.network' }],
  gram: ['gram-loss', {}, { exemplar: 'known.features', candidate: 'made.features' }],
  tv: ['total-variation', {}, { image: 'x' }],
  sum: ['combine', {}, { term1: 'gram.loss', term2: 'tv.loss' }],
  quilt: ['quilting', {}, { exemplar: 'photo' }],
  solver: ['optimizer', {}, { start: 'quilt', loss: 'sum.loss' }],
  result: ['output', {}, { image: 'solver' }],
});
const START = WORKING.nodes.reduce((next, { id, type }) => withSmallSettings(next, id, type), WORKING);

/** Mostly edits that keep the graph working; now and then a wrong type, a cycle or a hole. */
function randomEdit(history, random) {
  const document = history.at(-1);
  const pick = (list) => list[random.below(list.length)];
  const rewire = (next, node, port) => {
    const { type } = inputsOf(registry.get(node.type), node)[port];
    const sources = next.nodes.flatMap(({ id, type: kind }) =>
      Object.entries(registry.get(kind).outputs).map(([name, output]) => ({ node: id, port: name, type: output.type })),
    );
    const source = pick(
      random.next() < 0.9 ? sources.filter((other) => other.type === type && other.node !== node.id) : sources,
    );
    return source ? connect(next, { node: source.node, port: source.port }, { node: node.id, port }) : next;
  };
  const node = pick(document.nodes);
  const port = node && pick(Object.keys(inputsOf(registry.get(node.type), node)));
  const dice = random.next();
  if (dice < 0.2 || !node) {
    const type = pick(Object.keys(SETTINGS));
    const id = freeId(document, type);
    const next = withSmallSettings(addNode(document, registry.get(type), id, [0, 0]), id, type);
    return Object.keys(inputsOf(registry.get(type), next.nodes.at(-1))).reduce(
      (wired, name) => rewire(wired, wired.nodes.at(-1), name),
      next,
    );
  }
  if (dice < 0.35) return pick(history);
  if (dice < 0.47 && port) return rewire(document, node, port);
  if (dice < 0.5 && port) return disconnect(document, { node: node.id, port });
  if (dice < 0.53) return removeNodes(document, new Set([node.id]));
  if (dice < 0.62) return setParam(document, 'solver', 'steps', 2 + random.below(6));
  const setting = pick(Object.entries(SETTINGS[node.type]));
  return setting ? setParam(document, node.id, setting[0], pick(setting[1])) : document;
}

function outcomes({ statuses, values }) {
  const entries = [...statuses].map(([id, { state, failure, report }]) => [
    id,
    { state: state === 'cached' ? 'computed' : state, failure, report, value: values.get(id) },
  ]);
  return Object.fromEntries(entries);
}

test('after any edits, evaluating with the caches equals evaluating from scratch', async () => {
  const seen = { hits: 0, solved: 0, resumed: 0, failed: 0 };
  await fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.constantFrom(0, 60_000, 1e8),
      fc.constantFrom(40_000, 1e8),
      async (seed, memoryBudget, storedBudget) => {
        const random = Random.seeded(seed);
        const cache = new Cache({ memoryBudget, storedBudget, store: fakeStore() });
        for (const history = [START]; history.length <= 12; history.push(randomEdit(history, random))) {
          const incremental = await run(history.at(-1), { cache });
          expect(outcomes(incremental)).toEqual(outcomes(await run(history.at(-1))));
          const statuses = [...incremental.statuses.values()];
          seen.hits += incremental.inState('cached').length;
          seen.failed += incremental.inState('failed').length;
          seen.solved += statuses.filter(({ state, report }) => state === 'computed' && report).length;
          seen.resumed += statuses.filter(({ notes }) => notes?.[0]?.startsWith('Continued')).length;
        }
        cache.memory.clear();
      },
    ),
    { seed: 1, numRuns: 40 },
  );
  // The edits must really reach every path, or the comparison says little.
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(3);
});

test("after each of 100 edits and runs, tensor memory is within the cache's budget, and nothing leaks", async () => {
  const budget = 150_000;
  const random = Random.seeded(5);
  const cache = new Cache({ memoryBudget: budget, store: fakeStore() });
  const session = new Session(registry, { host: emptyHost, cache, backend: 'test' }, renderPreview, () => {});
  await run(START);
  const before = { ...tf.memory(), heap: kernels().heap.used };
  let fullest = 0;
  for (
    const history = [START];
    history.length <= 100;
    history.push(setParam(randomEdit(history, random), 'photo', 'seed', history.length))
  ) {
    await session.update(history.at(-1), 'run');
    fullest = Math.max(fullest, tf.memory().numBytes - before.numBytes);
  }
  expect(fullest).toBeLessThanOrEqual(budget);
  expect(fullest).toBeGreaterThan(budget / 2);
  cache.memory.clear();
  expect([tf.memory().numTensors, kernels().heap.used]).toEqual([before.numTensors, before.heap]);
});
