// Statistics of one map. Each is a map again, so that it can be shown, mixed and compared like any other.
import * as tf from '@tensorflow/tfjs-core';
import { memoize } from '../memoize.ts';
import { centred } from '../tensor/basics.ts';
import { powerSpectrum } from '../tensor/fourier.ts';
import { covarianceAndMeans, gramMatrix } from '../tensor/products.ts';
import { resample } from '../tensor/resample.ts';
import { Taps, windowTaps } from '../tensor/taps.ts';
import type { Features, Statistic } from '../values.ts';
import { mapLayers } from './layers.ts';

type Simple = Exclude<Statistic, 'model'>;

const TITLES: Record<Simple, string> = {
  gram: 'the Gram matrix',
  covariance: 'the covariance',
  mean: 'the mean',
  autocorrelation: 'the autocorrelation',
  histogram: 'the histogram',
  spectrum: 'the spectrum',
};

export function statisticOf(
  features: Features,
  kind: Simple,
  measure: (map: tf.Tensor4D, layer: number) => tf.Tensor4D,
): Features {
  return { ...mapLayers(features, measure), kind, source: `${TITLES[kind]} of ${features.source}`, tiles: false };
}

/** [batch, channels, channels, 1] */
export function gramMap(map: tf.Tensor4D): tf.Tensor4D {
  return tf.expandDims(gramMatrix(map), 3);
}

export function covarianceMap(map: tf.Tensor4D): tf.Tensor4D {
  return tf.expandDims(tf.split(covarianceAndMeans(map), [map.shape[3], 1], 1)[0], 3);
}

/** Without the mean, which would dwarf all else. */
export function spectrumMap(map: tf.Tensor4D, form: 'power' | 'amplitude'): tf.Tensor4D {
  const power = powerSpectrum(centred(map));
  return form === 'power' ? power : tf.sqrt(tf.add(power, 1e-12));
}

const runningSumTaps = memoize(
  (length: number) =>
    new Taps(
      length,
      Array.from({ length }, (_, last) => Array.from({ length: last + 1 }, (_, i) => [i, 1])),
    ),
);

export function accumulated(histogram: tf.Tensor4D): tf.Tensor4D {
  return resample(histogram, windowTaps(1, 0, 1, 'zero'), runningSumTaps(histogram.shape[2]));
}
