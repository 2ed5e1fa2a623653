import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { file } from '../../graph-runtime/node-api/params.ts';
import { type Bitmap, toRaster } from '../../ops/image/bitmap.ts';
import { rippled } from '../../ops/image/ripples.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import type { Frames } from '../../ops/values.ts';
import { frames } from '../wire-types/frames.ts';
import { side } from '../wire-types/image/params.ts';
import { fitPhoto } from './fit-photo.ts';
import { drawSample, sample } from './samples.ts';

const RIPPLES = { frames: 60, rate: 15 };

export default defineNode({
  id: 'clip',
  version: 1,
  title: 'Clip',
  summary: 'The frames of an animated GIF or WebP.',
  help: 'A still picture, or the sample, is set rippling as if under water, in a way that never repeats.',
  inputs: {},
  params: {
    file: file({ label: 'Clip', help: 'Your animation. Without one, the sample is used.', main: true }),
    sample: sample(),
    maxSize: side('Largest side', 'Larger frames are scaled down to this.', 512, 1024),
  },
  outputs: { frames: frames() },
  load: async (_, { file }, { host }) => (file ? host.readFrames(file.hash) : undefined),
  async run(_, { sample, maxSize }, context, task) {
    const clip = context.loaded;
    const read = (index: number): Promise<Bitmap> => {
      const pixels = tf.tidy(
        () =>
          (clip
            ? fitPhoto(clip.frames[index], maxSize, (text) => context.note(text)).image
            : drawSample(sample, maxSize)
          ).pixels,
      );
      return toBitmap({ pixels, tiles: false }).finally(() => pixels.dispose());
    };
    const first = await read(0);
    const moving = clip && clip.frames.length > 1;
    if (clip && !moving) context.note('The picture is a still, so it is set rippling.');
    const total = moving ? clip.frames.length : RIPPLES.frames;
    const made: Frames['frames'] = [];
    for (let step = 0; step < total; step++) {
      await task.tick({ done: step, total });
      made.push({ step, rgba: toRaster(moving ? await read(step) : rippled(first, step)).rgba });
    }
    return {
      frames: { width: first.width, height: first.height, frames: made, rate: moving ? clip.rate : RIPPLES.rate },
    };
  },
});
