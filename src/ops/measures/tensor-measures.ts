import * as tf from '@tensorflow/tfjs-core';
import { centred, meanAlong } from '../tensor/basics.ts';
import { autocorrelation, inverse, spectrumOf } from '../tensor/fourier.ts';
import { gramMatrix, sumOfSquares } from '../tensor/products.ts';
import type { Features } from '../values.ts';

function relativeError(ours: tf.Tensor, theirs: tf.Tensor): tf.Scalar {
  return tf.sqrt(tf.div(sumOfSquares(tf.sub(ours, theirs)), tf.add(sumOfSquares(theirs), 1e-20)));
}

export function gramsOf({ layers }: Features): tf.Tensor3D[] {
  return layers.map(({ map }) => gramMatrix(map));
}

export function textureDistance(ours: tf.Tensor3D[], theirs: tf.Tensor3D[]): tf.Scalar {
  return tf.mean(tf.stack(ours.map((gram, layer) => relativeError(gram, theirs[layer]))));
}

function standardGrey(pixels: tf.Tensor4D): tf.Tensor4D {
  const grey = centred(meanAlong(pixels, [3]));
  return tf.div(grey, tf.sqrt(tf.add(tf.div(sumOfSquares(grey), grey.size), 1e-12)));
}

/** The error of the brightness's autocorrelation, for shifts up to half of the smallest side. */
export function structureError(ours: tf.Tensor4D, theirs: tf.Tensor4D): tf.Scalar {
  const reach = Math.min(...ours.shape.slice(1, 3), ...theirs.shape.slice(1, 3)) >> 1;
  const a = autocorrelation(standardGrey(ours), false, [reach, reach]);
  const b = autocorrelation(standardGrey(theirs), false, [reach, reach]);
  return relativeError(a, b);
}

/** 1 − the highest correlation of two pictures of one size, over all circular shifts. */
export function unlikeness(first: tf.Tensor4D, second: tf.Tensor4D): tf.Scalar {
  const a = spectrumOf(standardGrey(first));
  const b = spectrumOf(standardGrey(second));
  const re = tf.add<tf.Tensor4D>(tf.mul(a.re, b.re), tf.mul(a.im, b.im));
  const im = tf.sub<tf.Tensor4D>(tf.mul(a.im, b.re), tf.mul(a.re, b.im));
  return tf.relu(tf.sub<tf.Scalar>(1, tf.div(tf.max(inverse({ re, im })), re.size ** 2)));
}
