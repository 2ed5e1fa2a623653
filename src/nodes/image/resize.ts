import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { fitInside, resizeImage, sizeOfImage, zoomedSize } from '../../ops/image/tensors.ts';
import { withStretchedNormals } from '../../ops/materials/synthesis/normals.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size } from '../wire-types/image/params.ts';

const PYTHON = `
def fit_image(image, zoom=1, *, width, height, fit, kind):
    rows, columns = image.pixels.shape[2:]
    width, height = zoomed_size(width, height, zoom)
    if fit != "stretch":
        width, height = zoomed_size(columns, rows, min(width / columns, height / rows))
    if (fit == "shrink" and width >= columns) or (width, height) == (columns, rows):
        return image
    resized = resize_image(image, width, height, kind)
    maps = split_maps(resized)
    if "normal" not in maps:
        return resized
    stretch = (width / columns * rows / height) ** 0.5
    vectors = (maps["normal"] - 0.5) * resized.pixels.new_tensor([1 / stretch, stretch, 1]).view(1, 3, 1, 1)
    lengths = (vectors.square().sum(1, keepdim=True) + 1e-12).sqrt()
    return join_maps({**maps, "normal": vectors / (2 * lengths) + 0.5}, resized.tiles)`;

export default defineNode({
  id: 'resize',
  version: 1,
  title: 'Resize',
  summary: 'Scales an image. One that tiles still tiles.',
  help: 'Normals are tilted as the stretch tilts the surface, and get unit length.',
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
    const resized = fit === 'shrink' && fitted.width >= own.width ? image : resizeImage(image, fitted, filter);
    return { image: resized === image ? image : withStretchedNormals(resized, own) };
  },
  pytorch: ({ image }, { filter, ...params }, py) =>
    py.call(py.define(PYTHON), [image, py.zoom], { ...params, kind: filter }),
});
