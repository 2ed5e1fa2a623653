// Each changes a map as little as possible to impose one kind of statistic. They read tensors synchronously: run them
// with `onCpu`.
import * as tf from '@tensorflow/tfjs-core';
import { Matrix, solve } from 'ml-matrix';
import { matrixPower, transportMap } from '../matrices.ts';
import { mixChannels } from '../tensor/basics.ts';
import { inverse, scaled, spectrumOf } from '../tensor/fourier.ts';
import { gramMatrix } from '../tensor/products.ts';
import { crop, resample } from '../tensor/resample.ts';
import { windowTaps } from '../tensor/taps.ts';
import { imposeMoments, type Moments } from './moments.ts';
import { FLAT_VARIANCE } from './statistics.ts';

type Map4 = tf.Tensor4D;

/**
 * As a fraction of the variance. Single precision, and a map's empty frequencies, leave these systems all but singular.
 */
const RIDGE = 1e-5;

export function withMoments(x: Map4, targets: Moments[]): Map4 {
  const values = x.dataSync<'float32'>().slice();
  imposeMoments(values, targets, FLAT_VARIANCE);
  return tf.tensor4d(values, x.shape);
}

/** The symmetric kernel c with current ∗ c = target. Both are read by shift, from the middle. */
function kernelFor(
  current: (v: number, u: number) => number,
  target: (v: number, u: number) => number,
  side: number,
): number[] {
  const reach = side >> 1;
  const shifts = Array.from({ length: ((side * side) >> 1) + 1 }, (_, i) => [
    Math.floor(i / side) - reach,
    (i % side) - reach,
  ]);
  const middle = shifts.length - 1;
  const variance = current(0, 0);
  let half = shifts.map((_, i) => (i === middle ? target(0, 0) / Math.max(variance, FLAT_VARIANCE) : 0));
  if (variance > FLAT_VARIANCE && target(0, 0) > FLAT_VARIANCE) {
    const system = shifts.map(([v, u], row) =>
      shifts.map(
        ([q, p], i) =>
          (current(v - q, u - p) + (i === middle ? 0 : current(v + q, u + p))) / variance + (i === row ? RIDGE : 0),
      ),
    );
    const change = solve(
      system,
      Matrix.columnVector(shifts.map(([v, u]) => (target(v, u) - half[middle] * current(v, u)) / variance)),
    ).to1DArray();
    half = half.map((value, i) => value + change[i]);
  }
  return [...half, ...half.slice(0, -1).reverse()];
}

/** `target` is a square window of each channel's circular autocovariance, and `x` has zero mean. */
export function withAutocovariance(x: Map4, target: Map4): Map4 {
  const [, height, width, channels] = x.shape;
  const side = target.shape[1];
  const reach = side >> 1;
  const wide = 2 * side - 1;
  const frequencies = scaled(spectrumOf(x), 1 / (height * width));
  const power = tf.add<Map4>(tf.square(frequencies.re), tf.square(frequencies.im));
  const window = { top: 1 - side, left: 1 - side, height: wide, width: wide };
  const current = crop(spectrumOf(power).re, window, 'wrap').dataSync();
  const wanted = target.dataSync();
  const kernels = new Float32Array(target.size);
  for (let c = 0; c < channels; c++) {
    const kernel = kernelFor(
      (v, u) => current[((v + side - 1) * wide + u + side - 1) * channels + c],
      (v, u) => wanted[((v + reach) * side + u + reach) * channels + c],
      side,
    );
    kernel.forEach((value, i) => (kernels[i * channels + c] = value));
  }
  const rows = windowTaps(height, -reach, side, 'wrap').adjoint;
  const columns = windowTaps(width, -reach, side, 'wrap').adjoint;
  const gains = spectrumOf(resample(tf.tensor4d(kernels, target.shape), rows, columns)).re;
  return inverse(scaled(frequencies, tf.sqrt(tf.abs(gains))));
}

export function toMatrix(map: Map4): Matrix {
  return Matrix.from1DArray(map.shape[1], map.shape[2], [...map.dataSync()]);
}

/**
 * Gives the channels of `x` the mean products `own` with each other, or keeps those that they have; and `cross` with
 * the channels of `parents`, which stay. The first is done on what the parents leave unexplained.
 */
export function withProducts(x: Map4, own: Matrix | undefined, fixed?: { parents: Map4; cross: Matrix }): Map4 {
  const both = fixed ? tf.concat([x, fixed.parents], 3) : x;
  const all = toMatrix(tf.expandDims(gramMatrix(both), 3));
  const last = x.shape[3] - 1;
  const end = both.shape[3] - 1;
  const floorOf = (products: Matrix): number => (RIDGE * products.trace()) / products.rows + FLAT_VARIANCE;
  const current = all.subMatrix(0, last, 0, last);
  if (!fixed) return mixChannels(x, tf.tensor2d(transportMap(current, own ?? current, floorOf(current)).to2DArray()));
  const among = all.subMatrix(last + 1, end, last + 1, end);
  const precision = matrixPower(among, -1, floorOf(among));
  const cross = all.subMatrix(last + 1, end, 0, last);
  const wanted = fixed.cross.transpose();
  const unexplained = (products: Matrix, shared: Matrix): Matrix =>
    Matrix.sub(products, shared.transpose().mmul(precision).mmul(shared));
  const map = transportMap(unexplained(current, cross), unexplained(own ?? current, wanted), floorOf(current));
  const fromParents = precision.mmul(Matrix.sub(wanted, cross.mmul(map)));
  return mixChannels(both, tf.tensor2d([...map.to2DArray(), ...fromParents.to2DArray()]));
}
