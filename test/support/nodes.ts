// Calls single nodes on tensors, as a solver would.
import * as tf from '@tensorflow/tfjs-core';
import { invoke, OUTSIDE_SOLVER } from '../../src/graph-runtime/evaluation/invocation.ts';
import { paramValues } from '../../src/graph-runtime/node-api/spec.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { parseFormula } from '../../src/ops/formula/parse.ts';
import { parseColours } from '../../src/ops/image/ramp.ts';
import { totalOf } from '../../src/ops/losses/common.ts';
import { waveletLayers } from '../../src/ops/networks/wavelet.ts';
import { colourAxesOf } from '../../src/ops/parametric/colour-axes.ts';
import { randomTensor } from './tensors.ts';

/** What these nodes' `load` would give, without the wait. */
const LOADS = {
  'colour-ramp': (_, { colours }) => parseColours(colours),
  'map-correlation': () => [...'RGB'].map((name) => ({ name, mean: 0.5, deviation: 0.2 })),
  formula: (_, { formula }) => parseFormula(formula),
  'portilla-simoncelli-loss': ({ exemplar: { pixels } }) =>
    colourAxesOf({ width: pixels.shape[2], height: pixels.shape[1], data: pixels.dataSync() }),
};

/** The node's first output; or with `all` in the context, all. */
export function call(type, inputs, params = {}, context = {}) {
  const definition = registry.get(type);
  const node = { inputs, params };
  const step = { definition, node, params: paramValues(definition, node), segments: [] };
  const loaded = LOADS[type]?.(inputs, step.params);
  const outputs = invoke(
    step,
    inputs,
    { ...OUTSIDE_SOLVER, loaded, note() {}, ...context },
    { tick: async () => {}, ...context.task },
  );
  const pick = (all) => (context.all ? all : Object.values(all)[0]);
  return outputs instanceof Promise ? outputs.then(pick) : pick(outputs);
}

export const picture = (pixels, tiles = false) => ({ pixels, tiles });
export const randomPicture = (height, width, seed = 5, tiles = false) =>
  picture(randomTensor([1, height, width, 3], seed, 0.2, 0.9), tiles);
export const wavelets = ({ pixels, tiles }) => ({
  source: 'Wavelet network',
  model: 'wavelet',
  tiles,
  layers: waveletLayers(pixels, 2, tiles ? 'wrap' : 'mirror'),
});
export const valueOf = (loss) => tf.tidy(() => totalOf(loss).dataSync()[0]);
