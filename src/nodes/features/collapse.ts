import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { collapse } from '../../ops/features/pyramid.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

const PYTHON = `
def collapse_pyramid(pyramid):
    if pyramid.kind in ("steerable", "complex-steerable"):
        return Image(collapse_steerable(pyramid), pyramid.tiles)
    *bands, x = pyramid_levels(pyramid)[: 1 if pyramid.kind == "gaussian" else None]
    for band in reversed(bands):
        x = band + doubled(x, band, edges_of(pyramid.tiles))
    return Image(x, pyramid.tiles)`;

export default defineNode({
  id: 'collapse',
  version: 1,
  title: 'Collapse',
  summary: 'Puts a pyramid together into an image again.',
  help: 'A Laplacian or a steerable pyramid gives back its image exactly. Of a Gaussian pyramid it is the finest level.',
  inputs: { pyramid: features('Pyramid') },
  params: {},
  outputs: { image: image() },
  differentiable: true,
  locality: () => ({ margin: 2, stride: 1 }),
  run: ({ pyramid }) => ({ image: collapse(pyramid) }),
  pytorch: ({ pyramid }, _, py) => py.call(py.define(PYTHON), [pyramid]),
});
