import * as tf from '@tensorflow/tfjs-core';
import { gramMatrix, sumOfSquares } from '../tensor/products.ts';
import { channelMeans } from '../tensor/resample.ts';
import type { Features, Loss } from '../values.ts';
import { perImage, relativeFactor, type Scaling } from './common.ts';

export const GRAM_STATISTICS = ['gram', 'covariance'] as const;
export type GramStatistic = (typeof GRAM_STATISTICS)[number];

/** One statistic of one layer of the exemplar, and how its error counts. */
interface Goal {
  value: tf.Tensor;
  /** Multiplies the error entry by entry. */
  units?: tf.Tensor;
  /** Multiplies the summed squared error. */
  factor: tf.Scalar;
}

export type GramTargets = Goal[][];

/** A channel that hardly varies in the exemplar is standardised as if it had this share of the mean variance more. */
const VARIANCE_FLOOR = 0.05;

function statisticsOf(map: tf.Tensor4D, statistic: GramStatistic): tf.Tensor[] {
  if (statistic === 'gram') return [gramMatrix(map)];
  const means = tf.reshape(channelMeans(map), [map.shape[0], 1, map.shape[3]]);
  return [tf.sub(gramMatrix(map), tf.matMul(means, means, true)), means];
}

/** Measures each channel in its own standard deviations, so that faint features count like strong ones. */
function standardised([covariance, means]: tf.Tensor[], channels: number): Goal[] {
  const variances = tf.relu(tf.sum(tf.mul(covariance, tf.eye(channels)), 1, true));
  const units = tf.rsqrt(tf.add(variances, tf.add(tf.mul(tf.mean(variances), VARIANCE_FLOOR), 1e-6)));
  const pairs = tf.matMul(units, units, true);
  const factor = tf.minimum<tf.Scalar>(relativeFactor(tf.mul(covariance, pairs)), 1);
  return [
    { value: covariance, units: pairs, factor },
    { value: means, units, factor: tf.scalar(1 / channels) },
  ];
}

export function gramTargets(exemplar: Features, statistic: GramStatistic, scaling: Scaling): GramTargets {
  return exemplar.layers.map(({ map }) => {
    const channels = map.shape[3];
    const values = statisticsOf(map, statistic);
    if (scaling === 'paper') return values.map((value) => ({ value, factor: tf.scalar(1 / (4 * channels ** 2)) }));
    return statistic === 'gram'
      ? [{ value: values[0], factor: relativeFactor(values[0]) }]
      : standardised(values, channels);
  });
}

/** One term per layer, averaged over the batch. */
export function gramLoss(candidate: Features, targets: GramTargets, statistic: GramStatistic): Loss {
  const terms = candidate.layers.map(({ name, map }, layer) => {
    const errors = statisticsOf(map, statistic).map((actual, i) => {
      const { value, units, factor } = targets[layer][i];
      const error = tf.sub(actual, value);
      return tf.mul<tf.Scalar>(sumOfSquares(units ? tf.mul(error, units) : error), factor);
    });
    return {
      name: `Gram ${name}`,
      value: perImage(
        errors.reduce((a, b) => tf.add(a, b)),
        map,
      ),
    };
  });
  return { terms };
}
