// Marginal distributions of each channel. Sorting happens in kernel memory, except on WebGPU.
import * as tf from '@tensorflow/tfjs-core';
import { primitives } from '../backends/active-primitives.ts';
import * as portable from '../backends/portable-distributions.ts';
import { binRows, binRowsGradient, matchRows, sortRows } from '../kernels/ranks.ts';
import { detach, withGradient } from './with-gradient.ts';

/** [batch · channels, positions] */
function toRows(x: tf.Tensor4D): tf.Tensor2D {
  const [batch, height, width, channels] = x.shape;
  return tf.reshape(tf.transpose(tf.reshape(x, [batch, -1, channels]), [0, 2, 1]), [-1, height * width]);
}

function fromRows(rows: tf.Tensor, shape: tf.Tensor4D['shape']): tf.Tensor4D {
  return tf.reshape(tf.transpose(tf.reshape(rows, [shape[0], shape[3], -1]), [0, 2, 1]), shape);
}

/** [channels, positions], rising. It has no gradient. */
export function sortedChannels(x: tf.Tensor4D): tf.Tensor2D {
  const rows = toRows(detach(x));
  if (portable.ranksOnGpu(rows)) return portable.sortRows(rows);
  return primitives().inKernelMemory([rows], rows.shape, (out, [at]) => sortRows(out, at, rows.shape));
}

/** Gives each channel the distribution of a sorted one, keeping the order of its values. It has no gradient. */
export function rankMatched(x: tf.Tensor4D, sorted: tf.Tensor2D): tf.Tensor4D {
  const rows = toRows(detach(x));
  if (portable.ranksOnGpu(rows) && portable.ranksOnGpu(sorted))
    return fromRows(portable.matchRows(rows, sorted), x.shape);
  const matched = primitives().inKernelMemory([rows, sorted], rows.shape, (out, [at, target]) =>
    matchRows(out, at, rows.shape, target, sorted.shape),
  );
  return fromRows(matched, x.shape);
}

/** The least and the greatest value of each channel of one image, as [1, 1, 1, channels]. */
export function channelRanges(x: tf.Tensor4D): { low: tf.Tensor4D; high: tf.Tensor4D } {
  const sorted = sortedChannels(x);
  const channels = x.shape[3];
  const length = sorted.shape[1];
  const [low, high] = [0, length - 1].map((rank) =>
    tf.reshape<tf.Rank.R4>(tf.slice(sorted, [0, rank], [channels, 1]), [1, 1, 1, channels]),
  );
  return { low, high };
}

/**
 * [batch, 1, bins, channels]: the fraction of values in each bin. `low` and `high` are the centres of the outer bins,
 * which also take what lies beyond. A value is split between the two nearest bins, which is what gives it a gradient.
 */
export function histogram(
  x: tf.Tensor4D,
  bins: number,
  low: tf.Tensor | number,
  high: tf.Tensor | number,
): tf.Tensor4D {
  const [batch, , , channels] = x.shape;
  const places = toRows(tf.mul(tf.sub(x, low), tf.div(bins - 1, tf.maximum(tf.sub(high, low), 1e-6))));
  const { shape } = places;
  const onGpu = portable.ranksOnGpu(places);
  const shares = withGradient<tf.Tensor2D, tf.Tensor2D>(
    places,
    (input) =>
      onGpu
        ? portable.binRows(input, bins)
        : primitives().inKernelMemory([input], [shape[0], bins], (out, [at]) => binRows(out, at, shape, bins)),
    (dy, input) =>
      onGpu
        ? portable.binRowsGradient(dy, input)
        : primitives().inKernelMemory([dy, input], shape, (out, [dyAddress, at]) =>
            binRowsGradient(out, dyAddress, at, shape, bins),
          ),
  );
  return fromRows(shares, [batch, 1, bins, channels]);
}
