import { constant, defineNode, optional, pointwise } from '../../graph-runtime/node-api/define.ts';
import { number, seed } from '../../graph-runtime/node-api/params.ts';
import { mainMap, mapNames } from '../../ops/image/channels.ts';
import { drawableChannels, drawTriplet, standardised } from '../../ops/materials/triplets.ts';
import { Random } from '../../ops/random.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { isRedrawn, TRIPLET_NODE } from '../solvers/redrawn-loss.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { assertSameChannels } from './same-channels.ts';

const PYTHON = `
class RandomTriplet(LossModule):
    """Three channels of a material as red, green and blue. The same seed and step give the same three."""

    def __init__(self, exemplar, colour_share, seed):
        super().__init__()
        self.drawable, self.colour_share, self.seed = drawable_channels(exemplar), colour_share, seed

    def forward(self, image, step):
        random = Random(self.seed, step)
        if random.uniform(1)[0] < self.colour_share or not self.drawable:
            return Image(as_rgb(main_map(image).pixels), image.tiles)
        order = permutation(random, len(self.drawable)).tolist()
        drawn = [self.drawable[order[i % len(order)]] for i in range(3)]
        return Image(standardised_channels(image.pixels, drawn), image.tiles)`;

const COLOUR_PYTHON = `
def colour_triplet(image):
    return Image(as_rgb(main_map(image).pixels), image.tiles)`;

function colourOf(material: Image): Image {
  const colour = mainMap(material);
  return { ...colour, pixels: asRgb(colour.pixels) };
}

export default defineNode({
  id: TRIPLET_NODE,
  version: 1,
  title: 'Random triplet',
  summary:
    "Draws three of a material's channels at each step, so that a loss for colour pictures works on all its maps.",
  help: "Use two with the same settings, in front of the two Features nodes or the loss: one with only Exemplar wired, and one with Candidate too. Both then draw the same channels. Every two channels meet again and again, which keeps the maps aligned. Flat channels are never drawn, nor is the normals' z. Only an Optimizer draws, and it works out the exemplar's side again at each step; use Adam. Everywhere else, previews included, the node gives the colour.",
  source: papers.chambon2021,
  departures:
    'The three are all different, each is scaled to one mean and contrast, and a share of the steps takes the colour as it is.',
  inputs: { exemplar: constant(multichannel('Exemplar')), candidate: optional(multichannel('Candidate')) },
  params: {
    colourShare: number({
      label: 'Colour share',
      help: 'The share of the steps that take red, green and blue as they are.',
      default: 0.2,
      min: 0,
      max: 1,
      main: true,
    }),
    seed: seed(),
  },
  outputs: { image: { ...image('Triplet'), derived: true } },
  differentiable: true,
  locality: pointwise,
  cheap: true,
  // The exemplar is held constant, so it is always there.
  load: ({ exemplar }) => drawableChannels(exemplar as Image),
  run({ exemplar, candidate }, { colourShare, seed }, context) {
    const material = candidate ?? exemplar;
    if (!isRedrawn(exemplar)) return { image: colourOf(material) };
    const hasMaps = mapNames(exemplar).length > 1;
    if (candidate && hasMaps) assertSameChannels(candidate, exemplar);
    const random = Random.seeded(seed, context.step);
    const takesColour = random.next() < colourShare || context.loaded.length === 0 || !hasMaps;
    return { image: takesColour ? colourOf(material) : standardised(material, drawTriplet(context.loaded, random)) };
  },
  pytorch({ exemplar, candidate }, params, py) {
    const material = candidate ?? exemplar;
    if (!py.redraws) return py.call(py.define(COLOUR_PYTHON), [material]);
    return py.call(py.once(py.call(py.define(PYTHON), [exemplar], params)), [material, py.step]);
  },
});
