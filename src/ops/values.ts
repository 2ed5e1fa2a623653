// What travels on wires.
import type { Scalar, Tensor4D } from '@tensorflow/tfjs-core';
import type { Pooling } from './tensor/resample.ts';
import type { Padding } from './tensor/taps.ts';

export interface Image {
  /** [batch, height, width, channels], RGB in 0..1. */
  pixels: Tensor4D;
  /** Whether opposite edges continue each other. Filters wrap around such an image. */
  tiles: boolean;
}

export interface Layer {
  name: string;
  map: Tensor4D;
}

export interface Features {
  /** What made the maps, as shown to the user. */
  source: string;
  layers: Layer[];
  tiles: boolean;
}

export const MODELS = ['wavelet', 'vgg19', 'vgg16'] as const;
export type Model = (typeof MODELS)[number];

export interface Network {
  model: Model;
  padding: Padding | 'auto';
  pooling: Pooling;
}

export interface Term {
  name: string;
  value: Scalar;
}

/** The loss is the sum of its terms. */
export interface Loss {
  terms: Term[];
}

export function edgesOf({ tiles }: { tiles: boolean }): Padding {
  return tiles ? 'wrap' : 'mirror';
}
