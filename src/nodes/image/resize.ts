import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { fitInside, resizeImage, sizeOfImage, zoomedSize } from '../../ops/image/tensors.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size } from '../wire-types/image/params.ts';

const PYTHON = `
def fit_image(image, zoom=1, *, width, height, fit, kind):
    rows, columns = image.pixels.shape[2:]
    width, height = zoomed_size(width, height, zoom)
    if fit != "stretch":
        width, height = zoomed_size(columns, rows, min(width / columns, height / rows))
    return image if fit == "shrink" and width >= columns else resize_image(image, width, height, kind)`;

export default defineNode({
  id: 'resize',
  version: 1,
  title: 'Resize',
  summary: 'Scales an image. One that tiles still tiles.',
  inputs: { image: multichannel() },
  params: {
    ...size(256, MAX_LARGE_SIDE),
    fit: choice({
      label: 'Fit',
      help: 'Whether the image fills the width and height, or keeps its shape within them.',
      options: { stretch: 'Stretch', within: 'Keep shape', shrink: 'Keep shape, never enlarge' },
      default: 'stretch',
      added: true,
    }),
    filter: choice({
      label: 'Filter',
      help: 'Cubic is the sharpest. Nearest keeps hard pixels.',
      options: { cubic: 'Cubic', linear: 'Linear', nearest: 'Nearest' },
      default: 'cubic',
      main: true,
    }),
  },
  outputs: { image: image() },
  differentiable: true,
  cheap: true,
  effort: ({ fit }) => Number(fit !== 'shrink'),
  run({ image }, { filter, fit, ...size }, { zoom }) {
    const own = sizeOfImage(image);
    const box = zoomedSize(size, zoom);
    const fitted = fit === 'stretch' ? box : fitInside(own, box);
    return { image: fit === 'shrink' && fitted.width >= own.width ? image : resizeImage(image, fitted, filter) };
  },
  pytorch: ({ image }, { filter, ...params }, py) =>
    py.call(py.define(PYTHON), [image, py.zoom], { ...params, kind: filter }),
});
