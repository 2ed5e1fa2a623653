import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, seed } from '../../graph-runtime/node-api/params.ts';
import { fieldOf } from '../../ops/fields/from-copy.ts';
import { mapNames } from '../../ops/image/channels.ts';
import { resizeImage, sizeOfImage, toBitmap, toImage } from '../../ops/image/tensors.ts';
import { merge } from '../../ops/patches/merge.ts';
import { seamsOf } from '../../ops/patches/source-map.ts';
import { Random } from '../../ops/random.ts';
import { sameSize, sizeText } from '../../ops/tensor/basics.ts';
import { papers } from '../catalog/papers.ts';
import { withMapsThroughField } from '../photo/field-reading.ts';
import { field } from '../wire-types/field.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { readMask } from './copy-masks.ts';
import { runToCompletion, toMask } from './copy-outputs.ts';
import { blending, seamCost } from './seam-params.ts';

export default defineNode({
  id: 'merge',
  version: 2,
  title: 'Merge',
  summary: 'Joins two images along the cut that shows least, under a rough mask.',
  help: "Second shows where the mask is white and First where it is black. Near the mask's edge, and wherever it is grey, a minimum cut decides. Cut is the mask that it found: give it to Blend to join other maps alike. In Field, First is the first photo and Second the second.",
  source: papers.kwatra2003,
  inputs: { first: multichannel('First'), second: multichannel('Second'), mask: image('Mask') },
  params: {
    margin: integer({
      label: 'Margin',
      help: "How far the cut may stray from the mask's edge.",
      default: 16,
      min: 0,
      max: 512,
      unit: 'px',
      slider: [0, 128],
      main: true,
    }),
    cost: seamCost(),
    blending: blending(),
    seed: { ...seed(), help: 'Chooses between cuts that are equally good.' },
  },
  outputs: { image: image(), seams: image('Seams'), cut: image('Cut'), field: field() },
  onCpu: true,
  async run({ first, second, mask }, params, context, task) {
    if (!sameSize(first.pixels, second.pixels))
      context.note(`Second is stretched from ${sizeText(second.pixels)} to ${sizeText(first.pixels)}.`);
    const pictures = await Promise.all(
      [first, resizeImage(second, sizeOfImage(first), 'cubic')].map((picture) => toBitmap(picture)),
    );
    const values = await readMask(mask, first, context);
    const merged = await runToCompletion(task, (arena) =>
      merge(pictures, values, params, Random.seeded(params.seed), arena),
    );
    const { picture, taken, margin } = merged;
    if (!taken.includes(0) || !taken.includes(1))
      context.note(`The mask needs both black and white, so this is ${taken[0] ? 'Second' : 'First'} alone.`);
    else if (margin < params.margin) context.note(`The margin is ${margin} px, to leave something of each side.`);
    const sources = fieldOf(merged, false, [first.warp, second.warp]);
    const shared = mapNames(first).join() === mapNames(second).join();
    if (!shared && mapNames(first).length + mapNames(second).length > 2)
      context.note('First and Second have different maps, so only the colour is merged.');
    const colour = toImage(picture, false);
    return {
      image: shared ? await withMapsThroughField(colour, [first, second], sources, 'none') : colour,
      seams: toMask(seamsOf(merged, false), picture, false),
      cut: toMask(taken, picture, false),
      field: sources,
    };
  },
});
