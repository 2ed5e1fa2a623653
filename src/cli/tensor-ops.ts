// The tensor ops that a node of the package's API computes with.
import * as tf from '@tensorflow/tfjs-core';
import { messageOf } from '../graph-runtime/node-api/errors.ts';
import { InputError } from '../ops/errors.ts';
import { rankMatched, sortedChannels } from '../ops/tensor/distributions.ts';
import { powerSpectrum } from '../ops/tensor/fourier.ts';
import { gramMatrix } from '../ops/tensor/products.ts';
import { blur, crop } from '../ops/tensor/resample.ts';
import { detach } from '../ops/tensor/with-gradient.ts';
import { edgesOf, type Tiling } from '../ops/values.ts';
import type { Ops } from './api-types.ts';

function asMap(x: unknown): tf.Tensor4D {
  if (x instanceof tf.Tensor && x.rank === 4) return x as tf.Tensor4D;
  throw new InputError('It takes a tensor of the shape [batch, height, width, channels].');
}

function reduction(reduce: typeof tf.sum): (x: tf.Tensor, axes?: number[]) => tf.Tensor {
  return (x, axes) => reduce(x, axes, axes !== undefined);
}

/** TensorFlow.js's own gives the whole gradient to each of several equal values. Here they share it, as in PyTorch. */
function extreme(find: typeof tf.max): typeof tf.max {
  return <T extends tf.Tensor>(x: tf.Tensor | tf.TensorLike, axes?: number | number[], keep?: boolean): T => {
    const held = detach(x as tf.Tensor);
    const found = tf.cast(tf.equal(held, find(held, axes, true)), 'float32');
    return tf.sum<T>(tf.mul(x, tf.div(found, tf.sum(found, axes, true))), axes, keep);
  };
}

/** `sign` is 1 for the greater of two, and -1 for the lesser. TensorFlow.js's own have no gradient where they broadcast. */
function chosen(sign: number): (a: tf.Tensor, b: tf.Tensor) => tf.Tensor {
  return (a, b) => {
    const share = tf.add(tf.mul(tf.sign(detach(tf.sub(a, b))), sign / 2), 0.5);
    return tf.add(tf.mul(a, share), tf.mul(b, tf.sub(1, share)));
  };
}

const { neg, abs, square, sqrt, exp, log, sin, cos, tanh, sigmoid, relu, add, sub, mul, div } = tf;

const PLAIN_OPS: Record<keyof Ops, (...args: never[]) => tf.Tensor> = {
  ...{ neg, abs, square, sqrt, exp, log, sin, cos, tanh, sigmoid, relu, add, sub, mul, div },
  minimum: chosen(-1),
  maximum: chosen(1),
  sum: reduction(tf.sum),
  mean: reduction(tf.mean),
  min: reduction(extreme(tf.min)),
  max: reduction(extreme(tf.max)),
  tensor: (values: ArrayLike<number>, shape?: number[]) => tf.tensor(Float32Array.from(values), shape),
  pow: tf.pow,
  clamp: tf.clipByValue,
  reshape: tf.reshape,
  transpose: tf.transpose,
  concat: tf.concat,
  slice(x: tf.Tensor, axis: number, start: number, end: number) {
    const length = x.shape.at(axis) ?? 0;
    if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start < end && end <= length))
      throw new InputError(`There is no part from ${start} to ${end} on axis ${axis} of [${x.shape.join(', ')}].`);
    return tf.split(
      x,
      [start, end - start, length - end].filter((size) => size > 0),
      axis,
    )[Number(start > 0)];
  },
  matMul: tf.matMul,
  detach,
  gram: (map: unknown) => gramMatrix(asMap(map)),
  blur: (map: unknown, deviation: number, tiles: Tiling) => blur(asMap(map), deviation, edgesOf({ tiles })),
  roll(map: unknown, down: number, right: number) {
    const [, height, width] = asMap(map).shape;
    if (!Number.isInteger(down) || !Number.isInteger(right)) throw new InputError('It takes two whole numbers.');
    return crop(asMap(map), { top: -down, left: -right, height, width }, 'wrap');
  },
  powerSpectrum: (map: unknown) => powerSpectrum(asMap(map)),
  matchHistograms(map: unknown, like: unknown) {
    const [batch, , , channels] = asMap(like).shape;
    if (batch !== 1 || channels !== asMap(map).shape[3])
      throw new InputError('The second map must be of one picture, and have the channels of the first.');
    return rankMatched(asMap(map), sortedChannels(asMap(like)));
  },
};

/** Each op adds its result to `varying` if an operand is in it, and names itself in its errors. */
export function opsTracking(varying: WeakSet<object>): Ops {
  const tracked = Object.entries(PLAIN_OPS).map(([name, op]) => [
    name,
    (...args: never[]): tf.Tensor => {
      const tensors = (args.flat() as unknown[]).filter((arg) => arg instanceof tf.Tensor);
      try {
        if (tensors.some(({ isDisposed }) => isDisposed))
          throw new InputError('It was given a tensor from an earlier call of run. Keep tensors with once.');
        const result = op(...args);
        if (tensors.some((tensor) => varying.has(tensor))) varying.add(result);
        return result;
      } catch (error) {
        throw new InputError(`ops.${name}: ${messageOf(error)}`, { cause: error });
      }
    },
  ]);
  return Object.fromEntries(tracked) as Ops;
}
