import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { gramMap, statisticOf } from '../../ops/features/statistics.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';

const PYTHON = `
def gram_matrices(features):
    return statistic_of(features, "gram", lambda x: gram_of(x)[:, None])`;

export default defineNode({
  id: 'gram-matrix',
  version: 1,
  title: 'Gram matrix',
  summary: 'How strongly every two channels respond together.',
  help: 'In its picture each row and each column is a channel. Its size does not depend on the size of the image.',
  formula: String.raw`G = F^\top F / M`,
  inputs: { features: features() },
  params: { layers: layers('features') },
  outputs: { features: features('Statistic') },
  differentiable: true,
  locality: pointwise,
  run: ({ features }, { layers }, context) => ({
    features: statisticOf(chosen(features, layers, context), 'gram', (map) => gramMap(map)),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
