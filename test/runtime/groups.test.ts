import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { connect, setControl, setParam, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { DocumentError } from '../../src/graph-runtime/document/errors.ts';
import { linkTo } from '../../src/graph-runtime/document/link.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { insertPiece, pieceOf } from '../../src/graph-runtime/document/pieces.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { refuseWiring } from '../../src/graph-runtime/evaluation/analysis.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { catalogOf } from '../../src/graph-runtime/groups/catalog.ts';
import { MAX_GROUP_DEPTH } from '../../src/graph-runtime/groups/definitions.ts';
import { dissolveGroup, makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { editAt, graphAt } from '../../src/graph-runtime/groups/inside.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, graph, preset, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const grouped = (document, ...ids) => makeGroup(document, new Set(ids), catalogOf(document, registry));
const keyOf = async (document, id = 'result') => (await makePlan(document, registry, emptyHost)).steps.get(id)?.key;
const reloaded = async (document) => (await loadDocument(saveDocument(document))).document;
const bypassing = (document, id) => updateNode(document, id, () => ({ bypassed: true }));
const LOSS = ['exemplar-features', 'candidate-features', 'gram', 'smoothing', 'combine'];

test('grouping any nodes, twice over, and ungrouping them changes neither the recipe nor what the controls do', async () => {
  const original = await preset('gram');
  const changed = (document) =>
    ['smoothing', 'size'].reduce(
      (next, name) =>
        setControl(
          next,
          next.controls.find((control) => control.name === name),
          33,
        ),
      document,
    );
  const expected = [await keyOf(original), await keyOf(changed(original))];
  const picks = fc.array(fc.boolean(), { minLength: 12, maxLength: 12 });
  const some = ({ nodes }, chosen) =>
    nodes.filter(({ id }, i) => id !== 'result' && (chosen[i] || i === 0)).map(({ id }) => id);
  const holds = async (first, second) => {
    const once = grouped(original, ...some(original, first));
    const twice = grouped(once.graph, once.id, ...some(once.graph, second));
    const undone = dissolveGroup(twice.graph, twice.id).graph;
    for (const document of [once.graph, await reloaded(twice.graph), await reloaded(undone)])
      expect([await keyOf(document), await keyOf(changed(document))]).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(picks, picks, holds), { seed: 1, numRuns: 40 });
});

test('a custom loss becomes a node with typed ports and controls, and a solver runs through it', async () => {
  const original = await preset('gram', { size: 24, exemplarSize: 24, steps: 3 });
  const { graph: document, id } = grouped(original, ...LOSS);
  const spec = catalogOf(document, registry).get('group:group');
  expect(Object.values(spec.inputs).map(({ type }) => type)).toEqual(['image', 'network', 'image']);
  expect([spec.outputs.loss.type, Object.keys(spec.params)]).toEqual(['loss', ['smoothing', 'layers']]);
  const result = async (source) => (await run(source, { targets: ['result'] })).values.get('result');
  expect(await result(document)).toEqual(await result(original));
  const wrong = connect(document, { node: 'candidate', port: 'image' }, { node: id, port: 'image' });
  expect(refuseWiring(document, wrong, registry, id)).toMatch(/held constant/);
});

test('an edit inside a group reaches all its uses, but the value of a control only the one that is open', async () => {
  const { graph: single } = grouped(await preset('gram'), ...LOSS);
  const { graph: document } = insertPiece(single, await reloaded(pieceOf(single, new Set(['group']))), [0, 0]);
  expect(document.groups.length).toBe(1);
  const edited = editAt(document, ['group-2'], (inside) =>
    setParam(setParam(inside, 'combine', 'weight2', 7), 'combine', 'weight1', 3),
  );
  const weights = (id) => graphAt(edited, [id]).nodes.find((node) => node.id === 'combine').params;
  expect([weights('group'), weights('group-2')]).toMatchObject([
    { weight1: 3, weight2: 0.05 },
    { weight1: 3, weight2: 7 },
  ]);
  const { graph: both } = insertPiece(edited, pieceOf(single, new Set(['group'])), [0, 0]);
  expect(both.nodes.slice(-3).map(({ type }) => type)).toEqual(['group:group', 'group:group', 'group:group-2']);
});

test('a bypassed node hands its input on, and a bypassed term drops out of the sum', async () => {
  const blurred = graph({
    noise: ['noise'],
    blur: ['blur', {}, { image: 'noise' }],
    result: ['output', {}, { image: 'blur' }],
  });
  const direct = connect(blurred, { node: 'noise', port: 'image' }, { node: 'result', port: 'image' });
  expect(await keyOf(bypassing(blurred, 'blur'))).toBe(await keyOf(direct));
  expect(await keyOf(bypassing(grouped(blurred, 'blur').graph, 'group'))).toBe(await keyOf(direct));
  const { steps } = await makePlan(bypassing(await preset('gram'), 'smoothing'), registry, emptyHost);
  expect([Object.keys(steps.get('combine').node.inputs), steps.has('result')]).toEqual([['term1'], true]);
  const ring = bypassing(connect(blurred, { node: 'blur', port: 'image' }, { node: 'blur', port: 'image' }), 'blur');
  expect((await run(ring)).message('result')).toBe('Connect "Image".');
});

test('groups that contain themselves, lie too deep or unfold too far are refused at once', async () => {
  const nested = (depth, width, last = 'noise') => {
    const level = (type) => graph(Object.fromEntries(Array.from({ length: width }, (_, i) => [`n${i}`, [type]])));
    const groups = Array.from({ length: depth }, (_, i) => ({
      id: `g${i}`,
      ...level(i + 1 < depth ? `group:g${i + 1}` : last),
    }));
    return reloaded({ ...level('group:g0'), groups });
  };
  expect((await makePlan(await nested(MAX_GROUP_DEPTH, 1), registry, emptyHost)).steps.size).toBe(1);
  await expect(nested(MAX_GROUP_DEPTH + 1, 1)).rejects.toThrow(/at most 16 deep/);
  await expect(nested(5000, 1)).rejects.toThrow(/at most 16 deep/);
  await expect(nested(12, 10)).rejects.toThrow(/at most 20000 nodes/);
  await expect(nested(3, 1, 'group:g1')).rejects.toThrow(/contain itself/);
});

test('a link gives its document back, also when wrapped; with any damage it is read or refused', async () => {
  const document = { ...(await preset('gram')), title: 'Стена 壁 #1' };
  const link = linkTo('https://example.org/a/#old', saveDocument(document));
  expect(link).toMatch(/^https:\/\/example.org\/a\/#graph=[\w-]{100,2000}$/);
  for (const form of [link, `${link.slice(0, 70)}\r\n${link.slice(70)}.`])
    expect((await loadDocument(form)).document).toEqual(document);
  await expect(loadDocument(link.slice(0, 300))).rejects.toThrow(/damaged or cut off/);
  const damaged = (at, letter) =>
    loadDocument(link.slice(0, at) + letter + link.slice(at + 1)).then(
      () => true,
      (error) => error instanceof DocumentError,
    );
  await fc.assert(fc.asyncProperty(fc.nat(link.length), fc.constantFrom(...'Az9-%'), damaged), {
    seed: 1,
    numRuns: 200,
  });
});
