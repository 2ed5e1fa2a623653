import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { channelWeights, histogramLoss, histogramTargets } from '../../ops/losses/transport.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const PYTHON = `
class HistogramLoss(Comparison):
    title = "Histogram"

    def __init__(self, exemplar, scaling):
        self.scaling = scaling
        super().__init__(exemplar)

    def target(self, x):
        return sorted_channels(x), 1 if self.scaling == "paper" else precisions_of(channel_variances(x))

    def error(self, x, ranked, weights):
        return (weights * (x - rank_matched(x, ranked)) ** 2).mean((1, 2, 3))`;

export default defineNode({
  id: 'histogram-loss',
  version: 1,
  title: 'Histogram loss',
  summary: "Matches each channel's histogram, which cures the washed-out patches of a Gram loss.",
  help: "Each channel is pulled towards a copy of itself that has the exemplar's histogram. The pictures may differ in size.",
  formula: String.raw`\sum_l \operatorname{mean} \left(F_l - \operatorname{match}(F_l, \hat F_l)\right)^2`,
  source: papers.risser2017,
  departures: 'Histograms are matched exactly, by sorting, with no bins.',
  inputs: comparison(),
  params: {
    layers: layers('exemplar'),
    scaling: scaling("measures each channel in the exemplar's standard deviations"),
  },
  outputs: { loss: loss() },
  differentiable: true,
  run(inputs, { layers, scaling }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    const targets = context.once(() => [histogramTargets(exemplar), channelWeights(exemplar, scaling)] as const);
    return { loss: histogramLoss(candidate, ...targets) };
  },
  pytorch: (inputs, params, py) => comparisonInPytorch(PYTHON, inputs, params, py),
});
