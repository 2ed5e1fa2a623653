import * as tf from '@tensorflow/tfjs-core';
import { covarianceAndMeans, gramMatrix, weightedSquaredError } from '../tensor/products.ts';
import type { Features, Loss } from '../values.ts';
import { perImage, relativeFactor, type Scaling } from './common.ts';

const STATISTICS = { gram: gramMatrix, covariance: covarianceAndMeans };
export type GramStatistic = keyof typeof STATISTICS;

/** For each layer, the exemplar's statistic and what the squared error of each entry counts. */
export type GramTargets = { value: tf.Tensor3D; weights: tf.Tensor }[];

/** A channel that hardly varies in the exemplar is standardised as if it had this share of the mean variance more. */
const VARIANCE_FLOOR = 0.05;

/** Measures each channel in its own standard deviations, so that faint features count like strong ones. */
function standardisingWeights(value: tf.Tensor3D): tf.Tensor {
  const channels = value.shape[2];
  const [covariance] = tf.split(value, [channels, 1], 1);
  const variances = tf.relu(tf.sum(tf.mul(covariance, tf.eye(channels)), 1, true));
  const precisions = tf.div(1, tf.add(variances, tf.add(tf.mul(tf.mean(variances), VARIANCE_FLOOR), 1e-6)));
  const pairs = tf.matMul(precisions, precisions, true);
  const norm = tf.maximum(tf.sum(tf.mul(pairs, tf.square(covariance))), 1);
  return tf.concat([tf.div(pairs, norm), tf.div(precisions, channels)], 1);
}

export function gramTargets(exemplar: Features, statistic: GramStatistic, scaling: Scaling): GramTargets {
  return exemplar.layers.map(({ map }) => {
    const value = STATISTICS[statistic](map);
    if (scaling === 'paper') return { value, weights: tf.scalar(1 / (4 * map.shape[3] ** 2)) };
    return { value, weights: statistic === 'gram' ? relativeFactor(value) : standardisingWeights(value) };
  });
}

/** One term per layer, averaged over the batch. */
export function gramLoss(candidate: Features, targets: GramTargets, statistic: GramStatistic): Loss {
  const terms = candidate.layers.map(({ name, map }, layer) => {
    const { value, weights } = targets[layer];
    return {
      name: `Gram ${name}`,
      value: perImage(weightedSquaredError(STATISTICS[statistic](map), value, weights), map),
    };
  });
  return { terms };
}
