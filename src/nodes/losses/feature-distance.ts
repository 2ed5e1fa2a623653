import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { featureDistance, featureDistanceTargets } from '../../ops/losses/feature-distance.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const PYTHON = `
class FeatureDistance(SizedComparison):
    """Diversity is the negative of content, on the top left part that both maps have."""

    def __init__(self, exemplar, purpose, scaling):
        super().__init__(exemplar)
        self.title, self.sign, self.scaling = purpose.title(), 1 if purpose == "content" else -1, scaling

    def target(self, x, height, width):
        if self.sign > 0 and x.shape[2:] != (height, width):
            raise InputError(
                f"Content is compared place by place, but a layer is {width}x{height} in the candidate and "
                f"{x.shape[3]}x{x.shape[2]} in the exemplar. Give both pictures one size."
            )
        value = x[:, :, :height, :width]
        return value, self.sign / (2 if self.scaling == "paper" else value.square().sum() + FLOOR)

    def error(self, x, tiles, value, weight):
        return weight * (x[:, :, : value.shape[2], : value.shape[3]] - value) ** 2`;

export default defineNode({
  id: 'feature-distance',
  version: 1,
  title: 'Feature distance',
  summary: 'Compares features place by place: to keep a layout, or to get away from one.',
  help: 'Content needs two pictures of one size. Diversity is its negative, and compares the top left part that both have.',
  formula: String.raw`\pm \frac{\sum (F - \hat F)^2}{\sum \hat F^2}`,
  source: papers.gatys2016,
  departures: "The paper halves the sum, and does not divide by the exemplar's norm; that is the Paper scaling.",
  inputs: comparison(),
  params: {
    purpose: choice({
      label: 'Purpose',
      help: 'Content pulls the candidate towards the exemplar. Diversity pushes it away, so that it is no copy.',
      options: { content: 'Content', diversity: 'Diversity' },
      default: 'content',
      main: true,
    }),
    layers: layers('exemplar'),
    scaling: scaling("divides each layer by the size of the exemplar's features"),
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: pointwise,
  run(inputs, { purpose, layers, scaling }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    const targets = context.once(() => featureDistanceTargets(exemplar, candidate, purpose, scaling));
    return { loss: featureDistance(candidate, targets, purpose) };
  },
  pytorch: (inputs, params, py) => comparisonInPytorch(PYTHON, inputs, params, py),
});
