import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer } from '../../graph-runtime/node-api/params.ts';
import { pyramidOf } from '../../ops/features/pyramid.ts';
import { papers } from '../catalog/papers.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

const PYTHON = `
def build_pyramid(image, kind, levels):
    edges, maps = edges_of(image.tiles), [image.pixels]
    while len(maps) < levels:
        maps.append(blur_and_halve(maps[-1], edges))
    if kind == "laplacian":
        maps = [fine - doubled(coarse, fine, edges) for fine, coarse in zip(maps, maps[1:])] + maps[-1:]
    return Features({f"scale{i}": x for i, x in enumerate(maps, 1)}, image.tiles, kind)`;

export default defineNode({
  id: 'pyramid',
  version: 1,
  title: 'Pyramid',
  summary: 'Splits an image into scales, each half the size of the last.',
  help: 'Any loss takes a pyramid as its features. Features takes one in place of an image and runs the network on every level, so that shallow layers see large patterns.',
  source: papers.burt1983,
  inputs: { image: image() },
  params: {
    kind: choice({
      label: 'Kind',
      help: 'Gaussian levels are smaller copies. A Laplacian level holds only the detail that the next one lacks.',
      options: { gaussian: 'Gaussian', laplacian: 'Laplacian' },
      default: 'gaussian',
      main: true,
    }),
    levels: integer({ label: 'Levels', help: 'Counting the full size.', default: 4, min: 1, max: 12, main: true }),
  },
  outputs: { features: features('Pyramid') },
  differentiable: true,
  locality: ({ kind, levels }) => ({
    margin: (kind === 'laplacian' ? 4 : 2) * 2 ** (levels - 1),
    stride: 2 ** (levels - 1),
  }),
  run: ({ image }, { kind, levels }) => ({ features: pyramidOf(image, kind, levels) }),
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image], params),
});
