import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { NodeError } from '../../graph-runtime/node-api/errors.ts';
import { choice, number, seed } from '../../graph-runtime/node-api/params.ts';
import { noise, shuffledPixels } from '../../ops/image/noise.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { Random } from '../../ops/random.ts';
import { image } from '../wire-types/image/index.ts';
import { size } from '../wire-types/image/params.ts';

export default defineNode({
  id: 'noise',
  version: 1,
  title: 'Noise',
  summary: 'Random pixels, for a solver to start from.',
  help: "An exemplar's own pixels, shuffled, at half contrast, are the best start: the colours are right already. Every kind tiles.",
  inputs: { image: optional(image('Pixels')) },
  params: {
    kind: choice({
      label: 'Kind',
      help: 'Uniform and Gaussian noise draw each value alone. Fractal noise has blobs of all sizes. Shuffled rearranges the wired image.',
      options: { uniform: 'Uniform', gaussian: 'Gaussian', fractal: 'Fractal', shuffled: 'Shuffled pixels' },
      default: 'uniform',
      main: true,
    }),
    ...size(128),
    contrast: number({
      label: 'Contrast',
      help: 'Scales the distance from the mean colour.',
      default: 0.5,
      min: 0,
      max: 2,
    }),
    seed: seed(),
  },
  outputs: { image: image() },
  async run(inputs, { kind, width, height, contrast, seed }, context) {
    const random = Random.seeded(seed);
    if (kind !== 'shuffled') {
      if (inputs.image) context.note('Only shuffled pixels use the wired image.');
      return { image: toImage(noise(kind, width, height, contrast, random), true) };
    }
    if (!inputs.image) {
      throw new NodeError('Connect "Pixels": the image to shuffle.', {
        quickFixes: [{ kind: 'set-params', label: 'Use uniform noise', params: { kind: 'uniform' } }],
      });
    }
    return { image: toImage(shuffledPixels(await toBitmap(inputs.image), width, height, contrast, random), true) };
  },
});
