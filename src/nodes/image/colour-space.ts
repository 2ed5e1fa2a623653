import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { mainMap, withOtherMaps } from '../../ops/image/channels.ts';
import { convertColours } from '../../ops/image/colour.ts';
import { filterInStrips } from '../../ops/image/regions.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

const options = { rgb: 'sRGB', linear: 'Linear RGB', ycbcr: 'YCbCr', opponent: 'Opponent', oklab: 'Oklab' };

const PYTHON = `
def convert_colours(image, source, target):
    x = as_rgb(main_map(image).pixels)
    for _, back in reversed(colour_steps(source)):
        x = back(x)
    for there, _ in colour_steps(target):
        x = there(x)
    return with_colour(image, x)`;

export default defineNode({
  id: 'colour-space',
  version: 1,
  title: 'Colour space',
  summary: 'Converts colours, so that a loss can treat brightness and colour apart.',
  help: 'In YCbCr, Opponent and Oklab the first channel is brightness. The other two are colour, centred on 0.5.',
  inputs: { image: multichannel() },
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
  locality: pointwise,
  run({ image }, { from, to }, context) {
    if (image.encoding && image.encoding !== from)
      context.note(`The image is in ${options[image.encoding]}, and is read as ${options[from]}.`);
    const converted = filterInStrips([image], 0, (strip) => {
      const colour = mainMap(strip);
      return withOtherMaps({ ...colour, pixels: convertColours(colour.pixels, from, to) }, strip);
    });
    return { image: { ...converted, encoding: to === 'rgb' ? undefined : to } };
  },
  pytorch: ({ image }, { from, to }, py) => py.call(py.define(PYTHON), [image], { source: from, target: to }),
});
