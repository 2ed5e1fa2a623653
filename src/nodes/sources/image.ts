import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { file, points, toggle } from '../../graph-runtime/node-api/params.ts';
import { namedChannels, withMap } from '../../ops/image/channels.ts';
import { cropRaster } from '../../ops/image/photo-window.ts';
import { image } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, side } from '../wire-types/image/params.ts';
import { fitPhoto } from './fit-photo.ts';
import { drawSample, sample, SAMPLE_SIZE } from './samples.ts';

export default defineNode({
  id: 'image',
  version: 1,
  title: 'Image',
  summary: 'A photo of yours, or a built-in sample.',
  help: 'Choose a file, drop one on the editor, or paste one. The photo stays on your device. Even lighting and a straight-on view give the best textures. Alpha is a mask of what is opaque.',
  inputs: {},
  params: {
    file: file({ label: 'Photo', help: 'Your picture. Without one, the sample is used.', main: true }),
    sample: sample(),
    maxSize: side(
      'Largest side',
      `A larger photo is scaled down to this. A sample is drawn this large, up to ${SAMPLE_SIZE} px.`,
      128,
      MAX_LARGE_SIDE,
    ),
    window: points({
      label: 'Window',
      help: 'The part of the photo to use: its left, top, right and bottom. Without one, all of it is used.',
      shape: 'rectangle',
      added: true,
    }),
    keepAlpha: toggle({
      label: 'Keep alpha',
      help: "Makes the photo's transparency a channel of the image, which filters and Output then keep.",
      default: false,
      added: true,
    }),
    asData: toggle({
      label: 'Read as data',
      help: "Takes the file's numbers as they are stored, for normal, height and packed maps. No colour profile is applied, colour under low alpha is kept, and floats are not clipped.",
      default: false,
      added: true,
    }),
  },
  outputs: { image: image(), alpha: image('Alpha') },
  cheap: true,
  load: async (_, { file, asData }, { host }) =>
    file ? host.readImage(file.hash, asData ? 'data' : 'colour') : undefined,
  run(_, { sample, maxSize, window: corners, keepAlpha, asData }, context) {
    const { loaded } = context;
    const { image: fitted, alpha } = loaded
      ? fitPhoto(cropRaster(loaded, corners), maxSize, (text) => context.note(text), asData)
      : { image: drawSample(sample, maxSize) };
    const image = loaded && asData ? { ...fitted, channels: namedChannels('data', 3) } : fitted;
    const [, height, width] = image.pixels.shape;
    const kept = keepAlpha && alpha ? withMap(image, { ...alpha, channels: namedChannels('alpha', 1) }) : image;
    return { image: kept, alpha: alpha ?? { pixels: tf.fill<tf.Rank.R4>([1, height, width, 1], 1), tiles: false } };
  },
});
