import { defineNode } from '../../graph-runtime/define.ts';
import { choice, file } from '../../graph-runtime/params.ts';
import { fromRaster } from '../../ops/image/bitmap.ts';
import { fitWithin, resizeImage, toImage } from '../../ops/image/tensors.ts';
import { drawPattern } from '../../ops/patterns/index.ts';
import { PATTERN_LABELS, side } from '../support/params.ts';
import { image } from '../support/ports.ts';

const SAMPLE_SIZE = 256;

export default defineNode({
  id: 'image',
  version: 1,
  title: 'Image',
  summary: 'A photo of yours, or a built-in sample.',
  help: 'Choose a file, drop one on the editor, or paste one. The photo stays on your device. Even lighting and a straight-on view give the best textures.',
  inputs: {},
  params: {
    file: file({ label: 'Photo', help: 'Your picture. Without one, the sample is used.', main: true }),
    sample: choice({
      label: 'Sample',
      help: 'The built-in picture to use.',
      options: PATTERN_LABELS,
      default: 'pebbles',
      when: { file: [null] },
      main: true,
    }),
    maxSize: side(
      'Largest side',
      `A larger photo is scaled down to this. A sample is drawn this large, up to ${SAMPLE_SIZE} px.`,
      128,
    ),
  },
  outputs: { image: image() },
  load: async (_, { file }, { host }) => (file ? host.readImage(file.hash) : undefined),
  run(_, { sample, maxSize }, context) {
    const photo = context.loaded;
    if (!photo) {
      const size = { width: Math.min(maxSize, SAMPLE_SIZE), height: Math.min(maxSize, SAMPLE_SIZE) };
      return { image: toImage({ ...size, data: drawPattern(sample, { ...size, seed: 1, scale: 1 }) }, false) };
    }
    const size = fitWithin(photo.width, photo.height, maxSize);
    // Whole blocks are averaged first, leaving a factor of 3 or more for the cubic filter.
    const bitmap = fromRaster(
      photo,
      Math.max(1, Math.floor(Math.min(photo.width / size.width, photo.height / size.height) / 3)),
    );
    if (Math.max(photo.width, photo.height) > maxSize)
      context.note(`Scaled down from ${photo.width}×${photo.height} to ${size.width}×${size.height}.`);
    if (bitmap.transparent) context.note('Transparent parts are filled with the mean colour.');
    return { image: resizeImage(toImage(bitmap, false), size, 'cubic') };
  },
});
