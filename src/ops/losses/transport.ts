// Optimal-transport losses: each value is compared with the exemplar's value of the same rank.
import * as tf from '@tensorflow/tfjs-core';
import { varianceMap } from '../features/statistics.ts';
import type { Random } from '../random.ts';
import { mixChannels } from '../tensor/basics.ts';
import { rankMatched, sortedChannels } from '../tensor/distributions.ts';
import { weightedSquaredError } from '../tensor/products.ts';
import type { Features, Loss } from '../values.ts';
import { perLayer, precisionsOf, type Scaling } from './common.ts';

/** Holding the matched copy constant gives the true gradient: a small move does not change the ranks. */
function meanTransportCost(x: tf.Tensor4D, sorted: tf.Tensor2D, weights: tf.Tensor): tf.Scalar {
  return weightedSquaredError(x, rankMatched(x, sorted), tf.div(weights, x.size / x.shape[0]));
}

/** The weight of a squared difference in each channel of each layer. */
export function channelWeights({ layers }: Features, scaling: Scaling): tf.Tensor[] {
  return layers.map(({ map }) => (scaling === 'paper' ? tf.scalar(1) : precisionsOf(varianceMap(map))));
}

export function histogramTargets({ layers }: Features): tf.Tensor2D[] {
  return layers.map(({ map }) => sortedChannels(map));
}

export function histogramLoss(candidate: Features, sorted: tf.Tensor2D[], weights: tf.Tensor[]): Loss {
  return perLayer('Histogram', candidate, (map, layer) => meanTransportCost(map, sorted[layer], weights[layer]));
}

/** [channels, count], each column of length 1. */
export function randomDirections(channels: number, count: number, random: Random): tf.Tensor2D {
  // A sum of two uniform draws is isotropic enough here, and many times cheaper than a Gaussian.
  const values = new Float32Array(channels * count).map(() => random.next() + random.next() - 1);
  const directions = tf.tensor2d(values, [channels, count]);
  return tf.div(directions, tf.sqrt(tf.add(tf.sum(tf.square(directions), 0), 1e-20)));
}

export function slicedWasserstein(
  candidate: Features,
  exemplar: Features,
  weights: tf.Tensor[],
  count: number,
  random: Random,
): Loss {
  const loss = perLayer('Sliced Wasserstein', candidate, (map, layer) => {
    const directions = tf.mul<tf.Tensor2D>(
      randomDirections(map.shape[3], count, random),
      tf.reshape(tf.sqrt(weights[layer]), [-1, 1]),
    );
    const sorted = sortedChannels(mixChannels(exemplar.layers[layer].map, directions));
    return meanTransportCost(mixChannels(map, directions), sorted, tf.scalar(1));
  });
  return { ...loss, random: true };
}
