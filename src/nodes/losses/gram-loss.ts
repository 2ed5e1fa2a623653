import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { gramLoss, gramTargets } from '../../ops/losses/gram.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const GRAM = `
class GramLoss(Comparison):
    title = "Gram"

    def __init__(self, exemplar, scaling):
        self.scaling = scaling
        super().__init__(exemplar)

    def target(self, x):
        gram = gram_of(x)
        return gram, 1 / (4 * x.shape[1] ** 2 if self.scaling == "paper" else gram.square().sum() + FLOOR)

    def error(self, x, gram, weight):
        return weight * (gram_of(x) - gram) ** 2`;

const COVARIANCE = `
class CovarianceLoss(Comparison):
    """Matches covariances and means. Relative scaling measures each channel in its own standard deviations."""

    title = "Gram"

    def __init__(self, exemplar, scaling):
        self.scaling = scaling
        super().__init__(exemplar)

    def moments(self, x):
        return torch.cat([gram_of(centred(x)), x.mean((2, 3))[:, None]], 1)

    def target(self, x):
        moments, channels = self.moments(x), x.shape[1]
        if self.scaling == "paper":
            return moments, 1 / (4 * channels**2)
        covariance = moments[0, :-1]
        precisions = precisions_of(covariance.diagonal())[None]
        pairs = precisions.T @ precisions
        return moments, torch.cat([pairs / (pairs * covariance**2).sum().clamp(min=1), precisions / channels])

    def error(self, x, moments, weights):
        return weights * (self.moments(x) - moments) ** 2`;

export default defineNode({
  id: 'gram-loss',
  version: 1,
  title: 'Gram loss',
  summary: 'Matches which features occur together, wherever they are.',
  help: 'A Gram matrix averages the product of every two feature maps over all positions. It keeps what a texture is made of and forgets where things are, so the two pictures may differ in size. It cannot hold long straight lines.',
  formula: String.raw`\sum_l \frac{\lVert G_l - \hat G_l \rVert^2}{\lVert \hat G_l \rVert^2}, \quad G = \frac{F^\top F}{M}`,
  source: papers.gatys2015,
  departures:
    "The paper divides each layer by 4N², for N channels, and not by the exemplar's norm; that is the Paper scaling.",
  inputs: comparison(),
  params: {
    statistic: choice({
      label: 'Statistic',
      help: 'Covariance matches centred products and the means apart. With relative scaling it measures each channel in its own deviations, so faint features count too.',
      options: { gram: 'Gram matrix', covariance: 'Covariance' },
      default: 'gram',
    }),
    layers: layers('exemplar'),
    scaling: scaling("divides each layer by the size of the exemplar's statistic"),
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: pointwise,
  run(inputs, { statistic, layers, scaling }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    const targets = context.once(() => gramTargets(exemplar, statistic, scaling));
    return { loss: gramLoss(candidate, targets, statistic) };
  },
  pytorch: (inputs, params, py) =>
    comparisonInPytorch(
      params.statistic === 'gram' ? GRAM : COVARIANCE,
      inputs,
      { layers: params.layers, scaling: params.scaling },
      py,
    ),
});
