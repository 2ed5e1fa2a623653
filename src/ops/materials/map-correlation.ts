// How a material's channels and their slopes vary together.
import * as tf from '@tensorflow/tfjs-core';
import { covarianceOf } from '../features/statistics.ts';
import { weightedSquaredError } from '../tensor/products.ts';
import { blurAndHalve, resample } from '../tensor/resample.ts';
import { type Edges, filterTaps, paddingsOf, type Taps, windowTaps } from '../tensor/taps.ts';
import { edgesOf, type Image, type Loss } from '../values.ts';

/** Added to each variance, so that a channel with no slope has a finite weight. */
export const VARIANCE_FLOOR = 1e-6;

/** For each level, the exemplar's covariances and means, and the weight of each entry's squared error. */
export type CorrelationTargets = { value: tf.Tensor3D; weights: tf.Tensor }[];

/** The channels, then their central differences across, then those down. */
function withSlopes(x: tf.Tensor4D, edges: Edges): tf.Tensor4D {
  const same = (axis: number): Taps => windowTaps(x.shape[axis], 0, x.shape[axis], 'zero');
  const slope = (axis: number): Taps =>
    filterTaps(x.shape[axis], x.shape[axis], -1, 1, paddingsOf(edges)[axis - 1], -0.5, 0, 0.5);
  return tf.concat([x, resample(x, same(1), slope(2)), resample(x, slope(1), same(2))], 3);
}

function momentsOf(image: Image, count: number): tf.Tensor3D[] {
  const edges = edgesOf(image);
  const levels = [image.pixels];
  while (levels.length < count) levels.push(blurAndHalve(levels[levels.length - 1], edges));
  return levels.map((level) => covarianceOf(withSlopes(level, edges)));
}

export function correlationTargets(exemplar: Image, levels: number): CorrelationTargets {
  return momentsOf(exemplar, levels).map((value) => {
    const count = value.shape[2];
    const variances = tf.relu(tf.sum(tf.mul(tf.split(value, [count, 1], 1)[0], tf.eye(count)), 1, true));
    const precisions = tf.div(1, tf.add(variances, VARIANCE_FLOOR));
    return { value, weights: tf.div(tf.concat([tf.matMul(precisions, precisions, true), precisions], 1), count) };
  });
}

export function correlationLoss(candidate: Image, targets: CorrelationTargets): Loss {
  const terms = momentsOf(candidate, targets.length).map((moments, level) => ({
    name: `level${level + 1}`,
    value: tf.div<tf.Scalar>(
      weightedSquaredError(moments, targets[level].value, targets[level].weights),
      moments.shape[0],
    ),
  }));
  return { title: 'Map correlation', terms };
}
