import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { file, strokes } from '../../graph-runtime/node-api/params.ts';
import { markRange, markStrengths, noMarks } from '../../ops/image/marks.ts';
import { paintedOver, samplesOf } from '../../ops/image/masks.ts';
import { fitWithin, sizeOfImage } from '../../ops/image/tensors.ts';
import { image, multichannel } from '../wire-types/image/index.ts';

const LARGEST_SIDE = 1024;
/** A pixel that is less opaque than this counts as clear. */
const OPAQUE = 0.95;
/** Low enough to take in the soft edge of a brush, and above the noise of a JPEG. */
const MARKED_IN_FILE = 0.25;
const MARKED_ON_WIRE = 0.5;

export default defineNode({
  id: 'avoid',
  version: 1,
  title: 'What to avoid',
  summary: 'Marks the parts of a photo that are not to be copied: from a file, other masks, or as you paint.',
  help: `White is avoided. Clear pixels always are; erasing clears any other mark. Masks of any size are stretched over the image. The result is at most ${LARGEST_SIDE} px a side, and white wherever any pixel under it is marked.`,
  inputs: { image: multichannel(), alpha: optional(image('Alpha')) },
  rows: { inputs: { mask: image('Mask') }, params: {} },
  params: {
    file: file({
      label: 'Mask',
      help: 'A picture of what to avoid: its opaque parts if it has clear ones, or else its bright or coloured parts.',
    }),
    strokes: strokes({ label: 'Strokes', help: 'What was painted and erased.' }),
  },
  outputs: { image: image('Mask') },
  cheap: true,
  load: async (_, { file }, { host }) => (file ? markStrengths(await host.readImage(file.hash)) : undefined),
  async run({ image, alpha }, { strokes }, context) {
    const { loaded, rows } = context;
    const photo = sizeOfImage(image);
    const marks = noMarks(fitWithin(photo.width, photo.height, LARGEST_SIDE));
    const toTensor = (): tf.Tensor4D => tf.tensor4d(new Float32Array(marks.data), [1, marks.height, marks.width, 1]);
    if (loaded && !markRange(marks, loaded, MARKED_IN_FILE).data.includes(1)) context.note('The file marks nothing.');
    for (const { mask } of rows) markRange(marks, await samplesOf(mask), MARKED_ON_WIRE);
    if (strokes.length > 0) marks.data.set(await paintedOver(toTensor(), strokes).data());
    if (alpha) markRange(marks, await samplesOf(alpha), -Infinity, OPAQUE);
    return { image: { pixels: toTensor(), tiles: false, warp: image.warp } };
  },
});
