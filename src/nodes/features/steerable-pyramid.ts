import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { toggle } from '../../graph-runtime/node-api/params.ts';
import { steerablePyramid } from '../../ops/features/steerable.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { papers } from '../catalog/papers.ts';
import { pyramidShape, scalesFor } from '../parametric/model-params.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

const PYTHON = `
def build_steerable_pyramid(image, scales, orientations, analytic):
    """An analytic layer holds its real channels, and then the imaginary."""
    filters = SteerableFilters(image.pixels, orientations)
    scales = fitting_scales(scales, min(image.pixels.shape[2:]), 1)
    levels = filters.levels(image.pixels, scales)
    layers = {"high": from_spectrum(levels[0] * filters.masks(0).high).real}
    for i in range(scales):
        bands = from_spectrum(filters.split(levels[i], i, analytic))
        layers[f"scale{i + 1}"] = torch.cat([bands.real, bands.imag], 1) if analytic else bands.real
    layers["low"] = from_spectrum(levels[scales] * filters.masks(scales).low).real
    return Features(layers, image.tiles, "complex-steerable" if analytic else "steerable")`;

export default defineNode({
  id: 'steerable-pyramid',
  version: 1,
  title: 'Steerable pyramid',
  summary: 'Splits an image by scale and by orientation.',
  help: 'Its layers are the high residual, the bands of each scale, and the low residual. Collapse gives the image back exactly. The viewer lays the bands out, with their magnitudes and phases if they are complex. It treats the image as tiling: Periodic part removes the false edges that this makes.',
  formula: String.raw`B_k(r, \theta) = H(2r)\, L(r)\, (-i)^{K-1} \alpha \cos^{K-1}\!\left(\theta - \tfrac{\pi k}{K}\right)`,
  source: papers.simoncelli1995,
  inputs: { image: image() },
  params: {
    ...pyramidShape(),
    complex: toggle({
      label: 'Complex',
      help: 'Adds to each band its partner a quarter of a wave on, which gives a magnitude and a phase at every place.',
      default: false,
      main: true,
    }),
  },
  outputs: { features: features('Pyramid') },
  differentiable: true,
  run: ({ image }, { scales, orientations, complex }, context) => ({
    features: steerablePyramid(image, scalesFor(scales, [sizeOfImage(image)], 1, context), orientations, complex),
  }),
  pytorch: ({ image }, { scales, orientations, complex }, py) =>
    py.call(py.define(PYTHON), [image], { scales, orientations, analytic: complex }),
});
