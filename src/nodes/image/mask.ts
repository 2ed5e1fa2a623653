import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { axes, choice, file, number, strokes, toggle } from '../../graph-runtime/node-api/params.ts';
import { drawMask, maskOfRaster, maskOver, paintedOver } from '../../ops/image/masks.ts';
import { sameSize, sizeText } from '../../ops/tensor/basics.ts';
import { image } from '../wire-types/image/index.ts';

const shaped = { file: [null], shape: ['ellipse', 'rectangle', 'left', 'top', 'brightness'] };

export default defineNode({
  id: 'mask',
  version: 1,
  title: 'Mask',
  summary: 'Marks a region of an image: by a shape, from a file, or as you paint it in the viewer.',
  help: 'It is white inside and black outside, at the size of the wired image. Strokes go over the shape or the file. Any input that takes a mask also takes any other picture, by its brightness.',
  inputs: { image: image() },
  params: {
    shape: choice({
      label: 'Shape',
      help: 'Bright parts follows the wired image; the others ignore what is in it.',
      options: {
        none: 'Painted only',
        ellipse: 'Ellipse',
        rectangle: 'Rectangle',
        left: 'Left part',
        top: 'Top part',
        brightness: 'Bright parts',
      },
      default: 'ellipse',
      when: { file: [null] },
      main: true,
    }),
    extent: number({
      label: 'Extent',
      help: 'How far the region reaches.',
      default: 0.5,
      min: 0,
      max: 1.5,
      slider: [0, 1],
      when: shaped,
      main: true,
    }),
    axes: axes({
      label: 'Bounded',
      help: 'The axes along which the rectangle has its extent. Along another it spans the picture, as a band.',
      default: true,
      when: { file: [null], shape: ['rectangle'] },
      added: true,
    }),
    softness: number({ label: 'Softness', help: 'The width of its edge.', default: 0, min: 0, max: 1, when: shaped }),
    invert: toggle({ label: 'Invert', help: 'Swaps inside and outside, before any strokes.', default: false }),
    file: file({
      label: 'File',
      help: 'A picture to use in place of the shape: its opaque parts if it has clear ones, or else its bright parts.',
    }),
    normalize: toggle({
      label: 'Normalize file',
      help: "Counts the file's strongest marks in full, also if they are coloured, grey or half clear.",
      default: false,
      added: true,
    }),
    strokes: strokes({ label: 'Strokes', help: 'What was painted and erased.' }),
  },
  outputs: { image: image('Mask') },
  differentiable: true,
  load: async (_, { file, normalize }, { host }) =>
    file ? maskOfRaster(await host.readImage(file.hash), normalize) : undefined,
  run({ image }, options, context) {
    const { loaded } = context;
    if (loaded && !sameSize(loaded.pixels, image.pixels))
      context.note(`The file is stretched to ${sizeText(image.pixels)}.`);
    const base = loaded ? { ...loaded, pixels: maskOver(loaded, image.pixels) } : drawMask(image, options);
    const pixels = options.invert ? tf.sub<tf.Tensor4D>(1, base.pixels) : base.pixels;
    return { image: { ...base, pixels: paintedOver(pixels, options.strokes), warp: image.warp } };
  },
});
