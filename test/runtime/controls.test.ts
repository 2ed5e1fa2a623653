import { expect, test } from 'vitest';
import { applySetting } from '../../src/cli/prepare.ts';
import { controlValue } from '../../src/graph-runtime/document/controls.ts';
import { catalogOf } from '../../src/graph-runtime/groups/catalog.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { graphAt } from '../../src/graph-runtime/groups/inside.ts';
import { cellsOf } from '../../src/graph-runtime/groups/sweeps.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { graph, preset } from '../support/graphs.ts';

const quiltOf = ({ nodes }) => nodes.find(({ id }) => id === 'quilt').params;
const set = async (setting) => applySetting(await preset('quilting'), setting);

test.each([
  ['512x256', 512, 256, '512x256'],
  ['512X256', 512, 256, '512x256'],
  ['64 × 96', 64, 96, '64x96'],
  ['80x80', 80, 80, 80],
  ['300', 300, 300, 300],
])('size=%s sets the width and the height', async (text, width, height, shown) => {
  const document = await set(`size=${text}`);
  expect(quiltOf(document)).toMatchObject({ width, height });
  expect(controlValue(document.nodes, document.controls[0])).toBe(shown);
});

test.each(['size=1.000', 'size=1,000', 'size=512x', 'size=0x64', 'size=64x99999', 'size=8x8x8', 'size=1.000x500'])(
  '%s is refused by name',
  (setting) => expect(set(setting)).rejects.toThrow(/^size must be .*WIDTHxHEIGHT/),
);

test('only a control of both sides takes two', async () => {
  await expect(set('quilt.width=64x32')).rejects.toThrow('quilt.width must be a whole number');
  await expect(set('block=64x32')).rejects.toThrow('block must be a whole number');
  expect(quiltOf(await set('quilt.tolerance=1.000')).tolerance).toBe(1);
});

test.each([
  ['x', 'x'],
  ['Y', 'y'],
  ['off', false],
  ['true', true],
])('tile=%s is stored as %s', async (text, value) => expect(quiltOf(await set(`tile=${text}`)).tile).toBe(value));

test('a group keeps two sides, and takes them', async () => {
  const { graph: grouped, id } = makeGroup(await set('size=96x48'), new Set(['quilt']), registry);
  expect(quiltOf(graphAt(grouped, [id]))).toMatchObject({ width: 96, height: 48 });
  expect(quiltOf(graphAt(applySetting(grouped, 'size=32x64'), [id]))).toMatchObject({ width: 32, height: 64 });
});

test('a sweep takes two sides', async () => {
  const document = await preset('quilting');
  const [sweep] = graph({ sweep: ['sweep', { across: 'size', acrossValues: '64x32, 48' }] }).nodes;
  const cells = cellsOf(document, sweep, catalogOf(document, registry));
  expect(cells.map((settings) => settings.map(({ value }) => value))).toEqual([
    [64, 32],
    [48, 48],
  ]);
});
