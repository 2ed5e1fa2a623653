import * as tf from '@tensorflow/tfjs-core';
import { waveletLayers } from '../networks/wavelet.ts';
import { Random } from '../random.ts';
import { convolve, gramMatrix, sumOfSquares } from '../tensor/products.ts';
import { pool } from '../tensor/resample.ts';
import { valueAndGradient } from '../tensor/with-gradient.ts';

const TOLERANCE = 1e-3;

/** A small loss and its gradient through every kind of op, on the active backend. */
export async function probeGradient(): Promise<Float32Array> {
  const random = Random.seeded(1);
  const draw = <T extends tf.Tensor>(shape: number[], offset: number): T =>
    tf.tensor(
      Float32Array.from({ length: tf.util.sizeFromShape(shape) }, () => random.next() - offset),
      shape,
    ) as T;
  const pass = tf.tidy(() => {
    const layer = { filters: draw<tf.Tensor4D>([8, 3, 3, 3], 0.5), bias: draw<tf.Tensor1D>([8], 0.5) };
    const loss = (x: tf.Tensor4D): tf.Scalar => {
      const maps = [pool(convolve(x, layer, 'mirror'), 'max'), waveletLayers(x, 2, 'wrap')[1].map];
      // Beyond 65504, so that half floats fail.
      return tf.mul(tf.add(sumOfSquares(gramMatrix(maps[0])), sumOfSquares(gramMatrix(maps[1]))), 1e6);
    };
    return valueAndGradient(loss, draw<tf.Tensor4D>([1, 9, 11, 3], 0));
  });
  try {
    return Float32Array.of(...(await pass.value.data()), ...(await pass.gradient.data()));
  } finally {
    tf.dispose(pass);
  }
}

/** Whether two results of `probeGradient` agree in the loss and in the gradient. */
export function probesAgree([loss, ...gradient]: Float32Array, [expectedLoss, ...expected]: Float32Array): boolean {
  const gap = Math.hypot(...gradient.map((value, i) => value - expected[i]));
  return Math.abs(loss - expectedLoss) <= TOLERANCE * expectedLoss && gap <= TOLERANCE * Math.hypot(...expected);
}
