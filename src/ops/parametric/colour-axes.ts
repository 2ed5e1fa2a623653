// Principal components of a picture's colours. Those that hardly vary are left out, so a grey picture has one, its
// brightness.
import * as tf from '@tensorflow/tfjs-core';
import { Matrix } from 'ml-matrix';
import { type Bitmap, meanColour } from '../image/bitmap.ts';
import { eigenpairs } from '../matrices.ts';
import { mixChannels } from '../tensor/basics.ts';

export interface ColourAxes {
  /** [3, components] and [components, 3]. */
  forward: number[][];
  back: number[][];
  /** The part of the mean colour that no component carries. */
  offset: number[];
}

/** About twice the variance of rounding to 8 bits. */
const MIN_VARIANCE = 3e-6;

/** Every component is scaled to the variance of the first, so that small matrices of them stay well conditioned. */
export function colourAxesOf(bitmap: Bitmap): ColourAxes {
  const { data } = bitmap;
  const mean = meanColour(bitmap);
  const sums = new Float64Array(9);
  for (let at = 0; at < data.length; at += 3)
    for (let i = 0; i < 9; i++)
      sums[i] += (data[at + (i % 3)] - mean[i % 3]) * (data[at + Math.floor(i / 3)] - mean[Math.floor(i / 3)]);
  const pairs = eigenpairs(Matrix.from1DArray(3, 3, [...sums]).div(data.length / 3)).filter(
    ({ value }) => value > MIN_VARIANCE,
  );
  if (pairs.length === 0) pairs.push({ value: 1, vector: Array<number>(3).fill(3 ** -0.5) });
  const gains = pairs.map(
    ({ value, vector }) => (vector[0] + vector[1] + vector[2] < 0 ? -1 : 1) * Math.sqrt(pairs[0].value / value / 3),
  );
  const there = new Matrix(pairs.map(({ vector }, i) => vector.map((value) => value * gains[i]))).transpose();
  const back = new Matrix(pairs.map(({ vector }, i) => vector.map((value) => value / gains[i])));
  const rest = Matrix.rowVector(mean).sub(Matrix.rowVector(mean).mmul(there).mmul(back));
  return { forward: there.to2DArray(), back: back.to2DArray(), offset: rest.to1DArray() };
}

export function toComponents(pixels: tf.Tensor4D, { forward }: ColourAxes): tf.Tensor4D {
  return mixChannels(pixels, tf.tensor2d(forward));
}

export function toColours(components: tf.Tensor4D, { back, offset }: ColourAxes): tf.Tensor4D {
  return tf.add(mixChannels(components, tf.tensor2d(back)), offset);
}
