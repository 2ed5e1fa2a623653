import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { correlationLoss, correlationTargets } from '../../ops/losses/correlation.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const PYTHON = `
class CorrelationLoss(SizedComparison):
    """Compares the shifts that both maps have."""

    title = "Correlation"

    def __init__(self, exemplar, scaling):
        super().__init__(exemplar)
        self.relative = scaling == "relative"

    def correlation(self, x, tiles, reach):
        return autocorrelation_of(centred(x) if self.relative else x, tiles, reach)

    def target(self, x, height, width):
        reach = min(x.shape[2], height) // 2, min(x.shape[3], width) // 2
        value = self.correlation(x, self.exemplar.tiles, reach)
        return value, reach, 1 / (value.square().sum() + FLOOR if self.relative else 4)

    def error(self, x, tiles, value, reach, weight):
        return weight * (self.correlation(x, tiles, reach) - value) ** 2`;

export default defineNode({
  id: 'deep-correlation',
  version: 1,
  title: 'Deep correlation',
  summary: 'Matches how features repeat across the picture, which keeps rows, courses and grids.',
  help: 'Each map is multiplied with itself at every shift up to half of a side, round the edges if the picture tiles. Pictures of different sizes are compared on the shifts that both have. Use it beside a Gram loss, on one middle layer. A pattern can only close around a tile that holds whole cells, so wire Fit lattice after a regular exemplar.',
  formula: String.raw`\frac{\sum (R - \hat R)^2}{\sum \hat R^2}, \quad R_{ij} = \operatorname*{mean}_{q,p} f_{q,p}\, f_{q-i,p-j}`,
  source: papers.sendik2017,
  departures:
    "Relative scaling first takes away each map's mean, which would drown the pattern. Paper scaling keeps it, and divides by 4.",
  inputs: comparison(),
  params: {
    layers: layers('exemplar'),
    scaling: scaling("divides each layer by the size of the exemplar's correlation"),
  },
  outputs: { loss: loss() },
  differentiable: true,
  run(inputs, { layers, scaling }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    const targets = context.once(() => correlationTargets(exemplar, candidate, scaling));
    return { loss: correlationLoss(candidate, targets, scaling) };
  },
  pytorch: (inputs, params, py) => comparisonInPytorch(PYTHON, inputs, params, py),
});
