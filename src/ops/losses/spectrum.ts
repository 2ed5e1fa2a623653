import * as tf from '@tensorflow/tfjs-core';
import { centred, meanAlong } from '../tensor/basics.ts';
import {
  inverse,
  phaseShifted,
  positionsOf,
  resizeKeepingSpectrum,
  scaled,
  type Spectrum,
  spectrumOf,
} from '../tensor/fourier.ts';
import { weightedSquaredError } from '../tensor/products.ts';
import { detach } from '../tensor/with-gradient.ts';
import type { Features, Loss } from '../values.ts';
import { perLayer, type Scaling, varianceOf } from './common.ts';

/** The exemplar's spectrum at the candidate's size, already divided for the inverse DFT. */
export type SpectrumTargets = { spectrum: Spectrum; mean: tf.Tensor4D; weight: tf.Tensor }[];

export function spectrumTargets(exemplar: Features, candidate: Features, scaling: Scaling): SpectrumTargets {
  return exemplar.layers.map(({ map }, layer) => {
    const [, height, width, channels] = candidate.layers[layer].map.shape;
    const resized = centred(resizeKeepingSpectrum(centred(map), exemplar.tiles, height, width));
    return {
      spectrum: scaled(spectrumOf(resized), 1 / (height * width)),
      mean: meanAlong(map, [1, 2]),
      weight: scaling === 'paper' ? tf.scalar(1 / 2) : tf.div(1 / channels, varianceOf(map)),
    };
  });
}

/** The nearest map that has the target's spectrum up to one phase per frequency, shared by all channels. */
function nearestWithSpectrum(x: tf.Tensor4D, { re, im }: Spectrum): tf.Tensor4D {
  const ours = spectrumOf(x);
  // Where the product is zero every phase is equally near; the epsilon selects the exemplar's.
  const along = tf.add(tf.sum(tf.add(tf.mul(ours.re, re), tf.mul(ours.im, im)), 3, true), 1e-18);
  const across = tf.sum(tf.sub(tf.mul(ours.im, re), tf.mul(ours.re, im)), 3, true);
  const length = tf.sqrt(tf.add(tf.add(tf.square(along), tf.square(across)), 1e-37));
  return inverse(phaseShifted({ re, im }, tf.div(along, length), tf.div(across, length)));
}

export function spectrumLoss(candidate: Features, targets: SpectrumTargets): Loss {
  return perLayer('Spectrum', candidate, (map, layer) => {
    const { spectrum, mean, weight } = targets[layer];
    const nearest = tf.add(nearestWithSpectrum(detach(map), spectrum), mean);
    return weightedSquaredError(map, nearest, tf.div(weight, positionsOf(map)));
  });
}
