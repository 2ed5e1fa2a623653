import * as tf from '@tensorflow/tfjs-core';
import { centred } from '../tensor/basics.ts';
import { autocorrelation } from '../tensor/fourier.ts';
import { weightedSquaredError } from '../tensor/products.ts';
import type { Features, Loss, Tiling } from '../values.ts';
import { perLayer, relativeFactor, type Scaling } from './common.ts';

export type CorrelationTargets = { value: tf.Tensor4D; weight: tf.Scalar; reach: number[] }[];

/** Relative scaling centres the map: the squared mean of rectified features would dominate the measure. */
function correlationOf(map: tf.Tensor4D, tiles: Tiling, reach: number[], scaling: Scaling): tf.Tensor4D {
  return autocorrelation(scaling === 'relative' ? centred(map) : map, tiles, reach);
}

/** `candidate` supplies only its sizes: the shifts compared are those that both maps have. */
export function correlationTargets(exemplar: Features, candidate: Features, scaling: Scaling): CorrelationTargets {
  return exemplar.layers.map(({ map }, layer) => {
    const reach = [1, 2].map((axis) => Math.min(map.shape[axis], candidate.layers[layer].map.shape[axis]) >> 1);
    const value = correlationOf(map, exemplar.tiles, reach, scaling);
    return { value, reach, weight: scaling === 'paper' ? tf.scalar(1 / 4) : relativeFactor(value) };
  });
}

export function correlationLoss(candidate: Features, targets: CorrelationTargets, scaling: Scaling): Loss {
  return perLayer('Correlation', candidate, (map, layer) => {
    const { value, weight, reach } = targets[layer];
    return weightedSquaredError(correlationOf(map, candidate.tiles, reach, scaling), value, weight);
  });
}
