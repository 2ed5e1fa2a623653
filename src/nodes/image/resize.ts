import { defineNode } from '../../graph-runtime/define.ts';
import { choice } from '../../graph-runtime/params.ts';
import { resizeImage } from '../../ops/image/tensors.ts';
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
  run: ({ image }, { filter, ...size }) => ({ image: resizeImage(image, size, filter) }),
});
