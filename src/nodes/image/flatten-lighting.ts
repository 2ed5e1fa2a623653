import { defineNode } from '../../graph-runtime/define.ts';
import { number, toggle } from '../../graph-runtime/params.ts';
import { flattenLighting } from '../../ops/image/flatten.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'flatten-lighting',
  version: 1,
  title: 'Flatten lighting',
  summary: "Evens out a photo's light, so that pieces from its bright and dark parts fit together.",
  inputs: { image: image() },
  params: {
    scale: number({
      label: 'Scale',
      help: 'What varies more slowly than this share of the picture is taken for light. Too little flattens the texture too.',
      default: 0.12,
      min: 0.01,
      max: 1,
      logarithmic: true,
      main: true,
    }),
    amount: number({ label: 'Amount', help: 'How much of it to take out.', default: 1, min: 0, max: 1 }),
    colour: toggle({ label: 'Colour too', help: 'Also evens out a tint.', default: true }),
  },
  outputs: { image: image() },
  run: ({ image }, { scale, amount, colour }) => ({
    image: { pixels: flattenLighting(image.pixels, scale, amount, colour), tiles: false },
  }),
});
