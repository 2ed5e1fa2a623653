import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { convertColours } from '../../ops/image/colour.ts';
import { image } from '../wire-types/image/index.ts';

const options = { rgb: 'sRGB', linear: 'Linear RGB', ycbcr: 'YCbCr', opponent: 'Opponent', oklab: 'Oklab' };

export default defineNode({
  id: 'colour-space',
  version: 1,
  title: 'Colour space',
  summary: 'Converts colours, so that a loss can treat brightness and colour apart.',
  help: 'In YCbCr, Opponent and Oklab the first channel is brightness. The other two are colour, centred on 0.5.',
  inputs: { image: image() },
  params: {
    from: choice({ label: 'From', help: 'What the channels mean now.', options, default: 'rgb' }),
    to: choice({
      label: 'To',
      help: 'Linear RGB measures light. Distances in Oklab are close to what the eye sees.',
      options,
      default: 'ycbcr',
      main: true,
    }),
  },
  outputs: { image: image() },
  differentiable: true,
  run: ({ image }, { from, to }) => ({ image: { ...image, pixels: convertColours(image.pixels, from, to) } }),
});
