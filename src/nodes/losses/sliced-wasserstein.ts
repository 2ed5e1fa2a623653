import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, seed } from '../../graph-runtime/node-api/params.ts';
import { channelWeights, slicedWasserstein } from '../../ops/losses/transport.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const PYTHON = `
class SlicedWasserstein(LossModule):
    def __init__(self, exemplar, directions, scaling, seed):
        super().__init__()
        self.exemplar, self.directions, self.seed = exemplar, directions, seed
        self.scales = {
            name: 1 if scaling == "paper" else precisions_of(channel_variances(x)).sqrt().reshape(-1, 1)
            for name, x in exemplar.layers.items()
        }

    def forward(self, candidate, step):
        require_channels(candidate, channel_counts(self.exemplar))
        random = Random(self.seed, step)

        def error(name, x):
            # A sum of two uniform draws is isotropic enough here.
            draws = random.uniform(2 * x.shape[1] * self.directions).reshape(-1, self.directions, 2).sum(2) - 1
            directions = F.normalize(x.new_tensor(draws), dim=0) * self.scales[name]
            ours, theirs = mix_channels(x, directions), mix_channels(self.exemplar.layers[name], directions)
            return (ours - rank_matched(ours, sorted_channels(theirs))).square().mean((1, 2, 3))

        return per_layer("Sliced Wasserstein", candidate, error)`;

export default defineNode({
  id: 'sliced-wasserstein',
  version: 1,
  title: 'Sliced Wasserstein',
  summary: 'Matches the whole distribution of features, not only their products.',
  help: 'Both sets of features are projected on random directions v and sorted; values of equal rank should agree. The directions are drawn afresh at each step, so use Adam. The pictures may differ in size.',
  formula: String.raw`\sum_l \operatorname*{mean}_{v} \left(\operatorname{sort}(F_l v) - \operatorname{sort}(\hat F_l v)\right)^2`,
  source: papers.heitz2021,
  departures: 'The paper draws as many directions as the layer has channels, and uses L-BFGS.',
  inputs: comparison(),
  params: {
    directions: integer({
      label: 'Directions',
      help: 'For each layer and step. More are steadier and slower.',
      default: 32,
      min: 1,
      max: 1024,
      slider: [4, 256],
      logarithmic: true,
    }),
    layers: layers('exemplar'),
    scaling: scaling("measures each channel in the exemplar's standard deviations"),
    seed: seed(),
  },
  outputs: { loss: loss() },
  differentiable: true,
  run(inputs, { directions, layers, scaling, seed }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    const weights = context.once(() => channelWeights(exemplar, scaling));
    return { loss: slicedWasserstein(candidate, exemplar, weights, directions, Random.seeded(seed, context.step)) };
  },
  pytorch: (inputs, params, py) => comparisonInPytorch(PYTHON, inputs, params, py, py.step),
});
