import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { blur, MAX_BLUR } from '../../ops/tensor/resample.ts';
import { edgesOf } from '../../ops/values.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

const PYTHON = `
def blur_image(image, zoom=1, *, radius):
    return image._replace(pixels=gaussian_blur(image.pixels, radius * zoom, edges_of(image.tiles)))`;

export default defineNode({
  id: 'blur',
  version: 1,
  title: 'Blur',
  summary: 'A Gaussian blur. An image that tiles still tiles.',
  inputs: { image: multichannel() },
  params: {
    radius: number({
      label: 'Radius',
      help: 'The standard deviation.',
      default: 2,
      min: 0,
      max: MAX_BLUR,
      unit: 'px',
      slider: [0, 16],
      main: true,
    }),
  },
  outputs: { image: image() },
  differentiable: true,
  locality: ({ radius }, { zoom }) => ({ margin: Math.ceil(3 * radius * zoom), stride: 1 }),
  run: ({ image }, { radius }, { zoom }) => ({
    image: { ...image, pixels: blur(image.pixels, radius * zoom, edgesOf(image)) },
  }),
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image, py.zoom], params),
});
