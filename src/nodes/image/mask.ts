import { defineNode } from '../../graph-runtime/define.ts';
import { choice, number, toggle } from '../../graph-runtime/params.ts';
import { drawMask } from '../../ops/image/masks.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'mask',
  version: 1,
  title: 'Mask',
  summary: 'Marks a region of an image: white inside, black outside.',
  help: "It has the size of the wired image. Use it in Blend, in Apply mask, or as the Optimizer's Hold. Those also take any picture as a mask, by its brightness.",
  inputs: { image: image() },
  params: {
    shape: choice({
      label: 'Shape',
      help: 'Bright parts follows the wired image; the others ignore what is in it.',
      options: {
        ellipse: 'Ellipse',
        rectangle: 'Rectangle',
        left: 'Left part',
        top: 'Top part',
        brightness: 'Bright parts',
      },
      default: 'ellipse',
      main: true,
    }),
    extent: number({
      label: 'Extent',
      help: 'How far the region reaches.',
      default: 0.5,
      min: 0,
      max: 1.5,
      slider: [0, 1],
      main: true,
    }),
    softness: number({ label: 'Softness', help: 'The width of its edge.', default: 0, min: 0, max: 1 }),
    invert: toggle({ label: 'Invert', help: 'Swaps inside and outside.', default: false }),
  },
  outputs: { image: image('Mask') },
  differentiable: true,
  run: ({ image }, options) => ({ image: drawMask(image, options) }),
});
