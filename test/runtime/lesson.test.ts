import { readFileSync } from 'node:fs';
import { sha256 } from 'hash-wasm';
import { expect, test } from 'vitest';
import { convertAssets } from '../../src/graph-runtime/document/assets.ts';
import { editsBetween, undoDemonstration } from '../../src/graph-runtime/document/demonstration.ts';
import { addNode, connect, removeNodes, setParam, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { atStep, isSatisfied, withEdits } from '../../src/graph-runtime/document/lesson.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { describeEdit, feedbackOn } from '../../src/ui/lessons/edit-text.ts';
import { graph } from '../support/graphs.ts';

const base = graph({
  noise: ['noise', { width: 16, seed: 1 }],
  blur: ['blur', {}, { image: 'noise' }],
  result: ['output', {}, { image: 'noise' }],
});
const image = (node) => ({ node, port: 'image' });
const wider = { node: 'noise', param: 'width', from: 16, to: 40, range: [32, 64] };
const rewire = { node: 'result', input: 'image', from: image('noise'), to: image('blur') };
const bypass = { node: 'blur', bypassed: true };
const withSteps = (...steps) => ({ ...base, lesson: steps.map((step) => ({ text: '', nodes: [], ...step })) });
const versionOf = (document) => JSON.parse(saveDocument(document)).version;

test.each([
  { view: { node: 'result', tiled: true } },
  { setup: [bypass] },
  { question: { choices: ['a', 'b'], answer: 1 } },
  { solution: [wider, rewire] },
  { hint: 'a' },
  { explanation: 'a' },
  { resultView: { node: 'result', beside: 'noise' } },
])('a step with %j is saved whole in format 2, which a reader of format 1 refuses', async (fields) => {
  const document = withSteps({}, fields);
  expect((await loadDocument(saveDocument(document))).document.lesson).toEqual(document.lesson);
  await expect(loadDocument(saveDocument(document), [])).rejects.toThrow('in format 2, and this Texloom reads up to 1');
});

test('anything else stays in format 1, and a released lesson is saved as it was and changed by no step', async () => {
  expect([base, withSteps({ solution: [], hint: '' })].map(versionOf)).toEqual([1, 1]);
  const text = readFileSync('test/fixtures/document-1.json', 'utf8');
  const { document } = await loadDocument(text);
  expect(JSON.parse(saveDocument(document))).toMatchObject({ version: 1, lesson: JSON.parse(text).lesson });
  for (const index of document.lesson.keys()) expect(atStep(document, index, registry)).toBe(document);
});

test.each([
  [{ question: { choices: ['a', 'b'], answer: 2 } }, /"answer" that counts its choices/],
  [{ solution: [{ ...wider, range: [1, 2] }] }, /"range" that holds its "to"/],
  [{ solution: [{ node: 'noise', script: 'true' }] }, /either "param" or "input"/],
  [{ solution: [{ node: 'noise', param: 'width', to: 1 }] }, /solution/],
])('the step %j is refused with the cause', async (fields, message) => {
  await expect(loadDocument(saveDocument(withSteps(fields)))).rejects.toThrow(message);
});

test('a check takes any number in its range, names in any order, and a formula with any spacing', () => {
  const passes = (edit, value) => isSatisfied(setParam(base, 'noise', edit.param, value), edit, registry);
  expect([31, 32, 64, 65, '40'].map((value) => passes(wider, value))).toEqual([false, true, true, false, false]);
  const names = { node: 'noise', param: 'layers', from: [], to: ['a', 'b'] };
  expect([['b', 'a'], ['a']].map((value) => passes(names, value))).toEqual([true, false]);
  const text = { node: 'noise', param: 'text', from: '', to: 'f(a) - 5 3' };
  expect([' f( a )-5 3\n', 'f(a) - 53'].map((value) => passes(text, value))).toEqual([true, false]);
});

test("a step starts the same from anywhere, and keeps what is the learner's own", () => {
  const narrower = { node: 'noise', param: 'width', from: 40, to: 8 };
  const document = withSteps(
    { solution: [wider] },
    { solution: [rewire] },
    { setup: [narrower], solution: [bypass] },
    {},
  );
  const summary = ({ nodes: [noise, blur, result] }) => [noise.params.width, result.inputs.image.node, blur.bypassed];
  const starts = [
    [16, 'noise', undefined],
    [40, 'noise', undefined],
    [8, 'blur', undefined],
    [8, 'blur', true],
  ];
  for (const from of starts.keys()) {
    const played = setParam(setParam(atStep(document, from, registry), 'noise', 'seed', 9), 'noise', 'width', 50);
    expect(starts.map((_, to) => summary(atStep(played, to, registry)))).toEqual(starts);
    expect(atStep(played, 0, registry).nodes[0].params.seed).toBe(9);
  }
});

test('a demonstration gives its edits and is undone, but for the nodes that it added', () => {
  let after = addNode(removeNodes(base, new Set(['blur'])), registry.get('resize'), 'resize', [0, 0]);
  after = connect(connect(after, image('noise'), { node: 'resize', port: 'image' }), image('resize'), {
    node: 'result',
    port: 'image',
  });
  after = updateNode(setParam(after, 'noise', 'height', 20), 'noise', () => ({ bypassed: true }));
  const edits = editsBetween(base, after, registry);
  expect(edits.map((edit) => describeEdit(after, edit, registry))).toEqual([
    'Set Noise › Height to 20',
    'Bypass Noise',
    'Wire Resize into Output › Image',
  ]);
  const undone = undoDemonstration(base, after, registry);
  expect(undone.nodes.map(({ id }) => id)).toEqual(['noise', 'result', 'resize', 'blur']);
  expect(editsBetween(base, undone, registry)).toEqual([]);
  expect(editsBetween(after, withEdits(undone, edits, registry), registry)).toEqual([]);
});

test('feedback says which way to go, and that a node is missing', () => {
  const told = (document) => feedbackOn(document, [wider, rewire], registry);
  expect([16, 20, 99, 33].map((width) => told(setParam(base, 'noise', 'width', width)))).toEqual([
    '',
    'Not yet: try a higher value.',
    'Not yet: try a lower value.',
    '1 of 2 changes made.',
  ]);
  const without = removeNodes(base, new Set(['blur']));
  expect(told(without)).toMatch(/has been deleted/);
  expect(withEdits(without, [rewire, bypass], registry)).toBe(without);
});

test('a photo that only a step uses travels with the lesson', async () => {
  const bytes = Uint8Array.of(1, 2, 3);
  const to = { hash: await sha256(bytes), name: 'a.png' };
  const document = withSteps({ solution: [{ node: 'noise', param: 'file', from: null, to }] });
  const smaller = await convertAssets({ document, assets: new Map([[to.hash, bytes]]) }, (all) => all.slice(1));
  const { document: loaded, assets } = await loadDocument(saveDocument(smaller.document, smaller.assets));
  expect([...assets.get(loaded.lesson[0].solution[0].to.hash)]).toEqual([2, 3]);
});
