// Gathers channels of several images into one, with a single copy.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../../backends/simd-backend.ts';
import type { Size } from '../../image/bitmap.ts';
import { mapTensor, valuesOf } from './planes.ts';

/** A constant, or a channel of a tensor, counted from 0. */
export type ChannelSource = number | { pixels: tf.Tensor4D; channel: number; invert?: boolean };

/** So many pixels of the result stay in the processor's cache while their channels are written in turn. */
const RUN = 2048;

/** Pixel i has the value offset + gain · from[at + i · stride]. */
interface Reader {
  from: Float32Array;
  at: number;
  stride: number;
  offset: number;
  gain: number;
}

function readerOf(source: ChannelSource): Reader {
  if (typeof source === 'number') return { from: new Float32Array(1), at: 0, stride: 0, offset: source, gain: 0 };
  const { pixels, channel, invert = false } = source;
  return {
    from: valuesOf(pixels),
    at: channel,
    stride: pixels.shape[3],
    offset: Number(invert),
    gain: invert ? -1 : 1,
  };
}

function copyRun(target: Float32Array, channel: number, channels: number, reader: Reader, first: number): void {
  const { from, stride, offset, gain } = reader;
  for (let to = channel, at = reader.at + first * stride; to < target.length; to += channels, at += stride)
    target[to] = offset + gain * from[at];
}

export function interleave(sources: ChannelSource[], size: Size): tf.Tensor4D {
  const pixels = size.width * size.height;
  const { length } = sources;
  const readers = sources.map(readerOf);
  const fill = (target: Float32Array): Float32Array => {
    for (let first = 0; first < pixels; first += RUN) {
      const run = target.subarray(first * length, (first + RUN) * length);
      readers.forEach((reader, channel) => copyRun(run, channel, length, reader, first));
    }
    return target;
  };
  const backend = tf.backend();
  if (!(backend instanceof SimdBackend)) return mapTensor(fill(new Float32Array(pixels * length)), size);
  const shape = [1, size.height, size.width, length];
  const info = backend.output(shape, (address) => void fill(backend.heap.floats(address, pixels * length)));
  return tf.engine().makeTensorFromTensorInfo(info) as tf.Tensor4D;
}
