import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect, removeNodes, setParam, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { setUnfoldedParam } from '../../src/graph-runtime/groups/inside.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { admit, overBudget, totalBytes } from '../../src/ui/history/budget.ts';
import { graphDiff, summaryOf } from '../../src/ui/history/graph-diff.ts';
import { lineDiff } from '../../src/ui/history/line-diff.ts';
import { parseRun } from '../../src/ui/history/run.ts';
import { thinCurves } from '../../src/ui/history/thin-curves.ts';
import { graph, preset } from '../support/graphs.ts';

const action = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant('new'), bytes: fc.integer({ min: 1, max: 60 }) }) },
  fc.record({ kind: fc.constant('restored'), bytes: fc.integer({ min: 1, max: 60 }), starred: fc.boolean() }),
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom('star', 'name'), index: fc.nat() }) },
  fc.record({ kind: fc.constant('budget'), bytes: fc.integer({ min: 20, max: 300 }) }),
);

test('whatever is done, the history keeps its starred runs, stays within its budget, and drops no more than it must', () => {
  const property = fc.property(fc.array(action, { maxLength: 60, size: 'max' }), (actions) => {
    let runs = [];
    let budget = 150;
    for (const [time, { kind, bytes, starred = false, index }] of actions.entries()) {
      const before = runs;
      const stars = before.filter((run) => run.starred);
      if (kind === 'star' || kind === 'name') {
        const change = kind === 'star' ? { starred: true } : { name: 'Named' };
        runs = runs.map((run, i) => (i === index % runs.length ? { ...run, ...change } : run));
        continue;
      }
      const incoming = kind === 'budget' ? [] : [{ bytes, starred, name: '', finishedAt: time }];
      if (kind === 'budget') budget = bytes;
      const dropped = kind === 'budget' ? overBudget(runs, budget) : admit(runs, incoming[0], budget, kind);
      if (!dropped) {
        expect(starred).toBe(false);
        expect(totalBytes(kind === 'new' ? stars : before) + bytes).toBeGreaterThan(budget);
        continue;
      }
      runs = [...runs.filter((run) => !dropped.includes(run)), ...incoming];
      expect(runs).toEqual(expect.arrayContaining(stars));
      // Only starred runs can exceed it, and a new run never does.
      if (kind === 'new' || runs.some((run) => !run.starred)) expect(totalBytes(runs)).toBeLessThanOrEqual(budget);
      if (dropped.length === 0) continue;
      const last = dropped.at(-1);
      expect(totalBytes(runs) + last.bytes).toBeGreaterThan(budget);
      const rank = ({ name, finishedAt }) => (name ? 1000 : 0) + finishedAt;
      const spared = before.filter((run) => !run.starred && !dropped.includes(run));
      expect(Math.min(...spared.map(rank))).toBeGreaterThan(Math.max(...dropped.map(rank)));
    }
  });
  fc.assert(property, { seed: 17, numRuns: 150 });
});

test('a record of a later format is refused by name, and one of the wrong shape is no run', () => {
  expect(() => parseRun({ format: 2 })).toThrow('format 2');
  expect([{ format: 1 }, null, 'text'].map(parseRun)).toEqual([undefined, undefined, undefined]);
});

test('a long curve keeps its first and last step, and a value that is not finite becomes a gap', () => {
  const curve = Array.from({ length: 3000 }, (_, i) => (i === 0 ? NaN : i));
  const thin = thinCurves({ lossKey: '', curve, terms: [{ name: 'Term', values: curve }] });
  expect([thin.steps.length, thin.steps[0], thin.steps.at(-1)]).toEqual([500, 1, 3000]);
  expect(thin.curve).toEqual(thin.steps.map((step) => step - 1 || null));
  expect(thin.terms[0].values).toEqual(thin.curve);
});

const said = (before, after) => graphDiff(before, after, registry).map(({ subject, text }) => `${subject}: ${text}`);
const blurred = () =>
  graph({
    photo: ['image'],
    noise: ['noise'],
    blur: ['blur', {}, { image: 'photo' }],
    result: ['output', {}, { image: 'blur' }],
  });

test('positions, titles, ids, written-out defaults and grouping are no difference', async () => {
  const gram = await preset('gram');
  const moved = updateNode(gram, 'gram', () => ({ position: [9, 9], title: 'Mine' }));
  const renamed = JSON.parse(
    JSON.stringify(gram).replaceAll('"combine","type"', '"sum","type"').replaceAll('"node":"combine"', '"node":"sum"'),
  );
  const grouped = makeGroup(gram, new Set(['gram', 'smoothing']), registry).graph;
  expect(grouped.groups).toHaveLength(1);
  expect([moved, renamed, grouped].flatMap((other) => said(gram, other))).toEqual([]);
  expect(said(blurred(), setParam(blurred(), 'noise', 'seed', 1))).toEqual([]);
});

test('parameters are named as in the editor, a control with several targets once, and also inside groups', async () => {
  const before = await preset('gram', { size: 32, smoothing: 1 });
  const after = setParam(await preset('gram', { size: 48, smoothing: 2 }), 'network', 'model', 'vgg19');
  expect(said(before, after)).toEqual([
    'Size: from 32 px to 48 px',
    'Network: Model from Wavelet (built in) to VGG-19',
    'Combine: Weight 2 (Total variation) from 1 to 2',
  ]);
  const grouped = makeGroup(before, new Set(['network', 'gram']), registry).graph;
  const { id } = grouped.nodes.find(({ type }) => type.startsWith('group:'));
  const changed = setUnfoldedParam(grouped, `${id}/network`, 'padding', 'zero');
  expect(said(grouped, changed)).toEqual([`${grouped.groups[0].title} › Network: Padding from Automatic to Zero`]);
});

test('nodes, wires, bypasses and photos are told apart', () => {
  const before = blurred();
  const rewired = connect(before, { node: 'noise', port: 'image' }, { node: 'blur', port: 'image' });
  expect(said(before, rewired)).toEqual(['Blur: Image comes from Noise instead of Image']);
  const without = removeNodes(before, new Set(['blur']));
  expect(said(before, without)).toEqual(['Blur: removed', 'Output: Image no longer comes from Blur']);
  expect(said(without, before)).toEqual(['Blur: added, fed by Image', 'Output: Image now comes from Blur']);
  expect(
    said(
      before,
      updateNode(before, 'blur', () => ({ bypassed: true })),
    ),
  ).toEqual(['Blur: bypassed']);
  const withFile = (digit, name) => setParam(before, 'photo', 'file', { hash: digit.repeat(64), name });
  expect(said(before, withFile('a', 'wall.png'))).toEqual(['Image: Photo from none to wall.png']);
  expect(said(withFile('a', 'wall.png'), withFile('a', 'copy.png'))).toEqual([]);
  expect(said(withFile('a', 'wall.png'), withFile('b', 'wall.png'))).toEqual([
    'Image: Photo is another file, also called wall.png',
  ]);
});

test('a formula is compared line by line', () => {
  const [name] = Object.entries(registry.get('formula').params).find(([, { kind }]) => kind === 'text');
  const withText = (text) => graph({ formula: ['formula', { [name]: text }] });
  const [{ lines }] = graphDiff(withText('m = mean(a)\ns = std(a)\nm + s'), withText('m = mean(a)\n\nm * 2'), registry);
  expect(lines.map(({ kind, text }) => `${kind} ${text}`)).toEqual([
    'removed s = std(a)',
    'removed m + s',
    'added m * 2',
  ]);
  expect(summaryOf(graphDiff(withText('a\nb'), withText('a\n# twice\n2 * b'), registry))).toBe('2 * b');
  expect(lineDiff('a\nb\nc', 'x\na\nc')).toEqual([
    { kind: 'added', text: 'x' },
    { kind: 'removed', text: 'b' },
  ]);
});
