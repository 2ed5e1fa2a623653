import { defineNode } from '../../graph-runtime/define.ts';
import { choice, toggle } from '../../graph-runtime/params.ts';
import { resizeImage, zoomedSize } from '../../ops/image/tensors.ts';
import { size } from '../support/params.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'resize',
  version: 1,
  title: 'Resize',
  summary: 'Scales an image. One that tiles still tiles.',
  inputs: { image: image() },
  params: {
    ...size(256),
    proportional: toggle({
      label: 'Keep shape',
      help: 'Fits the image within the width and height, without stretching it.',
      default: false,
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
  run({ image }, { filter, proportional, ...size }, { zoom }) {
    const [, height, width] = image.pixels.shape;
    const fitted = proportional
      ? zoomedSize({ width, height }, Math.min(size.width / width, size.height / height) * zoom)
      : zoomedSize(size, zoom);
    return { image: resizeImage(image, fitted, filter) };
  },
});
