import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { MAX_IMAGE_CHANNELS, withMap } from '../../ops/image/channels.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { asMapOver, mapParams, nameFor } from './map-choice.ts';

const PYTHON = `
def add_map(image, picture, name):
    x = stretched_over(picture, image.pixels)
    x = as_grey(x) if name in ("alpha", "height") else as_rgb(x) if name == "normal" else x
    first = {name: x} if name == "colour" else {}
    return join_maps({**first, **split_maps(image), name: x}, image.tiles)`;

export default defineNode({
  id: 'add-map',
  version: 1,
  title: 'Add map',
  summary: 'Gives an image more channels: an alpha, a normal map, a height, or other data.',
  help: 'Filters, warps and the copying methods then carry the map along with the colour. It replaces a map of the same role or name, and is stretched to the size of Image.',
  inputs: { image: multichannel(), map: image('Map') },
  params: mapParams(),
  outputs: { image: image() },
  differentiable: true,
  locality: pointwise,
  cheap: true,
  run({ image, map }, params, context) {
    const result = withMap(image, asMapOver(map, image, params.role, nameFor(params), context));
    if (result.pixels.shape[3] > MAX_IMAGE_CHANNELS)
      throw new InputError(`An image may have ${MAX_IMAGE_CHANNELS} channels.`);
    return { image: result };
  },
  pytorch: ({ image, map }, params, py) => py.call(py.define(PYTHON), [image, map], { name: nameFor(params) }),
});
