import { defineNode, optional, pointwise } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { mixFeatures } from '../../ops/features/pairs.ts';
import { features } from '../wire-types/features.ts';
import { amount } from '../wire-types/number.ts';

const PYTHON = `
def mix_features(first, second, amount):
    require_channels(first, channel_counts(second))
    pairs = {name: aligned_maps(first, second, name) for name in first.layers}
    layers = {name: (1 - amount) * a + amount * b for name, (a, b) in pairs.items()}
    return Features(layers, common_tiling(first.tiles, second.tiles), first.kind)`;

export default defineNode({
  id: 'mix',
  version: 1,
  title: 'Mix',
  summary: 'Blends the statistics of two exemplars, for a texture between them.',
  formula: String.raw`(1 - t)\, S_1 + t\, S_2`,
  inputs: { first: features('First'), second: features('Second'), amount: optional(amount()) },
  params: {
    amount: number({
      label: 'Amount',
      help: '0 is the first, 1 the second; beyond them it exaggerates. A wired Number takes its place.',
      default: 0.5,
      min: -2,
      max: 3,
      slider: [0, 1],
      main: true,
    }),
  },
  outputs: { features: features('Mixed') },
  differentiable: true,
  locality: pointwise,
  run: ({ first, second, amount }, params) => ({ features: mixFeatures(first, second, amount ?? params.amount) }),
  pytorch: ({ first, second, amount }, params, py) =>
    py.call(py.define(PYTHON), [first, second, amount ?? py.literal(params.amount)]),
});
