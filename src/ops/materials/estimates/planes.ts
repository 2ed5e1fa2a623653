// Whole maps as plain arrays. A result made here lies outside kernel memory, which a large material needs for itself.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../../backends/simd-backend.ts';
import type { Size } from '../../image/bitmap.ts';
import { resample, resize } from '../../tensor/resample.ts';
import { type Edges, paddingsOf, type ResizeFilter, resizeTaps, Taps } from '../../tensor/taps.ts';

/** A strip holds about this many values, so that it stays in the processor's cache. */
const STRIP_VALUES = 2 ** 18;

/** A tensor's values, to read only, and only while it lives. On the SIMD backend they are not copied. */
export function valuesOf(x: tf.Tensor): Float32Array {
  const backend = tf.backend();
  return (backend instanceof SimdBackend ? backend.data.get(x.dataId).values : x.dataSync()) as Float32Array;
}

export function sizeOf({ shape }: tf.Tensor4D): Size {
  return { width: shape[2], height: shape[1] };
}

export function mapTensor(values: Float32Array, { width, height }: Size): tf.Tensor4D {
  return tf.tensor4d(values, [1, height, width, values.length / (width * height)]);
}

/** `x` and up to `halvings` smaller copies. Each covers the same area, so an odd side still tiles. */
export function pyramidOf(x: tf.Tensor4D, halvings: number, edges: Edges): tf.Tensor4D[] {
  const levels = [x];
  for (let last = x; levels.length <= halvings && last.size > 1; levels.push(last))
    last = resize(last, Math.ceil(last.shape[1] / 2), Math.ceil(last.shape[2] / 2), 'linear', edges);
  return levels;
}

/** Enlarges `x` to `size` a strip at a time, and lends each to `visit`, which may change it, with its first row and row count. */
export function forEachEnlargedStrip(
  x: tf.Tensor4D,
  { width, height }: Size,
  filter: ResizeFilter,
  edges: Edges,
  visit: (strip: Float32Array, top: number, rows: number) => void,
): void {
  const [down, across] = paddingsOf(edges);
  const { inputs, rows } = resizeTaps(x.shape[1], height, filter, down);
  const columns = resizeTaps(x.shape[2], width, filter, across);
  const count = Math.ceil(STRIP_VALUES / (width * x.shape[3]));
  for (let top = 0; top < height; top += count) {
    const strip = resample(x, new Taps(inputs, rows.slice(top, top + count)), columns);
    visit(valuesOf(strip), top, strip.shape[1]);
    strip.dispose();
  }
}
