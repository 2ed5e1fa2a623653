import { constant, defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { correlationLoss, correlationTargets, VARIANCE_FLOOR } from '../../ops/materials/map-correlation.ts';
import { drawableChannels, standardised } from '../../ops/materials/triplets.ts';
import type { Image } from '../../ops/values.ts';
import { multichannel } from '../wire-types/image/index.ts';
import { loss } from '../wire-types/loss.ts';
import { assertSameChannels } from './same-channels.ts';

const PYTHON = `
class MapCorrelationLoss(LossModule):
    """Matches the covariances and means of all channels and their slopes, in the exemplar's standard deviations."""

    def __init__(self, exemplar, levels):
        super().__init__()
        self.levels, self.channels, self.weights = levels, exemplar.pixels.shape[1], []
        self.drawable = drawable_channels(exemplar)
        self.targets = list(self.moments(exemplar))
        for moments in self.targets:
            precisions = 1 / (moments[0, :-1].diagonal()[None] + ${VARIANCE_FLOOR})
            self.weights.append(torch.cat([precisions.T @ precisions, precisions]) / moments.shape[2])

    def moments(self, image):
        x, edges = standardised_channels(image.pixels, self.drawable), edges_of(image.tiles)
        for _ in range(self.levels):
            slopes = [(shift_map(x, *step, edges) - shift_map(x, -step[0], -step[1], edges)) / 2 for step in ((0, 1), (1, 0))]
            maps = torch.cat([x, *slopes], 1)
            yield torch.cat([gram_of(centred(maps)), maps.mean((2, 3))[:, None]], 1)
            x = blur_and_halve(x, edges)

    def forward(self, candidate):
        if candidate.pixels.shape[1] != self.channels:
            raise InputError(f"The candidate has {candidate.pixels.shape[1]} channels, but the exemplar {self.channels}.")
        levels = enumerate(zip(self.moments(candidate), self.targets, self.weights), 1)
        return Loss("Map correlation", {f"level{i}": (w * (x - target) ** 2).sum() / len(x) for i, (x, target, w) in levels})`;

export default defineNode({
  id: 'map-correlation',
  version: 1,
  title: 'Map correlation',
  summary: "A loss that matches how a material's channels and their slopes vary together.",
  help: "It is a covariance over all channels and their differences across and down, on a few levels of a pyramid. So normals follow the slope of the height, and occlusion its hollows, as closely as in the exemplar. Flat channels and the normals' z are left out. It knows no shapes: add it to a loss on random triplets.",
  formula: String.raw`\sum_l \frac1n \sum_{i,j} \frac{(C_{ij} - \hat C_{ij})^2}{\hat C_{ii} \hat C_{jj}} + \frac1n \sum_i \frac{(\mu_i - \hat\mu_i)^2}{\hat C_{ii}}`,
  inputs: { exemplar: constant(multichannel('Exemplar')), candidate: multichannel('Candidate') },
  params: {
    levels: integer({
      label: 'Levels',
      help: 'Each level more ties the maps together at twice the scale.',
      default: 3,
      min: 1,
      max: 6,
      main: true,
    }),
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: ({ levels }) => ({ margin: 3 * 2 ** (levels - 1) - 2, stride: 2 ** (levels - 1) }),
  // The exemplar is held constant, so it is always there.
  load: ({ exemplar }) => drawableChannels(exemplar as Image),
  run({ exemplar, candidate }, { levels }, context) {
    assertSameChannels(candidate, exemplar);
    const { loaded: channels } = context;
    if (channels.length === 0) throw new InputError('Every map of the exemplar is flat, so there is nothing to match.');
    const targets = context.once(() => correlationTargets(standardised(exemplar, channels), levels));
    return { loss: correlationLoss(standardised(candidate, channels), targets) };
  },
  pytorch: ({ exemplar, candidate }, params, py) =>
    py.call(py.once(py.call(py.define(PYTHON), [exemplar], params)), [candidate]),
});
