import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, seed } from '../../graph-runtime/node-api/params.ts';
import { Random } from '../../ops/random.ts';
import { crop } from '../../ops/tensor/resample.ts';
import { edgesOf } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

const PYTHON = `
def jitter_image(image, step, reach, seed):
    top, left = (Random(seed, step).below(2 * reach + 1, 2) - reach).tolist()
    return image._replace(pixels=shift_map(image.pixels, top, left, edges_of(image.tiles)))`;

export default defineNode({
  id: 'jitter',
  version: 1,
  title: 'Jitter',
  summary: 'Shifts the candidate by a few pixels, differently at each step.',
  help: 'A solver can then no longer please the network with grain that fits the grid of its pooling. Use Adam with it.',
  source: papers.olah2017,
  inputs: { image: multichannel() },
  params: {
    reach: integer({ label: 'Reach', help: 'The largest shift.', default: 8, min: 0, max: 32, unit: 'px', main: true }),
    seed: seed(),
  },
  outputs: { image: image() },
  differentiable: true,
  locality: ({ reach }) => ({ margin: reach, stride: 1 }),
  run({ image }, { reach, seed }, { step }) {
    const random = Random.seeded(seed, step);
    const [top, left] = [0, 1].map(() => random.below(2 * reach + 1) - reach);
    const [, height, width] = image.pixels.shape;
    return { image: { ...image, pixels: crop(image.pixels, { top, left, height, width }, edgesOf(image)) } };
  },
  pytorch: ({ image }, params, py) => py.call(py.define(PYTHON), [image, py.step], params),
});
