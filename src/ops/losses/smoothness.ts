import * as tf from '@tensorflow/tfjs-core';
import { crop } from '../tensor/resample.ts';
import { withKnownGradient } from '../tensor/with-gradient.ts';
import type { Features, Loss } from '../values.ts';
import { perLayer, type Scaling, varianceOf } from './common.ts';

/** Down, right, up, left. */
const NEIGHBOURS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

function shifted(x: tf.Tensor4D, [top, left]: number[]): tf.Tensor4D {
  return crop(x, { top, left, height: x.shape[1], width: x.shape[2] }, 'wrap');
}

/** −(1/2σ)·Σ log mean exp(−σd²), about the least d², so that neither a large σ nor a tiny one loses the digits. */
function softMinDifference(map: tf.Tensor4D, sigma: number): tf.Scalar {
  return withKnownGradient(map, (x) => {
    const differences = NEIGHBOURS.map((offset) => tf.sub<tf.Tensor4D>(x, shifted(x, offset)));
    const squares = differences.map((difference) => tf.square(difference));
    const least = squares.reduce((a, b) => tf.minimum(a, b));
    const excesses = squares.map((square) => tf.expm1(tf.mul(tf.sub(least, square), sigma)));
    const mean = tf.div(
      excesses.reduce((a, b) => tf.add(a, b)),
      4,
    );
    const total = tf.mul(tf.add(mean, 1), 4);
    const partials = differences.map((difference, i) =>
      tf.mul<tf.Tensor4D>(difference, tf.div(tf.add(excesses[i], 1), total)),
    );
    // Each difference adds to the gradient at its own position, and subtracts at the neighbour's.
    const gradient = partials
      .map((partial, i) => tf.sub<tf.Tensor4D>(partial, shifted(partial, NEIGHBOURS[(i + 2) % 4])))
      .reduce((a, b) => tf.add(a, b));
    return { value: tf.div(tf.sub(tf.sum(least), tf.div(tf.sum(tf.log1p(mean)), sigma)), 2), gradient };
  });
}

export function smoothness(features: Features, sigma: number, scaling: Scaling): Loss {
  return perLayer('Smoothness', features, (map) => {
    if (scaling === 'paper') return softMinDifference(map, sigma);
    return tf.div(softMinDifference(tf.div(map, tf.sqrt(varianceOf(map))), sigma), map.size / map.shape[0]);
  });
}
