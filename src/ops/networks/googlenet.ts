import * as tf from '@tensorflow/tfjs-core';
import type { ConvLayer } from '../backends/primitives.ts';
import { memoize } from '../memoize.ts';
import { assertMinimumSide } from '../patches/work.ts';
import { mixChannels } from '../tensor/basics.ts';
import { convolve } from '../tensor/products.ts';
import { resample } from '../tensor/resample.ts';
import { type Edges, filterTaps, paddingsOf, windowTaps } from '../tensor/taps.ts';
import type { Layer } from '../values.ts';
import { BEFORE_RELU, type InceptionStage } from './googlenet-layout.ts';

/** `matrix` is the filters again, as [side² × inputs, outputs]. */
export interface InceptionWeights extends ConvLayer {
  matrix: tf.Tensor2D;
}

export interface LoadedInception extends InceptionStage {
  weights: InceptionWeights[];
}

export function filtersAsMatrix(filters: tf.Tensor4D): tf.Tensor2D {
  return tf.reshape(tf.transpose(filters, [2, 3, 1, 0]), [-1, filters.shape[0]]);
}

interface Window {
  side: number;
  /** Where the first window starts. */
  first: number;
  stride: number;
  outputs: (size: number) => number;
}

/** Joins the shifted copies of a map that a window covers, across and then down. */
function overWindow(
  x: tf.Tensor4D,
  { side, first, stride, outputs }: Window,
  padding: Edges,
  join: (copies: tf.Tensor4D[]) => tf.Tensor4D,
): tf.Tensor4D {
  return [2, 1].reduce((map, axis) => {
    const tapsAt = (shift: number, along: number): ReturnType<typeof filterTaps> => {
      const size = map.shape[along];
      return along === axis
        ? filterTaps(size, outputs(size), first + shift, stride, paddingsOf(padding)[along - 1], 1)
        : windowTaps(size, 0, size, 'zero');
    };
    return join(Array.from({ length: side }, (_, shift) => resample(map, tapsAt(shift, 1), tapsAt(shift, 2))));
  }, x);
}

/** Before the ReLU. */
function filtered(
  x: tf.Tensor4D,
  { filters, matrix, bias }: InceptionWeights,
  padding: Edges,
  stride = 1,
): tf.Tensor4D {
  const side = filters.shape[2];
  const window = { side, first: -(side >> 1), stride, outputs: (size: number) => Math.ceil(size / stride) };
  return tf.add(mixChannels(side === 1 ? x : overWindow(x, window, padding, (all) => tf.concat(all, 3)), matrix), bias);
}

/** 3×3. Its input is never negative, so zero padding does no harm. On a tie the first wins, as in Caffe. */
function maxPool(x: tf.Tensor4D, stride: 1 | 2, padding: Edges): tf.Tensor4D {
  const window = { side: 3, first: stride - 2, stride, outputs: (size: number) => Math.floor(size / stride) };
  return overWindow(x, window, padding, (all) => all.reduce((most, next) => tf.add(most, tf.relu(tf.sub(next, most)))));
}

const neighbouringChannels = memoize((count: number) =>
  new Float32Array(count * count).map((_, i) => (Math.abs(Math.floor(i / count) - (i % count)) <= 2 ? 1e-4 / 5 : 0)),
);

/** Local response normalisation over five channels. */
function normalised(x: tf.Tensor4D): tf.Tensor4D {
  const count = x.shape[3];
  const energy = mixChannels(tf.square(x), tf.tensor2d(neighbouringChannels(count), [count, count]));
  return tf.mul(x, tf.exp(tf.mul(tf.log1p(energy), -0.75)));
}

/** Caffe takes BGR in 0..255, less the mean. */
const TO_BGR = [0, 0, 255, 0, 255, 0, 255, 0, 0];
const MEAN = [104, 117, 123];

/** Every stage's output, and before the ReLU those that are `wanted` so. */
export function googlenetLayers(
  pixels: tf.Tensor4D,
  stages: LoadedInception[],
  wanted: string[],
  padding: Edges,
): Layer[] {
  const [, height, width] = pixels.shape;
  const deepest = stages[stages.length - 1];
  assertMinimumSide(`${deepest.name} needs an image`, { width, height }, deepest.stride);
  const rectified = (x: tf.Tensor4D, weights: InceptionWeights): tf.Tensor4D => tf.relu(filtered(x, weights, padding));
  let map = tf.sub<tf.Tensor4D>(mixChannels(pixels, tf.tensor2d(TO_BGR, [3, 3])), MEAN);
  return stages.flatMap(({ name, weights, stride }, index): Layer[] => {
    if (index === 0) return [{ name, map: (map = tf.relu(filtered(map, weights[0], padding, 2))) }];
    if (index === 1) {
      map = convolve(rectified(normalised(maxPool(map, 2, padding)), weights[0]), weights[1], padding);
      return [{ name, map }];
    }
    if (index === 2) map = normalised(map);
    if (stride > stages[index - 1].stride) map = maxPool(map, 2, padding);
    const [one, toThree, three, toFive, five, pooled] = weights;
    const early = `${name}${BEFORE_RELU}`;
    // The fast convolution has its ReLU built in.
    const middle = (wanted.includes(early) ? filtered : convolve)(rectified(map, toThree), three, padding);
    const branches = [
      filtered(map, one, padding),
      middle,
      filtered(rectified(map, toFive), five, padding),
      filtered(maxPool(map, 1, padding), pooled, padding),
    ];
    const joined = tf.concat(branches, 3);
    map = tf.relu(joined);
    return [...(wanted.includes(early) ? [{ name: early, map: joined }] : []), { name, map }];
  });
}
