import { beforeAll, expect, test, vi } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { addNode, setParam } from '../../src/graph-runtime/document/edit.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { sideRun } from '../../src/graph-runtime/session/side-runs.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { resultMeasure, withResultMeasure } from '../../src/nodes/study/result-measure.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { toBitmap } from '../../src/ops/image/tensors.ts';
import { readMeasures } from '../../src/ops/measures/table.ts';
import { emptyHost, fakeStore, graph, preset } from '../support/graphs.ts';

beforeAll(() => startBackend());

function open(onEvent = () => {}) {
  const store = fakeStore();
  const environment = { host: emptyHost, cache: new Cache({ store }), backend: 'test' };
  return { store, session: new Session(registry, environment, async () => ({}), onEvent) };
}

const pixelsOf = (image) => toBitmap(image);
const tiny = (controls) => preset('gram', { size: 16, exemplarSize: 24, steps: 2, ...controls });

test('a finished run says how it was made; its id follows the picture, and its loss key the loss', async () => {
  const { session } = open();
  const runOf = async (document) => (await session.update(document, 'run'))[0];
  const document = await tiny();
  const first = await runOf(document);
  expect(first).toMatchObject({
    node: 'result',
    backend: 'test',
    networks: ['Wavelet network'],
    solved: true,
    document,
  });
  expect(first.curves.curve).toHaveLength(2);
  const hit = await runOf(setParam(document, 'result', 'format', 'jpeg'));
  expect([hit.id, hit.solved]).toEqual([first.id, false]);
  const others = [await runOf(await tiny({ seed: 2 })), await runOf(await tiny({ smoothing: 9 }))];
  expect(others.map(({ id, curves }) => [id === first.id, curves.lossKey === first.curves.lossKey])).toEqual([
    [false, true],
    [false, false],
  ]);
});

test('a run that an edit elsewhere interrupts is given once, with the graph that it started in', async () => {
  const document = setParam(await tiny({ steps: 30 }), 'optimizer', 'method', 'adam');
  const edited = vi.fn(() => session.update(addNode(document, registry.get('number'), 'extra', [0, 0]), 'follow'));
  const { session } = open(({ type }) => type === 'progress' && edited.mock.calls.length === 0 && edited());
  expect(await session.update(document, 'run')).toEqual([]);
  const runs = await edited.mock.results[0].value;
  expect(runs.map((run) => [run.solved, run.document])).toEqual([[true, document]]);
});

test('a side run reports nothing, pins nothing, can be stopped, and names the node that fails', async () => {
  const events = vi.fn();
  const { session, store } = open(events);
  const aside = (document) => session.aside((context) => sideRun(document, 'result', context, pixelsOf));
  const document = await tiny();
  const stopped = aside(document);
  session.stopAside();
  expect(await stopped).toBeUndefined();
  expect(await aside(document)).toMatchObject({ run: { solved: true }, value: { width: 16 } });
  expect(await aside(document)).toMatchObject({ run: { solved: false, networks: ['Wavelet network'] } });
  await expect(aside(setParam(document, 'network', 'model', 'vgg19'))).rejects.toThrow(/^Network: .*weights/);
  expect([events.mock.calls, [...store.entries.keys()].filter((key) => key.startsWith('pins-'))]).toEqual([[], []]);
});

test("a stored picture gets the Measure node's figures", async () => {
  const { session } = open();
  const document = graph({
    exemplar: ['image', { maxSize: 32 }],
    soft: ['blur', {}, { image: 'exemplar' }],
    measure: ['measure', {}, { exemplar: 'exemplar', image: 'soft' }],
  });
  await session.aside(async (context) => {
    const expected = (await sideRun(document, 'measure', context, readMeasures)).value;
    const definition = resultMeasure((await sideRun(document, 'soft', context, pixelsOf)).value, true);
    const added = withResultMeasure(document, 'hash', 'wavelet');
    const extended = { ...context, registry: new Map([...registry, [definition.id, definition]]) };
    expect((await sideRun(added.document, added.id, extended, readMeasures)).value).toEqual(expected);
    expect(expected.rows[0].values[0]).toBeGreaterThan(0);
  });
  expect.assertions(2);
});
