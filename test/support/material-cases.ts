// The cases of the nodes in src/nodes/material, for node-cases.ts to spread.
export const MATERIAL_SOURCES = {
  reliefDepth: ['number', { value: 6 }],
  exemplarTriplet: ['random-triplet', {}, { exemplar: 'material' }],
  candidateTriplet: ['random-triplet', {}, { exemplar: 'material', candidate: 'x' }],
  tripletLoss: ['gram-loss', {}, { exemplar: 'exemplarTriplet', candidate: 'candidateTriplet' }],
  materialStart: ['material-noise', { width: 12, height: 10 }, { image: 'material' }],
};

const onTile = { tile: [{}, { image: 'tile' }] };
const estimate = [{}, { image: 'photo' }, { ...onTile, pattern: [{}, { image: 'large', pattern: 'lattice.pattern' }] }];
const fromHeight = [{}, { image: 'photo', depth: 'reliefDepth.number' }, onTile];
const names = Object.fromEntries(['red', 'green', 'blue', 'alpha'].map((slot) => [`${slot}Name`, 'roughness.G']));

export const MATERIAL_CASES = {
  'estimate-height': estimate,
  'estimate-roughness': estimate,
  'height-from-normal': [{}, { image: 'photo' }, onTile],
  'join-maps': [{}, { image: 'withAlpha', normal: 'other', height: 'half', roughness: 'dots' }],
  'map-correlation': [{}, { exemplar: 'photo', candidate: 'other' }],
  'material-noise': [{ width: 28, height: 20 }, { image: 'material' }],
  'normal-from-height': fromHeight,
  'occlusion-from-height': fromHeight,
  'pack-channels': [{ red: 'height', ...names }, { image: 'material' }],
  'random-triplet': [{}, { exemplar: 'material' }],
};

/** A case of the Optimizer, the only node under which a triplet is drawn. */
export const TRIPLETS = [
  { method: 'adam', channels: 'all' },
  { start: 'materialStart', loss: 'tripletLoss.loss' },
];
