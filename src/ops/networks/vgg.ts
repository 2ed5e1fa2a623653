import * as tf from '@tensorflow/tfjs-core';
import type { ConvLayer } from '../backends/primitives.ts';
import { assertMinimumSide } from '../patches/work.ts';
import { convolve } from '../tensor/products.ts';
import { pool, type Pooling } from '../tensor/resample.ts';
import type { Edges } from '../tensor/taps.ts';
import type { Layer } from '../values.ts';
import type { VggStage } from './vgg-layout.ts';

const MEAN = [0.485, 0.456, 0.406];
const DEVIATION = [0.229, 0.224, 0.225];

export interface LoadedStage extends VggStage {
  weights?: ConvLayer;
}

/** Every stage's output, in order. */
export function vggLayers(pixels: tf.Tensor4D, stages: LoadedStage[], padding: Edges, pooling: Pooling): Layer[] {
  const [, height, width] = pixels.shape;
  const { name: deepest, stride } = stages[stages.length - 1];
  assertMinimumSide(`${deepest} needs an image`, { width, height }, stride);
  let map = tf.div<tf.Tensor4D>(tf.sub(pixels, MEAN), DEVIATION);
  return stages.map(({ name, weights }) => {
    map = weights ? convolve(map, weights, padding) : pool(map, pooling);
    return { name, map };
  });
}
