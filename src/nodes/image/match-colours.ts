import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { mainMap, withOtherMaps } from '../../ops/image/channels.ts';
import { matchColours } from '../../ops/image/match-colours.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import { papers } from '../catalog/papers.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

export default defineNode({
  id: 'match-colours',
  version: 1,
  title: 'Match colours',
  summary: "Gives an image another's colours, as a finishing step.",
  help: 'Pixels stay where they are, so a texture that tiles still tiles.',
  source: papers.pitie2005,
  inputs: { image: multichannel(), reference: image('Reference') },
  params: {
    method: choice({
      label: 'Method',
      help: 'Distribution matches the whole cloud of colours. Histograms matches red, green and blue apart, which can make false colours. Covariance is a linear change, and the gentlest.',
      options: { distribution: 'Distribution', channels: 'Histograms', covariance: 'Covariance' },
      default: 'distribution',
      main: true,
    }),
  },
  outputs: { image: image() },
  async run({ image, reference }, { method }) {
    const colour = mainMap(image);
    const pixels = await matchColours(asRgb(colour.pixels), asRgb(reference.pixels), method);
    return { image: withOtherMaps({ ...colour, pixels, encoding: reference.encoding }, image) };
  },
});
