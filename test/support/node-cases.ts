// A small graph for each node, whose result test/project/node-results.test.ts holds on record.
import { defineImageNode } from '../../src/cli/api.ts';
import { registry as builtIn } from '../../src/nodes/catalog/registry.ts';
import { hashed, shortHash } from './digest.ts';
import { MATERIAL_CASES, MATERIAL_SOURCES, TRIPLETS } from './material-cases.ts';
import { PROJECTION_CASES, PROJECTION_SOURCES } from './projection-cases.ts';
import { randomWeights, weightsHost } from './weights.ts';

/** Grainy bricks of 12×8 px, lit from the left. */
const wall = (seed) => (x, y, c) => {
  const row = Math.floor(y / 8);
  const along = x + 6 * row;
  const isJoint = y % 8 === 0 || along % 12 === 0;
  const colour = isJoint ? 0.75 : [0.6, 0.35, 0.25][(c + seed) % 3] + 0.1 * hashed(Math.floor(along / 12), row + seed);
  return (colour + 0.12 * hashed(3 * (x + 256 * y) + c, seed)) * (1 - x / 400);
};
const box = (left, top, side) => (x, y) => Number(x >= left && x < left + side && y >= top && y < top + side);
const stained = (x, y, c) => (box(60, 40, 14)(x, y) ? [0.1, 0.8, 0.2][c] : wall(0)(x, y, c));
function slanted(x, y, c) {
  const nearness = 1 + x / 500 + y / 900;
  return wall(0)(Math.floor(x / nearness), Math.floor(y / nearness), c);
}

/** Inputs that no node has made: width, height, the value of a pixel's channel, and whether it tiles. */
const PICTURES = {
  photo: [32, 24, wall(0)],
  other: [32, 24, wall(1)],
  tile: [24, 16, wall(2), true],
  square: [32, 32, wall(0)],
  large: [125, 99, stained],
  slanted: [160, 120, slanted],
  spot: [32, 24, box(12, 8, 8)],
  half: [32, 24, (x) => Number(x >= 16)],
  dots: [8, 8, (x, y) => Number(hashed(x, y) < 0.3)],
};

function draw([width, height, valueAt, tiles = false]) {
  const data = Float32Array.from({ length: width * height * 3 }, (_, i) =>
    valueAt(Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3),
  );
  return { width, height, data, tiles };
}

/** The built-in nodes, and one for each picture. */
export const registry = new Map(builtIn);
export const PICTURE_HASHES = {};
for (const [name, picture] of Object.entries(PICTURES)) {
  const id = `fixed-${name}`;
  const pixels = draw(picture);
  PICTURE_HASHES[id] = shortHash(pixels.data);
  defineImageNode({ id, version: 1, inputs: [], params: {}, run: () => ({ ...pixels, data: pixels.data.slice() }) });
  registry.set(id, builtIn.get(id));
  // Other test files share the built-in registry.
  builtIn.delete(id);
}

function decoded(seed) {
  const valueAt = wall(seed);
  const rgba = Uint8Array.from({ length: 40 * 30 * 4 }, (_, i) =>
    i % 4 === 3 ? 255 - 200 * Number(i < 400) : 255 * valueAt((i >> 2) % 40, Math.floor(i / 160), i % 4),
  );
  return { width: 40, height: 30, rgba };
}

const DEEPEST = { vgg19: 'relu2_1', vgg16: 'relu2_1', googlenet: 'inception_3a' };
const networks = Object.fromEntries(
  Object.entries(DEEPEST).map(([model, layer]) => [model, weightsHost(model, randomWeights(model, layer))]),
);

export const host = {
  readImage: async () => decoded(0),
  readFrames: async () => ({ frames: Array.from({ length: 12 }, (_, i) => decoded(i % 5)), rate: 10 }),
  describeWeights: async (model) => networks[model]?.describeWeights(model),
  readWeights: (model, name) => networks[model].readWeights(model, name),
};

const file = { hash: '0'.repeat(64), name: 'file' };
const strokes = [{ erase: false, radius: 0.1, points: [0.2, 0.3, 0.7, 0.6] }];
const size = { width: 28, height: 20 };
const scales = { scales: 2, orientations: 2, window: 3 };

/** What cases can wire to, as `graph` takes it. Other nodes make only what cannot be a picture. */
export const SOURCES = {
  ...MATERIAL_SOURCES,
  ...PROJECTION_SOURCES,
  ...Object.fromEntries(Object.keys(PICTURES).map((name) => [name, [`fixed-${name}`]])),
  x: ['candidate'],
  withAlpha: ['add-map', { role: 'alpha' }, { image: 'photo', map: 'spot' }],
  withHeight: ['add-map', { role: 'height' }, { image: 'withAlpha', map: 'half' }],
  withNormals: ['add-map', { role: 'normal' }, { image: 'withHeight', map: 'other' }],
  material: ['add-map', { role: 'data' }, { image: 'withNormals', map: 'dots' }],
  amount: ['number', { value: 0.25 }],
  layers: ['pyramid', { levels: 2, kind: 'laplacian' }, { image: 'photo' }],
  otherLayers: ['pyramid', { levels: 2, kind: 'laplacian' }, { image: 'other' }],
  bands: ['steerable-pyramid', { scales: 2 }, { image: 'square' }],
  gap: ['distance', {}, { exemplar: 'photo', candidate: 'other' }],
  range: ['range-loss', { high: 0.5 }, { features: 'photo' }],
  objective: ['gram-loss', {}, { exemplar: 'photo', candidate: 'x' }],
  variation: ['total-variation', {}, { image: 'x' }],
  sum: ['combine', {}, { term1: 'objective.loss', term2: 'variation.loss' }],
  muted: ['combine', { mute2: true }, { term1: 'objective.loss', term2: 'variation.loss' }],
  solo: ['combine', { solo2: true }, { term1: 'objective.loss', term2: 'variation.loss' }],
  lattice: ['measure-pattern', {}, { image: 'large' }],
  copy: ['quilting', { ...size, block: 12 }, { exemplar: 'photo' }],
  turned: ['graph-cut', { ...size, patch: 12, refinement: 0, mirror: true, rotate: true }, { exemplar: 'photo' }],
  frames: ['clip', { file, maxSize: 16 }],
  automaton: ['model'],
  sine: ['sine-network'],
  cosine: ['sine-network', { activation: 'cosine' }],
  am: ['sine-network', { activation: 'amplitude-modulated' }],
  fm: ['sine-network', { activation: 'frequency-modulated' }],
  wavelet: ['network'],
  vgg19: ['network', { model: 'vgg19' }],
  vgg19Max: ['network', { model: 'vgg19', pooling: 'max', padding: 'zero' }],
  vgg16: ['network', { model: 'vgg16', padding: 'wrap' }],
  googlenet: ['network', { model: 'googlenet' }],
  learned: ['perception', { method: 'learned', size: '5' }],
  convolution: ['perception', { method: 'convolution' }],
  scales: ['perception', { scales: 3 }],
  synchronous: ['update-rule', { method: 'synchronous' }],
  neighbourhood: ['update-rule', { method: 'neighbourhood' }],
  raster: ['order'],
  spiral: ['order', { order: 'spiral' }],
  shuffled: ['order', { order: 'random' }],
  worstSeam: ['order', { order: 'worst-seam' }],
  coarseToFine: ['order', { order: 'coarse-to-fine', levels: 2 }],
  blocks: ['neighbourhood', { patch: 12 }],
  bell: ['neighbourhood', { patch: 12, weights: 'gaussian', mirror: true }],
  wholePatch: ['neighbourhood', { shape: 'whole' }],
  fullWindow: ['neighbourhood', { shape: 'full', window: 5 }],
  colourCost: ['match-cost'],
  mixedCost: ['match-cost', { gradients: 1, evenness: 0.3 }, { feature1: 'layers.features', guide: 'other' }],
  nearBest: ['choice'],
  guessed: ['choice', { search: 'patch-match' }],
  path: ['join'],
  overwrite: ['join', { join: 'overwrite' }],
  vote: ['join', { join: 'vote' }],
  cut: ['join', { join: 'graph-cut' }],
  seeded: ['noise', { width: 8, height: 8 }],
};

const image = { image: 'photo' };
const exemplar = { exemplar: 'photo' };
const both = { exemplar: 'photo', candidate: 'other' };
const onLattice = { image: 'large', pattern: 'lattice.pattern' };
const onTile = { tile: [{}, { image: 'tile' }] };
const avoiding = { avoid: [{}, { avoid: 'spot' }] };
const oneAxis = { 'one axis': [{ tile: 'x' }] };

const filter = (params = {}) => [params, image, onTile];
const statistic = (params = {}) => [params, { features: 'photo' }, { layers: [{}, { features: 'layers.features' }] }];
const comparison = (params = {}) => [
  params,
  both,
  { layers: [{}, { exemplar: 'layers.features', candidate: 'otherLayers.features' }] },
];
const through = (network, layer) => [{ layers: [layer] }, { network: `${network}.network` }];

/**
 * For each node: the parameters that keep it small, its inputs, and further cases as changes to those two. Every value
 * of its choices and toggles is a case too. Digests leave out text and flags, so a setting that is only passed on has a
 * case under the node that acts on it.
 */
export const CASES = {
  ...MATERIAL_CASES,
  material: [
    { maxSize: 24 },
    {},
    { files: [{ files: ['w_color.png', 'w_normal.png', 'w_arm.png'].map((name) => ({ ...file, name })) }] },
  ],
  'material-output': [{}, { image: 'material' }],
  ...PROJECTION_CASES,
  clip: [{ maxSize: 8 }, {}, { file: [{ file }] }],
  image: [{ maxSize: 24 }, {}, { file: [{ file }], window: [{ file, window: [0.1, 0, 0.6, 0.8] }] }],
  model: [],
  noise: [size, image],
  pattern: [size],

  'apply-field': [{}, { field: 'turned.field', image1: 'other' }],
  'find-one-offs': [{}, { image: 'large' }, { pattern: [{}, onLattice] }],
  'fit-lattice': [{ width: 100, height: 70 }, onLattice],
  'flatten-lighting': [{}, { image: 'large' }],
  'measure-pattern': [{}, { image: 'large' }],
  'scale-photo': [size, { image: 'large' }, { half: [{ scale: 0.5 }] }],
  straighten: [{}, { image: 'slanted' }, { corners: [{ corners: [0.1, 0.1, 0.9, 0, 1, 1, 0, 0.8] }] }],
  'texture-synthesis': [
    { width: 64, height: 48 },
    { photo1: 'large' },
    { pattern: [{}, { pattern1: 'lattice.pattern' }], two: [{}, { photo1: 'photo', photo2: 'other' }], ...oneAxis },
  ],

  avoid: [{ strokes }, { ...image, mask1: 'spot' }, { file: [{ file }] }],
  'add-map': [{}, { image: 'photo', map: 'other' }],
  'pick-map': [{}, { image: 'material' }],
  'keep-palette': [{}, { image: 'photo', exemplar1: 'spot' }],
  blend: [{}, { base: 'photo', over: 'other' }, { mask: [{}, { mask: 'spot', amount: 'amount.number' }] }],
  blur: filter(),
  channel: filter(),
  'colour-ramp': [{}, image, { exemplar: [{}, { exemplar: 'other' }] }],
  'colour-space': filter(),
  crop: filter({ left: 3, top: 2, width: 12, height: 10 }),
  'height-map': filter(),
  mask: [{}, image, { file: [{ file }], strokes: [{ strokes }], soft: [{ softness: 0.2 }] }],
  'match-colours': [{}, { ...image, reference: 'other' }],
  'normal-map': filter(),
  'periodic-part': filter(),
  resize: filter({ width: 40, height: 14 }),

  collapse: [{}, { pyramid: 'layers.features' }, { steerable: [{}, { pyramid: 'bands.features' }] }],
  features: [
    {},
    { ...image, network: 'wavelet.network' },
    {
      ...onTile,
      vgg19: through('vgg19', DEEPEST.vgg19),
      'max pooling': through('vgg19Max', DEEPEST.vgg19),
      vgg16: through('vgg16', DEEPEST.vgg16),
      googlenet: through('googlenet', DEEPEST.googlenet),
    },
  ],
  network: [],
  'pick-level': [{}, { pyramid: 'layers.features' }],
  pyramid: filter(),
  'steerable-pyramid': [{ scales: 2 }, { image: 'square' }],

  'activation-loss': [{}, { features: 'photo' }, { reference: [{}, { reference: 'other' }] }],
  combine: [{ weight2: 0.5 }, { term1: 'gap.loss', term2: 'range.loss' }],
  'deep-correlation': comparison(),
  'feature-distance': comparison(),
  'gram-loss': comparison(),
  'histogram-loss': comparison(),
  'patch-loss': comparison({ patch: 3 }),
  'portilla-simoncelli-loss': [scales, both],
  'range-loss': statistic({ high: 0.5 }),
  'sliced-wasserstein': comparison(),
  smoothness: statistic(),
  'spectrum-loss': comparison(),
  'total-variation': filter(),

  autocorrelation: statistic(),
  covariance: statistic(),
  'gram-matrix': statistic(),
  histogram: [{}, { features: 'photo' }, { range: [{}, { range: 'other' }] }],
  mean: statistic(),
  'portilla-simoncelli-statistics': [scales, image],
  'power-spectrum': statistic(),

  'apply-mask': [{}, { features: 'layers.features', mask: 'spot' }],
  distance: comparison(),
  formula: [{}, { a: 'photo', b: 'other' }],
  jitter: filter(),
  mix: [{}, { first: 'photo', second: 'other' }],
  number: [],
  'stop-gradient': statistic(),

  candidate: [],
  start: [{}, { texture: 'photo' }],
  optimizer: [
    { steps: 4, scheduleSteps: 4 },
    { start: 'other', loss: 'sum.loss' },
    {
      hold: [{}, { hold: 'spot' }],
      levels: [{ levels: 2, coarseSteps: 2 }, { start: 'large' }],
      change: [{ levelSteps: '2 2', carry: 'change' }, { start: 'large' }],
      muted: [{}, { loss: 'muted.loss' }],
      solo: [{}, { loss: 'solo.loss' }],
      triplets: TRIPLETS,
    },
  ],

  'nca-player': [
    { width: 12, height: 10, updates: 6, healing: 3 },
    { model: 'automaton.model' },
    {
      erase: [{}, { erase: 'spot' }],
      rotation: [{ rotation: 30 }],
      resolution: [{ magnification: 1.5, timeStep: 0.5 }],
    },
  ],
  'nca-trainer': [
    { steps: 3, scheduleSteps: 3, size: 8, channels: 4, units: 8, pool: 4, fewestUpdates: 2, mostUpdates: 4 },
    { loss: 'objective.loss' },
    {
      learned: [{}, { perception: 'learned.perception', rule: 'synchronous.rule' }],
      scales: [{}, { perception: 'scales.perception' }],
      convolution: [{ layers: 3 }, { perception: 'convolution.perception', rule: 'neighbourhood.rule' }],
    },
  ],
  perception: [],
  'update-rule': [],

  'seed-points': [{ side: 12 }, {}, { strokes: [{ strokes }] }],
  'sine-fit': [
    { steps: 3, scheduleSteps: 3, size: 8 },
    { model: 'sine.model', loss: 'objective.loss' },
  ],
  'sine-network': [],
  'sine-render': [
    size,
    { model: 'sine.model' },
    { cosine: [{}, { model: 'cosine.model' }], am: [{}, { model: 'am.model' }], fm: [{}, { model: 'fm.model' }] },
  ],
  'sine-training': [{ steps: 4 }, { model: 'sine.model', points: 'dots' }],

  'heeger-bergen': [{ ...size, scales: 2, rounds: 2 }, exemplar],
  'portilla-simoncelli': [{ width: 32, height: 32, rounds: 2, ...scales }, { exemplar: 'square' }],
  'random-phase': [size, exemplar],

  choice: [],
  'copy-solver': [
    size,
    {
      ...exemplar,
      order: 'raster.order',
      neighbourhood: 'blocks.neighbourhood',
      cost: 'colourCost.cost',
      choice: 'nearBest.choice',
      join: 'path.join',
    },
    {
      ...avoiding,
      hole: [{}, { hole: 'spot' }],
      picks: [{ picks: [{ step: 1, x: 3, y: 2, page: 0 }] }],
      spiral: [{}, { order: 'spiral.order', neighbourhood: 'bell.neighbourhood' }],
      vote: [{}, { order: 'shuffled.order', join: 'vote.join' }],
      'worst seam': [{}, { order: 'worstSeam.order', neighbourhood: 'wholePatch.neighbourhood' }],
      passes: [{}, { order: 'coarseToFine.order', join: 'cut.join' }],
      features: [{}, { cost: 'mixedCost.cost', choice: 'guessed.choice' }],
      pixels: [
        { width: 14, height: 12 },
        { order: 'coarseToFine.order', neighbourhood: 'fullWindow.neighbourhood', join: 'overwrite.join' },
      ],
    },
  ],
  join: [],
  'match-cost': [{}, { feature1: 'photo' }, { layers: [{}, { feature2: 'layers.features', guide: 'other' }] }],
  neighbourhood: [],
  order: [],

  'fit-borders': [{}, onLattice],
  'graph-cut': [{ ...size, patch: 12, refinement: 3 }, exemplar, { ...avoiding, ...oneAxis }],
  loop: [{ overlap: 3 }, { frames: 'frames.frames' }],
  merge: [{ margin: 4 }, { first: 'photo', second: 'other', mask: 'half' }],
  'patch-match': [
    { ...size, patch: 5, levels: 2, rounds: 2 },
    exemplar,
    { ...avoiding, hole: [{ width: 32, height: 24 }, { hole: 'spot' }] },
  ],
  quilting: [{ ...size, block: 12 }, exemplar, { ...avoiding, ...oneAxis, target: [{}, { target: 'other' }] }],
  'refine-seams': [{ refinement: 10 }, { field: 'copy.field', ...image }],
  remap: [{}, { image: 'other', map: 'turned.map' }],

  'de-bonet': [{ ...size, levels: 3 }, exemplar, avoiding],
  'efros-leung': [{ width: 14, height: 12, window: 5 }, exemplar, { ...avoiding, hole: [{}, { hole: 'spot' }] }],
  'wei-levoy': [{ width: 16, height: 12, levels: 2 }, exemplar, avoiding],

  compare: [{}, { ...exemplar, image1: 'other', image2: 'tile' }],
  measure: [{}, { ...exemplar, image: 'other' }],
  sweep: [{ across: 'seeded.seed', acrossValues: '1..2' }, { image: 'seeded' }],

  animation: [{}, { frames: 'frames.frames' }, { faster: [{ speed: 2 }] }],
  output: [{}, image],
  'save-model': [{}, { model: 'automaton.model' }],
  table: [{}, { features: 'photo' }],
};
