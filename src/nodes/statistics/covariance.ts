import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { covarianceMap, statisticOf } from '../../ops/features/statistics.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';

const PYTHON = `
def covariance_matrices(features):
    return statistic_of(features, "covariance", lambda x: gram_of(centred(x))[:, None])`;

export default defineNode({
  id: 'covariance',
  version: 1,
  title: 'Covariance',
  summary: 'How every two channels vary together, about their means.',
  help: 'Warm entries are pairs that rise together, blue ones pairs that exclude each other. It knows nothing of the means: match those too.',
  formula: String.raw`C = (F - \mu)^\top (F - \mu) / M`,
  inputs: { features: features() },
  params: { layers: layers('features') },
  outputs: { features: features('Statistic') },
  differentiable: true,
  locality: pointwise,
  run: ({ features }, { layers }, context) => ({
    features: statisticOf(chosen(features, layers, context), 'covariance', (map) => covarianceMap(map)),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
