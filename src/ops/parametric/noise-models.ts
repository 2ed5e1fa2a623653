// White noise, and the model that gives it an exemplar's spectrum.
import * as tf from '@tensorflow/tfjs-core';
import type { Size } from '../image/bitmap.ts';
import type { Random } from '../random.ts';
import { centred, meanAlong } from '../tensor/basics.ts';
import { inverse, phaseShifted, resizeKeepingSpectrum, spectrumOf } from '../tensor/fourier.ts';

export function whiteNoise({ width, height }: Size, channels: number, random: Random): tf.Tensor4D {
  return tf.tensor4d(
    new Float32Array(width * height * channels).map(() => random.gaussian()),
    [1, height, width, channels],
  );
}

/**
 * Galerne, Gousseau and Morel (2011). The phases are those of real white noise, so they are odd, and the result is
 * real.
 */
export function randomPhase(exemplar: tf.Tensor4D, size: Size, random: Random): tf.Tensor4D {
  const spectrum = spectrumOf(centred(resizeKeepingSpectrum(centred(exemplar), true, size.height, size.width)));
  const noise = spectrumOf(whiteNoise(size, 1, random));
  const length = tf.mul(
    tf.sqrt(tf.add(tf.add(tf.square(noise.re), tf.square(noise.im)), 1e-30)),
    size.width * size.height,
  );
  const shifted = phaseShifted(spectrum, tf.div(noise.re, length), tf.div(noise.im, length));
  return tf.add(inverse(shifted), meanAlong(exemplar, [1, 2]));
}
