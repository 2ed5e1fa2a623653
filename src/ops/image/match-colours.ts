import * as tf from '@tensorflow/tfjs-core';
import { Matrix, QrDecomposition } from 'ml-matrix';
import { transportMap } from '../matrices.ts';
import { Random } from '../random.ts';
import { centred, meanAlong, mixChannels } from '../tensor/basics.ts';
import { rankMatched, sortedChannels } from '../tensor/distributions.ts';
import { gramMatrix } from '../tensor/products.ts';

export type ColourMatch = 'distribution' | 'channels' | 'covariance';

/** About the variance of rounding to 8 bits. It keeps a grey or flat picture invertible. */
const RIDGE = 1e-6;
const ROUNDS = 16;

async function covarianceOf(pixels: tf.Tensor4D): Promise<Matrix> {
  const [rows] = await gramMatrix(centred(pixels)).array();
  return new Matrix(rows).add(Matrix.eye(3).mul(RIDGE));
}

async function matchCovariance(pixels: tf.Tensor4D, reference: tf.Tensor4D): Promise<tf.Tensor4D> {
  const ours = await covarianceOf(pixels);
  const theirs = await covarianceOf(reference);
  const map = transportMap(ours, theirs, RIDGE);
  return tf.add(mixChannels(centred(pixels), tf.tensor2d(map.to2DArray())), meanAlong(reference, [1, 2]));
}

/** Both are RGB. `distribution` matches histograms along one set of random axes after another (Pitié 2005). */
export async function matchColours(
  pixels: tf.Tensor4D,
  reference: tf.Tensor4D,
  method: ColourMatch,
): Promise<tf.Tensor4D> {
  let matched = method === 'channels' ? pixels : await matchCovariance(pixels, reference);
  if (method === 'covariance') return tf.clipByValue(matched, 0, 1);
  const random = Random.seeded(1);
  for (let round = 0; method === 'distribution' && round < ROUNDS; round++) {
    const before = matched;
    matched = tf.tidy(() => {
      const axes = tf.tensor2d(
        new QrDecomposition(Matrix.rand(3, 3, { random: () => random.gaussian() })).orthogonalMatrix.to2DArray(),
      );
      return mixChannels(
        rankMatched(mixChannels(before, axes), sortedChannels(mixChannels(reference, axes))),
        tf.transpose(axes),
      );
    });
    before.dispose();
  }
  return rankMatched(matched, sortedChannels(reference));
}
