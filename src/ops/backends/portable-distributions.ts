// The kernels of ../kernels/ranks.ts as compositions of standard ops, for WebGPU, which has no exact synchronous read.
import * as tf from '@tensorflow/tfjs-core';

/** The shaders read indices as 32-bit floats. */
const MAX_ROW_LENGTH = 2 ** 24;

export function ranksOnGpu(rows: tf.Tensor2D): boolean {
  return tf.getBackend() === 'webgpu' && rows.shape[1] <= MAX_ROW_LENGTH;
}

/** The indices that sort each row in rising order. Equal values keep their order. */
function argsort(rows: tf.Tensor): tf.Tensor {
  return tf.topk(tf.neg(rows), rows.shape[1]).indices;
}

function takeAlongRows(rows: tf.Tensor2D, indices: tf.Tensor): tf.Tensor2D {
  return tf.gather(rows, indices, 1, 1);
}

export function sortRows(rows: tf.Tensor2D): tf.Tensor2D {
  return tf.tidy(() => takeAlongRows(rows, argsort(rows)));
}

/** Replaces each value by the one at the same quantile of a sorted row. The sorted rows repeat. */
export function matchRows(rows: tf.Tensor2D, sorted: tf.Tensor2D): tf.Tensor2D {
  const [count, length] = rows.shape;
  const [targets, targetLength] = sorted.shape;
  const places = Float64Array.from({ length }, (_, rank) => Math.max(0, ((rank + 0.5) * targetLength) / length - 0.5));
  const below = Int32Array.from(places);
  const above = below.map((index) => Math.min(index + 1, targetLength - 1));
  const shares = Float32Array.from(places, (place, rank) => place - below[rank]);
  return tf.tidy(() => {
    const [low, high] = [below, above].map((indices) => tf.gather(sorted, tf.tensor1d(indices, 'int32'), 1));
    const quantiles = tf.add<tf.Tensor2D>(low, tf.mul(tf.tensor1d(shares), tf.sub(high, low)));
    const repeated = tf.gather(
      quantiles,
      Array.from({ length: count }, (_, row) => row % targets),
    );
    // Sorting a permutation inverts it.
    return takeAlongRows(repeated, argsort(tf.cast(argsort(rows), 'float32')));
  });
}

/** Each value is a place among the bins, and is shared between the two nearest. */
export function binRows(rows: tf.Tensor2D, bins: number): tf.Tensor2D {
  return tf.tidy(() => {
    const places = tf.clipByValue(rows, 0, bins - 1);
    const shareOf = (bin: number): tf.Tensor2D => tf.mean(tf.relu(tf.sub(1, tf.abs(tf.sub(places, bin)))), 1, true);
    return tf.concat(
      Array.from({ length: bins }, (_, bin) => tf.tidy(() => shareOf(bin))),
      1,
    );
  });
}

export function binRowsGradient(dy: tf.Tensor2D, rows: tf.Tensor2D): tf.Tensor2D {
  const [count, bins] = dy.shape;
  return tf.tidy(() => {
    const differences = tf.sub<tf.Tensor2D>(tf.slice(dy, [0, 1]), tf.slice(dy, [0, 0], [count, bins - 1]));
    const below = tf.cast(tf.clipByValue(rows, 0, bins - 2), 'int32');
    const inside = tf.mul(tf.step(rows), tf.step(tf.sub(bins - 1, rows)));
    return tf.div(tf.mul(takeAlongRows(differences, below), inside), rows.shape[1]);
  });
}
