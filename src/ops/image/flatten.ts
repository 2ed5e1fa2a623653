import * as tf from '@tensorflow/tfjs-core';
import { asGrey, centred, meanAlong } from '../tensor/basics.ts';
import { blur, resize } from '../tensor/resample.ts';
import { fitWithin } from './tensors.ts';

/** Light is estimated on a copy of at most this side. */
const SIDE = 64;
/** Keeps the logarithm of black finite. */
const BLACK = 0.02;

/** The least-squares plane through `map`, at the size of `at`. A blur alone would be biased at the edges. */
function planeFit(map: tf.Tensor4D, at: tf.Tensor4D): tf.Tensor4D {
  const ramp = ({ shape }: tf.Tensor4D, axis: number): tf.Tensor4D =>
    tf.tensor4d(
      new Float32Array(shape[axis]).map((_, i) => (i + 0.5) / shape[axis] - 0.5),
      [1, 1, 1, 1].with(axis, shape[axis]) as tf.Tensor4D['shape'],
    );
  const [down, across] = [1, 2].map((axis) => {
    const along = ramp(map, axis);
    return tf.mul(
      ramp(at, axis),
      tf.div(meanAlong(tf.mul(map, along), [1, 2]), tf.add(tf.mean(tf.square(along)), 1e-9)),
    );
  });
  return tf.add(down, across);
}

/** Divides out what varies more slowly than `scale`, a fraction of the longer side. The mean colour stays. */
export function flattenLighting(pixels: tf.Tensor4D, scale: number, amount: number, colour: boolean): tf.Tensor4D {
  const [, height, width] = pixels.shape;
  const small = fitWithin(width, height, SIDE);
  const lifted = tf.add<tf.Tensor4D>(tf.relu(pixels), BLACK);
  const logs = centred(tf.log(resize(colour ? lifted : asGrey(lifted), small.height, small.width, 'linear', 'mirror')));
  const residual = blur(tf.sub(logs, planeFit(logs, logs)), scale * Math.max(small.width, small.height), 'mirror');
  const light = tf.add(resize(residual, height, width, 'cubic', 'mirror'), planeFit(logs, pixels));
  const even = tf.mul<tf.Tensor4D>(lifted, tf.exp(tf.mul(light, -amount)));
  return tf.clipByValue(
    tf.sub<tf.Tensor4D>(tf.mul(even, tf.div(meanAlong(lifted, [1, 2]), meanAlong(even, [1, 2]))), BLACK),
    0,
    1,
  );
}
