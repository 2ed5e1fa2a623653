import * as tf from '@tensorflow/tfjs-core';
import { waveletResponses } from '../tensor/products.ts';
import { blurAndHalve, boxAndHalve } from '../tensor/resample.ts';
import type { Edges } from '../tensor/taps.ts';
import type { Layer } from '../values.ts';

export const WAVELET_LAYERS = ['level1', 'level2', 'level3', 'level4', 'level5'];

/**
 * The first `levels` levels. Each but the first also holds the pooled responses of the level above, which ties scales
 * together.
 */
export function waveletLayers(pixels: tf.Tensor4D, levels: number, padding: Edges): Layer[] {
  let finer: tf.Tensor4D | undefined;
  return WAVELET_LAYERS.slice(0, levels).map((name) => {
    if (finer) pixels = blurAndHalve(pixels, padding);
    const responses = waveletResponses(pixels, padding);
    const map = finer ? tf.concat([responses, boxAndHalve(finer, padding)], 3) : responses;
    finer = responses;
    return { name, map };
  });
}
