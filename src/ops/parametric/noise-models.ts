// Two models that shape noise with far fewer statistics.
import * as tf from '@tensorflow/tfjs-core';
import { mapLayers } from '../features/layers.ts';
import { collapse } from '../features/pyramid.ts';
import type { Size } from '../image/bitmap.ts';
import type { Random } from '../random.ts';
import { centred, meanAlong } from '../tensor/basics.ts';
import { rankMatched, sortedChannels } from '../tensor/distributions.ts';
import { inverse, phaseShifted, resizeKeepingSpectrum, spectrumOf } from '../tensor/fourier.ts';
import type { Features, Image } from '../values.ts';

export function whiteNoise({ width, height }: Size, channels: number, random: Random): tf.Tensor4D {
  return tf.tensor4d(
    new Float32Array(width * height * channels).map(() => random.gaussian()),
    [1, height, width, channels],
  );
}

/** One round of Heeger and Bergen (1995): every band gets the exemplar's histogram, and then the pixels do. */
export function matchBands(x: tf.Tensor4D, exemplar: Image, decompose: (image: Image) => Features): tf.Tensor4D {
  const { layers } = decompose(exemplar);
  const pixels = sortedChannels(exemplar.pixels);
  const bands = mapLayers(decompose({ pixels: rankMatched(x, pixels), tiles: true }), (map, layer) =>
    rankMatched(map, sortedChannels(layers[layer].map)),
  );
  return rankMatched(collapse(bands).pixels, pixels);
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
