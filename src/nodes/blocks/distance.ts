import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { distance } from '../../ops/losses/distance.ts';
import { chosenInPytorch, layers } from '../features/layer-choice.ts';
import { chosenPair, scaling } from '../losses/comparison.ts';
import { features } from '../wire-types/features.ts';
import { loss } from '../wire-types/loss.ts';

const PYTHON = `
def distance_loss(candidate, exemplar, metric, scaling):
    require_channels(candidate, channel_counts(exemplar))

    def error(name, _):
        a, b = aligned_maps(candidate, exemplar, name)
        if metric == "cosine":
            lengths = [(x.square().sum((1, 2, 3)) + FLOOR).sqrt() for x in (a, b)]
            return 1 - (a * b).sum((1, 2, 3)) / lengths[0] / lengths[1]
        size = torch.abs if metric == "l1" else torch.square
        return size(a - b).sum() / (1 if scaling == "paper" else size(b).sum() / len(b) + FLOOR)

    return per_layer("Distance", candidate, error)`;

export default defineNode({
  id: 'distance',
  version: 1,
  title: 'Distance',
  summary: 'Makes a loss of any two statistics, features or pictures.',
  help: 'Between two Gram matrices it is the Gram loss. The two sides must have one size, except for autocorrelations. Either may depend on the candidate.',
  formula: String.raw`\sum_l \frac{\lVert S_l - \hat S_l \rVert^2}{\lVert \hat S_l \rVert^2}`,
  inputs: { exemplar: features('Exemplar'), candidate: features('Candidate') },
  params: {
    metric: choice({
      label: 'Metric',
      help: 'L2 sums squares. L1 sums magnitudes, so large differences count less. Cosine is 1 less the cosine of the angle, and ignores strength.',
      options: { l2: 'L2', l1: 'L1', cosine: 'Cosine' },
      default: 'l2',
      main: true,
    }),
    layers: layers('exemplar'),
    scaling: { ...scaling("divides each layer by the size of the exemplar's side"), when: { metric: ['l2', 'l1'] } },
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: pointwise,
  run(inputs, { metric, layers, scaling }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    return { loss: distance(candidate, exemplar, metric, scaling) };
  },
  pytorch(inputs, { layers, ...params }, py) {
    const sides = (['candidate', 'exemplar'] as const).map((side) => chosenInPytorch(inputs[side], side, layers, py));
    return py.call(py.define(PYTHON), sides, params);
  },
});
