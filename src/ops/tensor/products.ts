// Differentiable ops made of products: filters, Gram matrices, sums of squares and the Fourier transform.
import * as tf from '@tensorflow/tfjs-core';
import { primitives } from '../backends/active-primitives.ts';
import type { ConvLayer } from '../backends/primitives.ts';
import { pad } from './resample.ts';
import type { Padding } from './taps.ts';
import { linear, withGradient } from './with-gradient.ts';

/** relu(x ∗ filters + bias). The gradient is for x alone. */
export function convolve(x: tf.Tensor4D, layer: ConvLayer, padding: Padding): tf.Tensor4D {
  return withGradient(
    x,
    (input) => primitives().convolve(input, layer, padding),
    (dy, _, y) => primitives().convolveGradient(dy, y, layer, padding),
  );
}

/** The wavelet network's 60 rectified responses to an RGB image. */
export function waveletResponses(x: tf.Tensor4D, padding: Padding): tf.Tensor4D {
  return withGradient(
    pad(x, 3, padding),
    (padded) => primitives().wavelets(padded),
    (dy, _, y) => primitives().waveletsGradient(dy, y),
  );
}

/** [batch, channels, channels]: FᵀF / positions. */
export function gramMatrix(x: tf.Tensor4D): tf.Tensor3D {
  return withGradient(
    x,
    (input) => primitives().gram(input),
    (dy, input) => primitives().gramGradient(dy, input),
  );
}

export function sumOfSquares(x: tf.Tensor): tf.Scalar {
  return withGradient(
    x,
    (input) => primitives().dot(input, input),
    (dy, input) => tf.mul(input, tf.mul(dy, 2)),
  );
}

export function sumOfMagnitudes(x: tf.Tensor): tf.Scalar {
  return withGradient(
    x,
    (input) => primitives().dot(input, tf.sign(input)),
    (dy, input) => tf.mul(tf.sign(input), dy),
  );
}

/** The unscaled 2-D DFT of each channel, or its inverse. A complex map holds its real batch, then its imaginary batch. */
export function fft2(complex: tf.Tensor4D, inverse = false): tf.Tensor4D {
  return linear(
    complex,
    (input) => primitives().fft2(input, inverse),
    (dy) => primitives().fft2(dy, !inverse),
  );
}
