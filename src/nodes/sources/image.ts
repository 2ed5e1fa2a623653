import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { file, points, toggle } from '../../graph-runtime/node-api/params.ts';
import { namedChannels, withMap } from '../../ops/image/channels.ts';
import { cropRaster } from '../../ops/image/photo-window.ts';
import { image } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, side } from '../wire-types/image/params.ts';
import { atDepthOf, fitPhoto } from './fit-photo.ts';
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
    fillClear: toggle({
      label: 'Fill clear parts',
      help: "Gives nearly clear pixels the photo's mean colour, in place of whatever the file has there.",
      default: true,
      when: { asData: [false] },
      added: true,
    }),
    keepDepth: toggle({
      label: 'Keep bit depth',
      help: "Rounds a photo that is scaled down to its file's 8 or 16 bits. A PNG that carries the graph is then far smaller.",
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
  // Release 0.1.0 misread some TIFF layouts. Raising `version` would also discard what solvers made from other files.
  fingerprint: ({ file }) => Promise.resolve(file && /\.tiff?$/i.test(file.name) ? 'tiff-2' : undefined),
  load: async (_, { file, asData }, { host }) =>
    file ? host.readImage(file.hash, asData ? 'data' : 'colour') : undefined,
  async run(_, { sample, maxSize, window: corners, keepAlpha, keepDepth, ...reading }, context) {
    const { loaded } = context;
    const photo = loaded && cropRaster(loaded, corners);
    let { image: fitted, alpha } = photo
      ? fitPhoto(photo, maxSize, (text) => context.note(text), reading)
      : { image: drawSample(sample, maxSize) };
    if (photo && keepDepth && Math.max(photo.width, photo.height) > maxSize) {
      fitted = await atDepthOf(photo, fitted);
      alpha &&= await atDepthOf(photo, alpha);
    }
    const image = loaded && reading.asData ? { ...fitted, channels: namedChannels('data', 3) } : fitted;
    const [, height, width] = image.pixels.shape;
    const kept = keepAlpha && alpha ? withMap(image, { ...alpha, channels: namedChannels('alpha', 1) }) : image;
    return { image: kept, alpha: alpha ?? { pixels: tf.fill<tf.Rank.R4>([1, height, width, 1], 1), tiles: false } };
  },
});
