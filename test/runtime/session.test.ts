import { beforeAll, expect, test, vi } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { addNode, setParam } from '../../src/graph-runtime/document/edit.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, fakeStore, graph, preset } from '../support/graphs.ts';

beforeAll(() => startBackend());

function open(store = fakeStore(), cache = new Cache({ store })) {
  const events = [];
  const session = new Session(registry, { host: emptyHost, cache, backend: 'test' }, renderPreview, (event) =>
    events.push(event),
  );
  const latest = (type, id) => events.findLast((event) => event.type === type && event.id === id)?.[type];
  const until = (check) => vi.waitFor(check, { timeout: 60_000 });
  return { session, events, latest, until };
}

async function endless() {
  return setParam(await preset('gram', { size: 24, exemplarSize: 32, steps: 100_000 }), 'optimizer', 'method', 'adam');
}

test('quick nodes follow edits while solvers wait for Run', async () => {
  const { session, latest } = open();
  await session.update(await endless(), 'follow');
  expect(['start', 'optimizer'].map((id) => latest('status', id).state)).toEqual(['computed', 'waiting']);
  expect(latest('preview', 'start')).toMatchObject({ type: 'image', width: 24 });
});

test('a running solver shows itself and its deferred nodes, survives an edit elsewhere, and yields to one upstream', async () => {
  const { session, latest, until } = open();
  const document = await endless();
  void session.update(document, 'run');
  await until(() =>
    expect(['optimizer', 'candidate-features', 'gram'].map((id) => latest('preview', id)?.type)).toEqual([
      'image',
      'features',
      'loss',
    ]),
  );
  const reached = latest('progress', 'optimizer').done;
  void session.update(addNode(document, registry.get('noise'), 'extra', [0, 0]), 'follow');
  await until(() => expect(latest('status', 'extra')?.state).toBe('computed'));
  const resumedAt = latest('progress', 'optimizer').done;
  expect(resumedAt).toBeGreaterThanOrEqual(reached);
  await until(() => expect(latest('progress', 'optimizer').done).toBeGreaterThan(resumedAt));
  await session.update(setParam(document, 'start', 'seed', 2), 'follow');
  expect(latest('status', 'optimizer').state).toBe('waiting');
});

test('after Stop, an edit does not start the solver again', async () => {
  const { session, latest, until } = open();
  const document = await endless();
  void session.update(document, 'run');
  await until(() => expect(latest('progress', 'optimizer')).toBeDefined());
  await session.stop();
  expect(latest('status', 'optimizer').state).toBe('stopped');
  await session.update(document, 'follow');
  expect(latest('status', 'optimizer').state).toBe('waiting');
});

test('a new session shows every preview from the store, those of deferred nodes too', async () => {
  const store = fakeStore();
  const document = await preset('gram', { size: 24, exemplarSize: 32, steps: 4 });
  const [first, second] = [open(store), open(store)];
  await first.session.update(document, 'run');
  await second.session.update(document, 'follow');
  for (const { id } of document.nodes)
    expect(second.latest('preview', id)).toEqual(first.latest('preview', id) ?? 'a preview');
  expect(second.events.filter(({ status }) => status?.state === 'running')).toEqual([]);
});

const noiseGraph = (seed) =>
  graph({ noise: ['noise', { width: 64, height: 64, seed }], soft: ['blur', {}, { image: 'noise' }] });

test('a preview in another document reports nothing, is cached, and gives way to an update', async () => {
  const { session, events, latest } = open();
  await session.update(noiseGraph(1), 'follow');
  const reported = events.length;
  const preview = await session.previewIn(noiseGraph(2), 'soft');
  expect(events.length).toBe(reported);
  const overtaken = session.previewIn(noiseGraph(3), 'soft');
  await session.update(noiseGraph(2), 'follow');
  expect([await overtaken, latest('status', 'soft').state]).toEqual([undefined, 'cached']);
  expect(latest('preview', 'soft')).toEqual(preview);
});
