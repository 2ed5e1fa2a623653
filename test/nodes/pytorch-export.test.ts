// What can be checked of the PyTorch export without Python. The rest is in test/pytorch.
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { GROUP_OUTPUT, THROUGH, typeOfGroup } from '../../src/graph-runtime/groups/definitions.ts';
import { specOf } from '../../src/graph-runtime/node-api/define.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { exportPytorch } from '../../src/nodes/pytorch/export.ts';
import { wrapCode } from '../../src/nodes/pytorch/python-text.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, graph, preset } from '../support/graphs.ts';

beforeAll(() => startBackend());

async function exported(document, solver) {
  const cache = new Cache();
  try {
    return await exportPytorch(document, registry, { host: emptyHost, cache, backend: 'test' }, { solver });
  } finally {
    cache.memory.clear();
  }
}

const SMOOTH = { x: ['candidate'], loss: ['total-variation', {}, { image: 'x' }] };
const solved = (loss = 'loss.loss') => ({ start: ['noise'], solver: ['optimizer', {}, { start: 'start', loss }] });
const bypassing = (document, id) => ({
  ...document,
  nodes: document.nodes.map((node) => ({ ...node, bypassed: node.id === id })),
});

test('every differentiable node has a PyTorch form, and no spec carries its Python', () => {
  const nodes = [...registry.values()];
  expect(nodes.filter((node) => node.differentiable && !node.pytorch).map(({ id }) => id)).toEqual([]);
  expect(JSON.stringify(nodes.map(specOf))).not.toMatch(/pytorch"|def \w+\(/);
});

test("a script cites each node's formula and source, and holds only the helpers that it uses", async () => {
  const { code, weights, departures } = await exported(await preset('gatys', { exemplarSize: 16 }));
  expect(code).toContain(registry.get('gram-loss').formula);
  expect(code).toMatch(/# Source: Gatys.* \(2015\)/);
  expect(code).toMatch(/^class VGG\b/m);
  expect(code).not.toMatch(/GoogLeNet\(|WaveletNetwork|def adam|fft|coarse_to_fine/);
  expect(weights).toEqual(['vgg19.safetensors']);
  expect(departures).toEqual([expect.stringContaining('left out: Match colours "colours"')]);
});

test('a bypassed node is left out', async () => {
  const document = graph({
    ...SMOOTH,
    soft: ['blur', {}, { image: 'x' }],
    loss: ['total-variation', {}, { image: 'soft' }],
  });
  expect((await exported(document)).code).toContain('total_variation(soft,');
  expect((await exported(bypassing(document, 'soft'))).code).not.toMatch(/soft|blur/);
});

test('the nodes of a group are written out, and a control reaches them', async () => {
  const inner = graph({
    noise: ['noise', { width: 30, height: 30 }],
    soft: ['blur', {}, { image: 'noise' }],
    result: [GROUP_OUTPUT, {}, { [THROUGH]: 'soft' }],
  });
  const sides = (node, ...params) => params.map((param) => ({ node, param }));
  const controls = ['width', 'height'].map((name) => ({ name, label: name, targets: sides('noise', name) }));
  const group = { ...inner, id: 'maker', controls };
  const document = {
    ...graph({
      ...SMOOTH,
      start: [typeOfGroup(group), { width: 12, height: 14 }],
      solver: ['optimizer', {}, { start: 'start.result', loss: 'loss.loss' }],
    }),
    groups: [group],
    controls: [{ name: 'size', label: 'Size', targets: sides('start', 'width', 'height') }],
  };
  const { code, command } = await exported(document);
  expect(code).toContain('start_noise = uniform_noise(width=width, height=height');
  expect(code).toContain('start_soft = blur_image(start_noise');
  expect(command).toContain('--size 12x14');
});

test('of several solvers the last of a chain is the default, and any other or a loss can be named', async () => {
  const document = graph({ ...SMOOTH, ...solved(), again: ['optimizer', {}, { start: 'solver', loss: 'loss.loss' }] });
  const { solvers, code } = await exported(document);
  expect(solvers).toEqual(['again', 'solver']);
  expect(code).toContain('"--solver-steps"');
  expect((await exported(document, 'solver')).code).not.toContain('again');
  expect((await exported(document, 'loss')).departures).toEqual([expect.stringContaining('optimizes pixels')]);
  await expect(exported(document, 'agin')).rejects.toThrow(/"agin" is neither a solver.*again/);
});

test("a swept Optimizer comes before the sweep's copies of it", async () =>
  expect((await exported(await preset('gram-layers', { exemplarSize: 16 }))).solver).toBe('optimizer'));

test("Sine fit's loss is exported for a picture that does not tile", async () => {
  const { code, departures } = await exported(
    graph({
      ...SMOOTH,
      network: ['sine-network'],
      fit: ['sine-fit', {}, { model: 'network.model', loss: 'loss.loss' }],
    }),
  );
  expect(code).toContain('tile=False');
  expect(departures).toEqual([expect.stringMatching(/^Sine fit "fit" is not exported, only its loss.*L-BFGS/)]);
});

test.each([
  [graph({ start: ['noise'] }), /^The graph has no loss/],
  [
    graph({ start: ['noise'], loss: ['total-variation', {}, { image: 'start' }] }),
    /^No loss .* depends on a Candidate/,
  ],
  [graph({ ...SMOOTH, solver: ['optimizer', {}, { loss: 'loss.loss' }] }), /^solver: Connect "Start"/],
  [setParam(graph({ ...SMOOTH, ...solved() }), 'loss', 'form', 'l3'), /^loss: "form" must be one of/],
  [
    graph({ ...SMOOTH, sum: ['combine', { mute1: true }, { term1: 'loss.loss' }], ...solved('sum.loss') }),
    /^sum: Every term is muted/,
  ],
])('what cannot be exported is refused with the cause: %#', (document, cause) =>
  expect(exported(document)).rejects.toThrow(cause),
);

test('a long line is broken only between the items of its brackets', () => {
  expect(wrapCode('a = f("x, (y", [1, 2], g(3))', 20)).toBe('a = f(\n    "x, (y",\n    [1, 2],\n    g(3),\n)');
  expect(wrapCode('value = (first + second)', 20)).toBe('value = (\n    first + second\n)');
});
