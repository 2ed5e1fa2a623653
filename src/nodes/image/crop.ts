import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { zoomedSize } from '../../ops/image/tensors.ts';
import { crop } from '../../ops/tensor/resample.ts';
import { commonTiling, tilingOf } from '../../ops/values.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_SIDE, size } from '../wire-types/image/params.ts';

const offset = { default: 0, min: 0, max: MAX_SIDE, unit: 'px', slider: [0, 512] } as const;

const PYTHON = `
def crop_image(image, zoom=1, *, left, top, width, height):
    left, top, (width, height) = int(left * zoom), int(top * zoom), zoomed_size(width, height, zoom)
    rows, columns = image.pixels.shape[2:]
    if left >= columns or top >= rows:
        raise InputError(f"The corner ({left}, {top}) lies outside the {columns}x{rows} image.")
    x = image.pixels[:, :, top : top + height, left : left + width]
    down, across = tiles_along(image.tiles)
    is_cut = (down and x.shape[2] < rows) or (across and x.shape[3] < columns)
    return Image(x, False if is_cut else image.tiles, image.maps)`;

export default defineNode({
  id: 'crop',
  version: 1,
  title: 'Crop',
  summary: 'Cuts a rectangle out of an image.',
  inputs: { image: multichannel() },
  params: {
    left: integer({ label: 'Left', help: 'Pixels to skip on the left.', ...offset }),
    top: integer({ label: 'Top', help: 'Pixels to skip at the top.', ...offset }),
    ...size(64),
  },
  outputs: { image: image() },
  differentiable: true,
  run({ image }, params, context) {
    const [left, top] = [params.left, params.top].map((offset) => Math.floor(offset * context.zoom));
    const wanted = zoomedSize(params, context.zoom);
    const [, rows, columns] = image.pixels.shape;
    if (left >= columns || top >= rows)
      throw new InputError(`The corner (${left}, ${top}) lies outside the ${columns}×${rows} image.`);
    const width = Math.min(wanted.width, columns - left);
    const height = Math.min(wanted.height, rows - top);
    if (width < wanted.width || height < wanted.height)
      context.note(`The image ends first, so the result is ${width}×${height}.`);
    return {
      image: {
        channels: image.channels,
        encoding: image.encoding,
        pixels: crop(image.pixels, { left, top, width, height }, 'zero'),
        tiles: commonTiling(image.tiles, tilingOf(width === columns, height === rows)) === image.tiles && image.tiles,
      },
    };
  },
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image, py.zoom], params),
});
