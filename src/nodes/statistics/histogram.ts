import { constant, defineNode, optional, pointwise } from '../../graph-runtime/node-api/define.ts';
import { integer, number, toggle } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { accumulated, statisticOf } from '../../ops/features/statistics.ts';
import { channelRanges, histogram } from '../../ops/tensor/distributions.ts';
import { meanOverPositions } from '../../ops/tensor/position-sums.ts';
import { chosenInPytorch, layers } from '../features/layer-choice.ts';
import { chosenPair } from '../losses/comparison.ts';
import { features } from '../wire-types/features.ts';

const bound = { min: -1e30, max: 1e30, slider: [-1, 2] } as const;

function assertInterval(low: number, high: number): void {
  if (low >= high) throw new InputError(`Low (${low}) must be below High (${high}).`);
}

const RANGES = `
def channel_ranges(features):
    return {name: tuple(x[0].flatten(1).aminmax(dim=1, keepdim=True)) for name, x in features.layers.items()}`;

const PYTHON = `
def soft_histograms(features, ranges=None, *, bins, cumulative, low=0, high=1):
    """[N, C, 1, bins] for each layer. The outer bins also take what lies beyond them."""
    if ranges:
        require_channels(features, {name: len(least) for name, (least, _) in ranges.items()})
    layers = {}
    for name, x in features.layers.items():
        least, most = ranges[name] if ranges else x.new_tensor([low, high])
        place = (x.flatten(2) - least) * ((bins - 1) / (most - least).clamp(min=1e-6))
        place = torch.where((place > 0) & (place < bins - 1), place, place.detach().clamp(0, bins - 1))
        below = place.long().clamp(max=bins - 2)
        share = place - below
        counts = x.new_zeros(*x.shape[:2], bins).scatter_add(2, below, 1 - share).scatter_add(2, below + 1, share)
        layers[name] = (counts.cumsum(2) if cumulative else counts)[:, :, None] / place.shape[2]
    return Features(layers, False, "histogram")`;

export default defineNode({
  id: 'histogram',
  version: 1,
  title: 'Histogram',
  summary: 'How often each value occurs in each channel.',
  help: "A value is shared between the two nearest bins, which gives it a gradient. Two histograms can be compared only on the same bins: for a network's features, wire the exemplar's into Range on both.",
  inputs: { features: features(), range: optional(constant(features('Range'))) },
  params: {
    bins: integer({ label: 'Bins', help: 'For each channel.', default: 32, min: 2, max: 256, logarithmic: true }),
    low: number({
      label: 'Low',
      help: "The middle of the first bin. With Range wired, that channel's least value takes its place.",
      default: 0,
      ...bound,
    }),
    high: number({
      label: 'High',
      help: "The middle of the last bin. With Range wired, that channel's greatest value takes its place.",
      default: 1,
      ...bound,
    }),
    cumulative: toggle({
      label: 'Cumulative',
      help: 'Counts all values up to each bin. A distance then pulls values across empty bins too.',
      default: false,
    }),
    layers: layers('features'),
  },
  outputs: { features: features('Statistic') },
  differentiable: true,
  locality: (_, { wired }) => (wired.includes('range') ? undefined : pointwise()),
  run({ features, range }, { bins, low, high, cumulative, layers }, context) {
    if (!range) assertInterval(low, high);
    const { candidate, exemplar } = chosenPair({ candidate: features, exemplar: range ?? features }, layers, context);
    const ranges = context.once(() => exemplar.layers.map(({ map }) => (range ? channelRanges(map) : { low, high })));
    return {
      features: statisticOf(candidate, 'histogram', (map, layer) => {
        const shares = meanOverPositions(map, (x) => histogram(x, bins, ranges[layer].low, ranges[layer].high));
        return cumulative ? accumulated(shares) : shares;
      }),
    };
  },
  pytorch({ features, range }, { layers, low, high, ...params }, py) {
    if (!range) assertInterval(low, high);
    const ranges = range && py.once(py.call(py.define(RANGES), [chosenInPytorch(range, 'range', layers, py)]));
    const args = [chosenInPytorch(features, 'features', layers, py), ranges];
    return py.call(py.define(PYTHON), args, range ? params : { ...params, low, high });
  },
});
