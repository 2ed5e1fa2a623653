// Ranks nodes and commands for a search. cmdk's own ranking keeps groups in their order, which can bury an exact match.
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';

export interface Searchable {
  /** What is shown, such as "Add Blur". */
  label: string;
  /** The name of the thing itself, such as "Blur". Of two with one name, the earlier comes first. */
  name?: string;
  /** Other names for it. */
  synonyms?: readonly string[];
  description?: string;
}

/** Words that people look for and that a node's title lacks, by node id. */
export const SYNONYMS: Record<string, readonly string[]> = {
  image: ['exemplar', 'example', 'photo', 'picture', 'input', 'source', 'sample', 'file', 'load', 'import', 'target'],
  output: ['result', 'save', 'export', 'download'],
  candidate: ['variable', 'unknown'],
  optimizer: ['optimiser', 'solver', 'adam', 'l-bfgs', 'lbfgs', 'gradient descent'],
  network: ['vgg', 'vgg16', 'vgg19', 'googlenet', 'inception', 'wavelet', 'cnn'],
  features: ['activations', 'layers', 'feature maps'],
  combine: ['sum', 'add', 'weights', 'balance', 'total loss'],
  formula: ['expression', 'equation', 'code', 'custom loss', 'math'],
  'gram-loss': ['style loss', 'gatys'],
  'feature-distance': ['content loss', 'perceptual loss'],
  distance: ['mse', 'l1', 'l2'],
  'total-variation': ['tv'],
  'sliced-wasserstein': ['optimal transport', 'swd'],
  'power-spectrum': ['fft', 'fourier'],
  'stop-gradient': ['detach'],
  'patch-match': ['patchmatch'],
  'nca-trainer': ['cellular automaton', 'automata'],
  noise: ['random'],
  number: ['constant', 'value', 'scalar'],
  resize: ['upsample', 'downsample'],
  material: ['pbr', 'maps', 'texture set'],
  'material-output': ['gltf', 'glb', 'unity', 'unreal', 'godot', 'blender'],
  'estimate-height': ['displacement', 'bump', 'depth'],
  'estimate-roughness': ['gloss'],
  'occlusion-from-height': ['ao', 'ambient occlusion', 'cavity'],
  'height-from-normal': ['integrate', 'frankot'],
  'pack-channels': ['orm', 'arm', 'mask map', 'swizzle'],
  'join-maps': ['assemble', 'merge maps'],
  'random-triplet': ['multichannel', 'chambon'],
  clip: ['video', 'gif'],
};

export function searchableNode({ id, title, summary, category }: NodeSpec): Searchable {
  return {
    label: title,
    name: title,
    synonyms: Object.hasOwn(SYNONYMS, id) ? SYNONYMS[id] : [],
    description: `${summary} ${category}`,
  };
}

/** Without case, accents, the kind of dash, or the spelling of "colour". */
function folded(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .replace(/[\s\p{Pd}]+/gu, ' ')
    .replaceAll('colour', 'color')
    .trim();
}

/** 0 is the best, and −1 no match. */
function rankOf({ label, name = label, synonyms = [], description = '' }: Searchable, search: string): number {
  const query = folded(search);
  const all = folded([label, name, ...synonyms, description].join(' '));
  if (!query.split(' ').every((word) => all.includes(word))) return -1;
  const others = synonyms.map(folded);
  return [
    name.trim().toLowerCase() === search.trim().toLowerCase(),
    folded(name) === query,
    folded(label) === query,
    others.includes(query),
    folded(name).startsWith(query) || folded(label).startsWith(query),
    query.split(' ').every((word) => folded(label).includes(word)),
    others.some((other) => other.startsWith(query)),
    true,
  ].indexOf(true);
}

/** The items that match, the best first. An empty search keeps them all, in their order. */
export function ranked<T>(items: readonly T[], search: string, describe: (item: T) => Searchable): T[] {
  if (search.trim() === '') return [...items];
  return items
    .map((item) => ({ item, rank: rankOf(describe(item), search) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
