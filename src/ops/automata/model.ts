// A neural cellular automaton as plain data.
import { roundUp } from '../kernels/matrix.ts';
import type { Random } from '../random.ts';
import { fixedFilters } from './filters.ts';

export const PERCEPTIONS = ['fixed', 'learned', 'convolution'] as const;
export const RULES = ['asynchronous', 'synchronous', 'neighbourhood'] as const;

/** The kernels' planes hold rows of this many floats. */
export const MAX_UNITS = 256;
export const MAX_CHANNELS = 24;
export const MAX_LAYERS = 4;
export const MAX_SCALES = 4;
/** In cells, around one that is beyond the bound. Seeding it alone leaves a spike, from which the divergence goes on. */
export const RESEED_RADIUS = 4;

export interface Perception {
  kind: 'perception';
  method: (typeof PERCEPTIONS)[number];
  /** Side of the neighbourhood. */
  side: number;
  /**
   * If set, perception is the mean over this many scales; only fixed filters have more than one. Each scale's state is
   * the one before resized linearly to `coarserSide`, and its perception is resized back through the same grids.
   */
  scales?: number;
}

/** Which cells change in an update. */
export interface Rule {
  kind: 'rule';
  method: (typeof RULES)[number];
  /** The chance that a cell fires; for a neighbourhood rule, in the first update. */
  rate: number;
  /** 3×3, row by row. */
  filter: number[];
  threshold: number;
  /** The initial state is uniform within ± this. */
  noise: number;
}

export interface Dense {
  inputs: number;
  outputs: number;
  /** [inputs, outputs] */
  weights: Float32Array;
  bias?: Float32Array;
}

/**
 * A sine network that runs at each pixel. It reads the position within the cell and then the linearly interpolated
 * state, and its output is added to the colour of that state.
 */
export interface Decoder {
  /** Pixels along a side of a cell. */
  cellSize: number;
  layers: Dense[];
}

export interface Automaton {
  kind: 'automaton';
  name: string;
  channels: number;
  perception: Perception;
  rule: Rule;
  /** [side², 4]. Empty for `convolution`, where the first layer reads the neighbourhood directly. */
  filters: Float32Array;
  /** The first layer's inputs are ordered [filter, channel], or [position, channel] for `convolution`. */
  layers: Dense[];
  /** A colour is 0.5 + gain × channel. */
  gain: number;
  /** Perception, activations and state are clamped to ± this; 0 for no limit. */
  limit: number;
  /** Outside training, the cells around one with a value beyond ± this are seeded afresh. */
  bound?: number;
  /** Without one, a cell is a pixel. */
  decoder?: Decoder;
  /** The names of all the models in the file that it came from, if there are many. */
  choices?: string[];
  /** If set, the model is exported as a web page with this many cells a side. */
  pageSize?: number;
}

export const DEFAULT_PERCEPTION: Perception = { kind: 'perception', method: 'fixed', side: 3 };
export const DEFAULT_RULE: Rule = {
  kind: 'rule',
  method: 'asynchronous',
  rate: 0.5,
  filter: [1, 1, 1, 1, -8, 1, 1, 1, 1],
  threshold: 0,
  noise: 0.05,
};

export interface Architecture {
  channels: number;
  layers: number;
  units: number;
}

/** The channel count padded to whole SIMD vectors. The padding stays zero. */
export function lanesOf({ channels }: Pick<Automaton, 'channels'>): number {
  return roundUp(channels, 4);
}

export function scalesOf({ perception }: Pick<Automaton, 'perception'>): number {
  return perception.scales ?? 1;
}

/** The side of the grid on the next scale of perception. */
export function coarserSide(side: number): number {
  return Math.ceil(side / 2);
}

/** Pixels along a side of a cell. */
export function cellSizeOf({ decoder }: Automaton): number {
  return decoder?.cellSize ?? 1;
}

/** The index of a layer's input once channels are padded. */
export function paddedInputIndex(automaton: Automaton, layer: number, input: number): number {
  const { channels } = automaton;
  return layer > 0 ? input : Math.floor(input / channels) * lanesOf(automaton) + (input % channels);
}

export function isRectified({ layers, perception }: Automaton, index: number): boolean {
  return index < layers.length - 1 && (index > 0 || perception.method !== 'convolution');
}

/** A randomly initialised automaton. Its last layer is zero, so its update is the identity. */
export function untrained(architecture: Architecture, perception: Perception, rule: Rule, random: Random): Automaton {
  const { channels, layers, units } = architecture;
  const { method, side } = perception;
  const uniform = (count: number, bound: number): Float32Array =>
    new Float32Array(count).map(() => (2 * random.next() - 1) * bound);
  const dense = (inputs: number, outputs: number, gain = 1): Dense => ({
    inputs,
    outputs,
    weights: uniform(inputs * outputs, gain / Math.sqrt(inputs)),
  });
  // The gains give learned perception about the same scale as the fixed filters.
  const convolution = method === 'convolution' ? [dense(side * side * channels, 4 * channels, 6)] : [];
  const filters =
    method === 'fixed' ? fixedFilters(side) : uniform(method === 'learned' ? side * side * 4 : 0, 6 / side);
  const hidden = Array.from({ length: layers - 1 }, (_, i): Dense => {
    const inputs = i === 0 ? 4 * channels : units;
    return { ...dense(inputs, units, i === 0 ? 1 : 2), bias: uniform(units, 1 / Math.sqrt(inputs)) };
  });
  return {
    kind: 'automaton',
    name: 'Trained automaton',
    channels,
    perception,
    rule,
    filters,
    layers: [...convolution, ...hidden, dense(units, channels, 0)],
    gain: 1,
    limit: 0,
  };
}

function arraysOf(layers: Dense[]): Float32Array[] {
  return layers.flatMap(({ weights, bias }) => (bias ? [weights, bias] : [weights]));
}

/** The update's arrays that training changes. An updater's gradients come in the same order. */
export function parametersOf({ perception, filters, layers }: Automaton): Float32Array[] {
  return [...(perception.method === 'learned' ? [filters] : []), ...arraysOf(layers)];
}

export function decoderParametersOf({ decoder }: Automaton): Float32Array[] {
  return arraysOf(decoder?.layers ?? []);
}

export function allParametersOf(automaton: Automaton): Float32Array[] {
  return [...parametersOf(automaton), ...decoderParametersOf(automaton)];
}

/** `parameters` are in the order of `allParametersOf`. */
export function withParameters(automaton: Automaton, parameters: Float32Array[]): Automaton {
  let at = 0;
  const replaced = (layers: Dense[]): Dense[] =>
    layers.map((layer) => ({ ...layer, weights: parameters[at++], ...(layer.bias && { bias: parameters[at++] }) }));
  const { perception, decoder } = automaton;
  const filters = perception.method === 'learned' ? parameters[at++] : automaton.filters;
  const layers = replaced(automaton.layers);
  return {
    ...automaton,
    filters,
    layers,
    ...(decoder && { decoder: { ...decoder, layers: replaced(decoder.layers) } }),
  };
}

/** Fills `cells` with the initial state. */
export function seedCells(automaton: Automaton, cells: Float32Array, random: Random): Float32Array {
  const lanes = lanesOf(automaton);
  const { channels, rule } = automaton;
  for (let i = 0; i < cells.length; i++) cells[i] = i % lanes < channels ? (2 * random.next() - 1) * rule.noise : 0;
  return cells;
}
