import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { number, toggle } from '../../graph-runtime/node-api/params.ts';
import { bandMap } from '../../ops/materials/estimates/bands.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import { edgesOf } from '../../ops/values.ts';
import { borders, withBorders } from '../image/borders.ts';
import { image } from '../wire-types/image/index.ts';
import { pattern } from '../wire-types/pattern.ts';
import { depth, elementOf, materialMap } from './relief.ts';

/** How fast a band's weight grows with its scale, with no detail. Full detail weighs all bands alike. */
const SMOOTHEST_EXPONENT = 1.5;

export default defineNode({
  id: 'estimate-height',
  version: 1,
  title: 'Estimate height',
  summary: "Estimates a height map from a photo's shading: dark is deep.",
  help: "It is an estimate, and takes dark paint for a hollow too. The brightness is split into octave bands, which are weighed by their scale against the pattern's elements, so the relief is alike at any size. Pattern must be of a picture at the same pixel scale; without one, the elements are measured here. Depth gives the relief's depth in pixels, for the normals and the occlusion.",
  formula: String.raw`h \sim \sum_l \frac{s_l^{\,p}}{1 + s_l^3} (G_l - G_{l+1}), \quad s_l = \frac{2^l}{0.75\,\text{element}}, \quad p = \tfrac32 (1 - \text{detail})`,
  inputs: { image: image(), pattern: optional(pattern()) },
  params: {
    depth: number({
      label: 'Depth',
      help: 'How far white stands above black, as a share of the size of one stone, brick or thread.',
      default: 25,
      min: 0,
      max: 400,
      unit: '%',
      slider: [0, 100],
      main: true,
    }),
    invert: toggle({
      label: 'Dark is high',
      help: 'For bricks in pale mortar, or dark stones in sand.',
      default: false,
      main: true,
    }),
    detail: number({
      label: 'Detail',
      help: 'More turns fine grain into relief. Less leaves smooth, round shapes.',
      default: 0.5,
      min: 0,
      max: 1,
    }),
    borders: borders(),
  },
  outputs: { image: image('Height'), depth: depth() },
  onCpu: true,
  cheap: true,
  async run(inputs, { depth, invert, detail, borders }, context) {
    const image = await withBorders(inputs.image, borders, context);
    const element = await elementOf(image, inputs.pattern, context);
    const bands = { element, exponent: SMOOTHEST_EXPONENT * (1 - detail) };
    const pixels = bandMap(asGrey(image.pixels), bands, edgesOf(image), 0.5, invert ? -0.5 : 0.5);
    return { image: materialMap('height', pixels, image), depth: (element * depth) / 100 };
  },
});
