import { defineNode } from '../../graph-runtime/define.ts';
import { file } from '../../graph-runtime/params.ts';
import { side } from '../support/params.ts';
import { drawSample, fitPhoto, sample, SAMPLE_SIZE } from '../support/pictures.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'image',
  version: 1,
  title: 'Image',
  summary: 'A photo of yours, or a built-in sample.',
  help: 'Choose a file, drop one on the editor, or paste one. The photo stays on your device. Even lighting and a straight-on view give the best textures.',
  inputs: {},
  params: {
    file: file({ label: 'Photo', help: 'Your picture. Without one, the sample is used.', main: true }),
    sample: sample(),
    maxSize: side(
      'Largest side',
      `A larger photo is scaled down to this. A sample is drawn this large, up to ${SAMPLE_SIZE} px.`,
      128,
    ),
  },
  outputs: { image: image() },
  load: async (_, { file }, { host }) => (file ? host.readImage(file.hash) : undefined),
  run: (_, { sample, maxSize }, context) => ({
    image: context.loaded
      ? fitPhoto(context.loaded, maxSize, (text) => context.note(text))
      : drawSample(sample, maxSize),
  }),
});
