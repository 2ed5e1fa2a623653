// Functions of each channel's values, wherever they are.
import * as tf from '@tensorflow/tfjs-core';
import { meanMap, varianceMap } from '../../features/statistics.ts';
import { memoize } from '../../memoize.ts';
import { histogram, rankMatched, sortedChannels } from '../../tensor/distributions.ts';
import { meanOverPositions } from '../../tensor/position-sums.ts';
import { resample } from '../../tensor/resample.ts';
import { Taps, windowTaps } from '../../tensor/taps.ts';
import { withGradient } from '../../tensor/with-gradient.ts';
import { type Implementations, real } from './implementation.ts';

type Map4 = tf.Tensor4D;

/** [batch, positions, 1, channels]. Each value's gradient is that of its rank, which is what matching ranks hands back. */
function sort(x: Map4): Map4 {
  const [batch, height, width, channels] = x.shape;
  const count = height * width;
  const swapped = (values: tf.Tensor, rows: number): tf.Tensor =>
    tf.transpose(tf.reshape(values, [batch, rows, -1]), [0, 2, 1]);
  return withGradient<Map4, Map4>(
    x,
    (input) => tf.reshape(swapped(sortedChannels(input), channels), [batch, count, 1, channels]),
    (dy, input) => rankMatched(input, tf.reshape(swapped(dy, count), [-1, count])),
  );
}

/** Output i interpolates the inputs at `first + i·step`. */
const rankTaps = memoize((length: number, outputs: number, first: number, step: number) => {
  const rows = Array.from({ length: outputs }, (_, i): Taps['rows'][number] => {
    const place = Math.min(Math.max(first + i * step, 0), length - 1);
    const below = Math.floor(place);
    return place === below
      ? [[below, 1]]
      : [
          [below, 1 - (place - below)],
          [below + 1, place - below],
        ];
  });
  return new Taps(length, rows);
}, 32);

function atRanks(x: Map4, outputs: number, first: number, step: number): Map4 {
  const sorted = sort(x);
  return resample(sorted, rankTaps(sorted.shape[1], outputs, first, step), windowTaps(1, 0, 1, 'zero'));
}

function quantile(x: Map4, share: number): Map4 {
  return atRanks(x, 1, share * (x.shape[1] * x.shape[2] - 1), 0);
}

export const DISTRIBUTIONS = {
  means: real('(x): return channel_means(x)', meanMap),
  variances: real('(x): return channel_variances(x)', varianceMap),
  histogram: real(
    `(x, bins, low, high):
    bins = round(bins)
    place = (x.flatten(2) - low) * (bins - 1) / max(high - low, 1e-6)
    place = torch.where((place > 0) & (place < bins - 1), place, place.detach().clamp(0, bins - 1))
    below = place.detach().floor().clamp(max=bins - 2)
    counts = x.new_zeros(*x.shape[:2], bins).scatter_add(2, below.long(), 1 - (place - below))
    return counts.scatter_add(2, below.long() + 1, place - below)[:, :, None] / place.shape[2]`,
    (x, { numbers: [bins, low, high] }) => meanOverPositions(x, (part) => histogram(part, bins, low, high)),
  ),
  sort: real('(x): return x.flatten(2).sort(dim=2, stable=True).values[..., None]', sort),
  quantile: real('(x, q): return at_ranks(x, [q * (x[0, 0].numel() - 1)])', (x, { numbers }) =>
    quantile(x, numbers[0]),
  ),
  median: real('(x): return at_ranks(x, [(x[0, 0].numel() - 1) / 2])', (x) => quantile(x, 0.5)),
  quantiles: real(
    '(x, n): return at_ranks(x, (np.arange(round(n)) + 0.5) * x[0, 0].numel() / n - 0.5)',
    (x, { numbers: [count] }) => {
      const step = (x.shape[1] * x.shape[2]) / count;
      return step === 1 ? sort(x) : atRanks(x, count, step / 2 - 0.5, step);
    },
  ),
  match: real('(x, y): return rank_matched(x, sorted_channels(y.detach()))', (x, { maps: [, y] }) =>
    rankMatched(x, sortedChannels(y.map)),
  ),
} satisfies Implementations;

export const AT_RANKS_PYTHON = `
def at_ranks(x, ranks):
    """[N, C, len(ranks), 1]: each channel's sorted values, interpolated at ranks from 0."""
    rows = x.flatten(2).sort(dim=2, stable=True).values
    ranks = torch.tensor(ranks, dtype=torch.float64).clamp(0, rows.shape[2] - 1)
    low, high = (rows[:, :, index.long().to(x.device)] for index in (ranks.floor(), ranks.ceil()))
    return torch.lerp(low, high, ranks.frac().to(x.dtype).to(x.device))[..., None]`;
