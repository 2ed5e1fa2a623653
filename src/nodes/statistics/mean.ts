import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { meanMap, statisticOf } from '../../ops/features/statistics.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';

const PYTHON = `
def layer_means(features):
    return statistic_of(features, "mean", channel_means)`;

export default defineNode({
  id: 'mean',
  version: 1,
  title: 'Mean',
  summary: "Each channel's average.",
  help: 'Its picture has a bar for each channel. Of an image, it is the mean colour.',
  formula: String.raw`\mu = \operatorname*{mean}_{q,p} f_{q,p}`,
  inputs: { features: features() },
  params: { layers: layers('features') },
  outputs: { features: features('Statistic') },
  differentiable: true,
  locality: pointwise,
  run: ({ features }, { layers }, context) => ({
    features: statisticOf(chosen(features, layers, context), 'mean', meanMap),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
