import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { number, toggle } from '../../graph-runtime/node-api/params.ts';
import { bandMap } from '../../ops/materials/estimates/bands.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import { edgesOf } from '../../ops/values.ts';
import { borders, withBorders } from '../image/borders.ts';
import { image } from '../wire-types/image/index.ts';
import { pattern } from '../wire-types/pattern.ts';
import { elementOf, materialMap } from './relief.ts';

export default defineNode({
  id: 'estimate-roughness',
  version: 1,
  title: 'Estimate roughness',
  summary: "Estimates a roughness map from a photo's shading: hollows are rough, and what stands out is worn smooth.",
  help: "It is an estimate. One photo does not show how glossy a surface is, so set Roughness by eye; the photo only says where it is above or below that. Changes in brightness much wider than the pattern's elements are left out.",
  inputs: { image: image(), pattern: optional(pattern()) },
  params: {
    roughness: number({
      label: 'Roughness',
      help: 'Of the surface as a whole. About 0.2 is glazed, 0.5 varnished or wet, and 0.8 dry stone.',
      default: 0.7,
      min: 0,
      max: 1,
      main: true,
    }),
    variation: number({
      label: 'Variation',
      help: 'How far the roughness strays from that. At 1 it nearly reaches 0 or 1, whichever is nearer.',
      default: 0.6,
      min: 0,
      max: 1,
    }),
    invert: toggle({
      label: 'Dark is high',
      help: 'Makes dark parts smooth and pale parts rough, as for bricks in pale mortar.',
      default: false,
    }),
    borders: borders(),
  },
  outputs: { image: image('Roughness') },
  onCpu: true,
  cheap: true,
  async run(inputs, { roughness, variation, invert, borders }, context) {
    const image = await withBorders(inputs.image, borders, context);
    const bands = { element: await elementOf(image, inputs.pattern, context), exponent: 0 };
    const reach = variation * Math.min(roughness, 1 - roughness);
    const pixels = bandMap(asGrey(image.pixels), bands, edgesOf(image), roughness, invert ? reach : -reach);
    return { image: materialMap('roughness', pixels, image) };
  },
});
