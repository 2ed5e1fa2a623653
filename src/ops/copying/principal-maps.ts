// A layer of features as a few maps that a search can afford (the appearance space of Lefebvre and Hoppe, 2006).
import * as tf from '@tensorflow/tfjs-core';
import type { Bitmap } from '../image/bitmap.ts';
import { readOnce } from '../image/tensors.ts';
import { Random } from '../random.ts';
import { centred, mixChannels } from '../tensor/basics.ts';

const ITERATIONS = 24;
/** Of a direction that has no variance left, relative to the total. */
const NEGLIGIBLE = 1e-9;

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Orthonormal vectors that span a covariance matrix's leading eigenvectors, by orthogonal iteration: a whole
 * decomposition of 512 channels would take seconds. Those beyond the matrix's rank are zero.
 */
export function leadingAxes(covariance: Float32Array, size: number, count: number): Float64Array[] {
  const random = Random.seeded(1);
  const rows = Array.from({ length: size }, (_, row) => covariance.subarray(row * size, (row + 1) * size));
  const total = rows.reduce((sum, row, i) => sum + row[i], 0);
  const axes = Array.from({ length: count }, () => new Float64Array(size).map(() => random.gaussian()));
  for (let round = 0; round < ITERATIONS; round++) {
    for (const [index, axis] of axes.entries()) {
      const next = axis.map((_, i) => dot(rows[i], axis));
      for (const earlier of axes.slice(0, index)) {
        const along = dot(next, earlier);
        for (let i = 0; i < size; i++) next[i] -= along * earlier[i];
      }
      const length = Math.sqrt(dot(next, next));
      axis.set(next.map((value) => (length > NEGLIGIBLE * total ? value / length : 0)));
    }
  }
  return axes;
}

/** The first `3 * count` principal components of the batch's first map, or as many as it has channels. */
export async function principalMaps(layer: tf.Tensor4D, count: number): Promise<Bitmap[]> {
  const [, height, width, channels] = layer.shape;
  const map = (): tf.Tensor4D => centred(tf.slice(layer, 0, [1, height, width, channels]));
  const { data: covariance } = await readOnce(() => {
    const rows = tf.reshape(map(), [height * width, channels]);
    return tf.matMul(rows, rows, true);
  });
  const maps = Math.min(count, Math.ceil(channels / 3));
  const axes = leadingAxes(covariance, channels, 3 * maps);
  return Promise.all(
    Array.from({ length: maps }, async (_, index) => {
      const matrix = new Float32Array(3 * channels).map((_, i) => axes[3 * index + (i % 3)][Math.floor(i / 3)]);
      const { data } = await readOnce(() => mixChannels(map(), tf.tensor2d(matrix, [channels, 3])));
      return { width, height, data: data.slice(0, 3 * width * height) };
    }),
  );
}
