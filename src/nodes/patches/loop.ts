import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { loop } from '../../ops/patches/loop.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { frames } from '../wire-types/frames.ts';
import { runToCompletion } from './copy-outputs.ts';

export default defineNode({
  id: 'loop',
  version: 1,
  title: 'Loop',
  summary: 'Makes a sequence of frames repeat without a jump.',
  help: 'It finds two stretches that look alike, one early and one late, and lays them over each other. A minimum cut through space and time then lets each pixel jump back at the moment that shows least.',
  source: papers.kwatra2003,
  departures: 'The cut is found on frames of about 64 px and enlarged smoothly.',
  inputs: { frames: frames() },
  params: {
    overlap: integer({
      label: 'Overlap',
      help: 'The frames within which the jump happens.',
      default: 12,
      min: 2,
      max: 60,
      main: true,
    }),
    length: number({
      label: 'Least length',
      help: 'The share of the frames that the loop must keep. Less leaves more choice.',
      default: 0.5,
      min: 0.05,
      max: 1,
    }),
    seed: { ...seed(), help: 'Chooses between stretches that fit about equally well.' },
  },
  outputs: { frames: frames() },
  onCpu: true,
  async run(inputs, params, context, task) {
    const { frames, start, overlap } = await runToCompletion(task, () =>
      loop(inputs.frames, params, Random.seeded(params.seed)),
    );
    context.note(
      `Frames ${start + 1} to ${start + frames.frames.length} of ${inputs.frames.frames.length}, joined over ${overlap}.`,
    );
    return { frames };
  },
});
