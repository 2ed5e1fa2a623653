import { describe, expect, test } from 'vitest';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { graph } from '../support/graphs.ts';
import { pytorchProcess } from '../support/pytorch.ts';

const python = pytorchProcess();

/** The candidate is 22×19. `twin` has that size, and `other` has another and does not tile. */
const SOURCES = {
  x: ['candidate'],
  photo: ['image', { maxSize: 32 }],
  other: ['resize', { width: 17, height: 26 }, { image: 'photo' }],
  twin: ['noise', { width: 22, height: 19, kind: 'fractal', contrast: 0.7 }],
  grey: ['channel', { channel: 2 }, { image: 'x' }],
  network: ['network'],
  ours: ['features', { layers: ['level1', 'level2'] }, { image: 'x', network: 'network.network' }],
  theirs: ['features', { layers: ['level1', 'level2'] }, { image: 'other', network: 'network.network' }],
  pyramid: ['pyramid', { kind: 'laplacian', levels: 3 }, { image: 'x' }],
  soft: ['mask', { softness: 0.4 }, { image: 'other' }],
  layered: ['add-map', { role: 'height' }, { image: 'x', map: 'other' }],
  amount: ['number', { value: 0.3 }],
};
const PICTURES = { candidate: 'x', exemplar: 'other' };
const FEATURES = { candidate: 'ours.features', exemplar: 'theirs.features' };

/** Every combination of the listed values. */
const grid = (lists) =>
  Object.entries(lists).reduce(
    (all, [name, values]) => all.flatMap((params) => values.map((value) => ({ ...params, [name]: value }))),
    [{}],
  );
const options = (type, name) => Object.keys(registry.get(type).params[name].options);
const over = (type, lists, inputs, more = {}) => grid(lists).map((params) => [type, params, inputs, more]);
const scaling = ['relative', 'paper'];
const both = [true, false];

/** Each case is a node's type, parameters and inputs, and further nodes. */
const CASES = [
  ...[PICTURES, FEATURES].flatMap((inputs) => [
    ...over('gram-loss', { statistic: ['gram', 'covariance'], scaling }, inputs),
    ...over('deep-correlation', { scaling }, inputs),
    ...over('feature-distance', { purpose: ['diversity'], scaling }, inputs),
    ...over('histogram-loss', { scaling }, inputs),
    ...over('sliced-wasserstein', { directions: [5], scaling, seed: [2 ** 31 - 1] }, inputs),
    ...over('spectrum-loss', { scaling }, inputs),
    ...over('patch-loss', { patch: [4], sweeps: [3], scaling }, inputs),
  ]),
  ['gram-loss', { layers: ['relu2_1'] }, FEATURES],
  ...over('map-correlation', { levels: [1, 3] }, PICTURES),
  // Its draws are compared in material.test.ts.
  ['random-triplet', {}, { exemplar: 'other', candidate: 'x' }],
  ...over('patch-loss', { patch: [3, 7], sweeps: [1, 4] }, PICTURES),
  ...over('feature-distance', { scaling }, { candidate: 'x', exemplar: 'twin' }),
  ...['spectrum-loss', 'deep-correlation'].map((type) => [type, {}, { candidate: 'x', exemplar: 'twin' }]),
  ...over('activation-loss', { channel: [0, 2, 70] }, { features: 'ours.features' }),
  ['activation-loss', { layers: ['level2'] }, { features: 'ours.features', reference: 'theirs.features' }],
  ...over('range-loss', { low: [0.3], high: [0.6], scaling }, { features: 'x' }),
  ...over('smoothness', { sigma: [1e-6, 3, 1e3], scaling }, { features: 'x' }),
  ...over('total-variation', { form: ['neighbour', 'l2', 'l1'], edges: ['auto', 'wrap', 'open'] }, { image: 'x' }),
  ['total-variation', { scaling: 'paper' }, { image: 'x' }],
  ...over('portilla-simoncelli-loss', { window: [3], orientations: [3], scaling, balance: both }, PICTURES),
  ['portilla-simoncelli-loss', { window: 4, orientations: 2, marginal: false, magnitude: false }, PICTURES],
  ['portilla-simoncelli-loss', { balance: true }, { candidate: 'grey', exemplar: 'soft' }],

  ...['mean', 'gram-matrix', 'covariance'].map((type) => [type, { layers: ['level1'] }, { features: 'ours.features' }]),
  ...over('autocorrelation', { centre: both }, { features: 'x' }),
  ...over('power-spectrum', { form: ['power', 'amplitude'] }, { features: 'x' }),
  ...over('histogram', { bins: [2, 9], low: [0.2], cumulative: both }, { features: 'x' }),
  ['histogram', { bins: 6 }, { features: 'ours.features', range: 'theirs.features' }],

  ...over('distance', { metric: ['l2', 'l1', 'cosine'], scaling }, { candidate: 'x', exemplar: 'twin' }),
  ['distance', {}, { candidate: 'twin', exemplar: 'x' }],
  [
    'distance',
    {},
    { candidate: 'a.features', exemplar: 'b.features' },
    { a: ['autocorrelation', {}, { features: 'x' }], b: ['autocorrelation', {}, { features: 'other' }] },
  ],
  ['apply-mask', {}, { features: 'ours.features', mask: 'soft' }],
  ...over('jitter', { reach: [0, 3, 32] }, { image: 'x' }),
  ['mix', { amount: 1.5 }, { first: 'x', second: 'twin' }],
  ['mix', {}, { first: 'twin', second: 'x', amount: 'amount.number' }],
  ['mix', {}, { first: 'x', second: 'held.features' }, { held: ['stop-gradient', {}, { features: 'x' }] }],

  ...options('network', 'padding').map((padding) => [
    'features',
    {},
    { image: 'x', network: 'network.network' },
    { network: ['network', { padding }] },
  ]),
  ['features', { layers: ['relu2_1'] }, { image: 'pyramid.features', network: 'network.network' }],
  ['features', { layers: ['level1'] }, { image: 'grey', network: 'network.network' }],
  ...over('pyramid', { kind: ['gaussian', 'laplacian'], levels: [1, 7] }, { image: 'x' }),
  ...over('pick-level', { level: [2, 3] }, { pyramid: 'pyramid.features' }),
  ...over('steerable-pyramid', { scales: [2], orientations: [1, 2, 3, 4], complex: both }, { image: 'x' }),
  ...[
    ['pyramid', { kind: 'gaussian' }],
    ['pyramid', { kind: 'laplacian' }],
    ['steerable-pyramid', { orientations: 3 }],
    ['steerable-pyramid', { complex: true }],
  ].map(([type, params]) => [
    'collapse',
    {},
    { pyramid: 'masked.features' },
    { split: [type, params, { image: 'x' }], masked: ['apply-mask', {}, { features: 'split.features', mask: 'soft' }] },
  ]),

  ...over('add-map', { role: options('add-map', 'role') }, { image: 'layered', map: 'x' }),
  ...over('pick-map', { role: ['colour'] }, { image: 'layered' }),
  [
    'pick-map',
    { role: 'data', name: 'a "b"' },
    { image: 'named' },
    { named: ['add-map', { role: 'data', name: 'a "b"' }, { image: 'other', map: 'x' }] },
  ],
  ...over('blend', { mode: options('blend', 'mode') }, { base: 'other', over: 'x', mask: 'soft' }),
  ['blend', { mode: 'multiply' }, { base: 'layered', over: 'layered', amount: 'amount.number' }],
  ['blend', {}, { base: 'grey', over: 'other', mask: 'x' }],
  ...over('colour-space', { to: options('colour-space', 'to') }, { image: 'layered' }),
  ...over('colour-space', { from: options('colour-space', 'from'), to: ['rgb'] }, { image: 'x' }),
  ['channel', { channel: 4 }, { image: 'both' }, { both: ['add-map', {}, { image: 'other', map: 'x' }] }],
  ['channel', { channel: 70, layers: ['level2'] }, { image: 'ours.features' }],
  ...over('resize', { width: [9], height: [41], filter: options('resize', 'filter') }, { image: 'x' }),
  ...over('resize', { width: [13, 40], height: [30], fit: ['within', 'shrink'] }, { image: 'x' }),
  ...over('crop', { left: [0, 3], top: [2], width: [22], height: [9] }, { image: 'x' }),
  ...over('blur', { radius: [0, 1.3, 9] }, { image: 'layered' }),
  ['colour-ramp', {}, { image: 'layered' }],
  ['colour-ramp', {}, { image: 'x', exemplar: 'other' }],
  ['mask', { shape: 'brightness', softness: 0.5, invert: true }, { image: 'x' }],
  ...[
    ...grid({ shape: ['ellipse', 'rectangle', 'left', 'top'], softness: [0.3] }),
    { shape: 'rectangle', axes: 'x', invert: true },
    {
      shape: 'none',
      strokes: [
        { erase: false, radius: 0.2, points: [0.1, 0.2, 0.8, 0.5, 1.4, 1.6] },
        { erase: true, radius: 0.01, points: [0.5, 0.4] },
      ],
    },
  ].map((params) => [
    'blend',
    {},
    { base: 'x', over: 'twin', mask: 'mask' },
    { mask: ['mask', params, { image: 'x' }] },
  ]),
];

/**
 * A node that gives no loss is followed by two. One depends on the place of each value, and the other on its sign. A blur
 * makes an image's tiling count, and a blend its fourth channel.
 */
function withLoss(type, params, inputs, more) {
  const nodes = { ...SOURCES, ...more, node: [type, params, inputs] };
  const [[port, output]] = Object.entries(registry.get(type).outputs);
  if (output.type === 'loss') return [graph(nodes), 'node'];
  const seen = {
    blurred: ['blur', { radius: 0.7 }, { image: 'node' }],
    last: ['channel', { channel: type === 'add-map' || type === 'blur' ? 4 : 1 }, { image: 'blurred' }],
    seen: ['blend', {}, { base: 'blurred', over: 'last' }],
  };
  const features = output.type === 'image' ? 'seen' : `node.${port}`;
  const loss = {
    weighted: ['apply-mask', {}, { features, mask: 'twin' }],
    places: ['smoothness', { scaling: 'paper', sigma: 0.01 }, { features: 'weighted.features' }],
    signs: ['range-loss', { low: -1, high: 0.003, scaling: 'paper' }, { features: 'weighted.features' }],
    loss: ['combine', { weight2: 100 }, { term1: 'places.loss', term2: 'signs.loss' }],
  };
  return [graph({ ...nodes, ...(output.type === 'image' && seen), ...loss }), 'loss'];
}

/** The cases of one node take the tilings in turn, and one with few cases repeats. */
const TILINGS = [true, false, 'x', 'y'];

describe.each([...new Set(CASES.map(([type]) => type))])('%s', (type) => {
  const own = CASES.filter(([other]) => other === type);
  const runs = Array.from({ length: Math.max(own.length, 4) }, (_, i) => [
    TILINGS[(i + (i >> 2)) % 4],
    ...own[i % own.length].slice(1),
  ]);
  test.each(runs)('equals its export with tiling %s and %j', async (tiles, params, inputs, more = {}) => {
    const [document, solver] = withLoss(type, params, inputs, more);
    const { length } = await python.expectSameLoss(document, { solver, tiles });
    expect(length).toBeGreaterThan(0);
  });

  test('equals its export on a batch, and follows .to()', async () => {
    const [, params, inputs, more = {}] = own.at(-1);
    const [document, solver] = withLoss(type, params, inputs, more);
    // Texloom's maps of one image cannot be joined to those of a batch.
    const batch = Object.values(more).some(([other]) => other === 'add-map') || inputs.image === 'layered' ? 1 : 2;
    const { folder } = await python.expectSameLoss(document, { solver, batch, height: 19, width: 22 });
    // Tensors on the meta device have no values, which the patch search needs. Any that stays on the CPU is an error.
    const code = `
loss = load(folder).TextureLoss()
x = torch.rand(1, 3, 19, 22)
single = sum(loss(x).values()).item()
double = sum(loss.to(torch.float64)(x.double()).values())
result = [single, double.item(), str(double.dtype)]
if on_meta and torch.__version__ >= "2":
    assert all(term.is_meta for term in loss.to("meta")(x.double().to("meta")).values())`;
    const [single, double, dtype] = await python.ask(code, { folder, on_meta: type !== 'patch-loss' });
    expect(dtype).toBe('torch.float64');
    expect(double / single).toBeCloseTo(1, 3);
  });
});

test('these cases cover every differentiable node but Formula and Combine, which have tests of their own', () => {
  const covered = new Set(
    CASES.flatMap(([type, , , more = {}]) => [type, ...Object.values(more).map(([other]) => other)]),
  );
  const others = [...registry.values()].filter(({ id, differentiable }) => differentiable && !covered.has(id));
  expect(others.map(({ id }) => id).sort()).toEqual(['combine', 'formula']);
});
