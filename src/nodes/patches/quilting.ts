import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import type { Bitmap } from '../../ops/image/bitmap.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { fitInside, resizeImage, sizeOfImage, toBitmap } from '../../ops/image/tensors.ts';
import { varianceOf } from '../../ops/losses/common.ts';
import { ClearPlaces } from '../../ops/patches/clear-places.ts';
import { fittingBlock, LEAST_BLOCK, quilt } from '../../ops/patches/quilt.ts';
import { Random } from '../../ops/random.ts';
import { asGrey, centred } from '../../ops/tensor/basics.ts';
import { blur } from '../../ops/tensor/resample.ts';
import { edgesOf, type Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { avoidedIn, withoutAvoided } from './copy-masks.ts';
import { copyOutputs, copyPorts, runToCompletion } from './copy-outputs.ts';

/** The typical standard deviation of a photograph's brightness. */
const GUIDE_SPREAD = 0.2;

/** Blurred brightness about its mean, as a grey picture. */
function guideOf(picture: Image, radius: number): Promise<Bitmap> {
  const grey = centred(blur(asGrey(picture.pixels), radius, edgesOf(picture)));
  return toBitmap({ pixels: tf.mul(grey, tf.div(GUIDE_SPREAD, tf.sqrt(varianceOf(grey)))), tiles: false });
}

export default defineNode({
  id: 'quilting',
  version: 2,
  title: 'Quilting',
  summary: 'Sews blocks of the exemplar together along the cuts that show least.',
  help: "Each block is drawn from those that agree best with what is already there, and joined along the cheapest path through the overlap. It is fast and keeps every detail, but it only rearranges what the exemplar has. With a Target it does texture transfer: the blocks also follow the target's brightness, and the result takes its shape.",
  formula: String.raw`E_{i,j} = e_{i,j} + \min\left(E_{i-1,j-1},\, E_{i-1,j},\, E_{i-1,j+1}\right)`,
  source: papers.efros2001,
  departures:
    "To tile, the last blocks of each row and column are also matched and cut against the first. A block that would only continue its neighbour is not drawn, or the result would be the exemplar again. Threshold and Feather are the patch sampling of Liang and others (2001). For transfer, both pictures' brightness is brought to one mean and spread.",
  inputs: { exemplar: multichannel('Exemplar'), target: optional(image('Target')), avoid: optional(image('Avoid')) },
  params: {
    ...size(256, MAX_LARGE_SIDE),
    block: integer({
      label: 'Block',
      help: 'The largest side of a block. It should hold one whole element of the texture.',
      default: 64,
      min: LEAST_BLOCK,
      max: 1024,
      unit: 'px',
      slider: [8, 256],
      logarithmic: true,
      main: true,
    }),
    overlap: number({
      label: 'Overlap',
      help: 'The share of a block that lies over its neighbour. More gives the cut more room.',
      default: 0.17,
      min: 0.05,
      max: 0.5,
    }),
    selection: choice({
      label: 'Selection',
      help: 'Which blocks may be drawn: those near the best, or all under a threshold (and the best if there is none).',
      options: { tolerance: 'Near the best', threshold: 'Threshold' },
      default: 'tolerance',
    }),
    tolerance: number({
      label: 'Tolerance',
      help: 'How much worse than the best a block may fit. More gives variety, and more visible joins.',
      default: 0.1,
      min: 0,
      max: 2,
      when: { selection: ['tolerance'] },
    }),
    threshold: number({
      label: 'Threshold',
      help: "The largest RMS difference in the overlap, as a share of the overlap's own RMS.",
      default: 0.2,
      min: 0,
      max: 2,
      slider: [0, 0.5],
      when: { selection: ['threshold'] },
    }),
    join: choice({
      label: 'Join',
      help: 'A cut stays sharp. Feathering fades across the overlap, and can leave ghosts.',
      options: { cut: 'Minimum cut', feather: 'Feather' },
      default: 'cut',
    }),
    passes: integer({
      label: 'Passes',
      help: 'With a Target: each pass has blocks a third smaller, and minds the last result more.',
      default: 3,
      min: 1,
      max: 8,
    }),
    fidelity: number({
      label: 'Fidelity',
      help: 'With a Target: how much it counts against the texture.',
      default: 0.5,
      min: 0.01,
      max: 0.99,
    }),
    tile: tile(),
    seed: seed(),
  },
  outputs: copyPorts(),
  onCpu: true,
  async run({ exemplar: maps, target, avoid: mask }, params, context, task) {
    const exemplar = mainMap(maps);
    const avoid = await avoidedIn(exemplar, mask);
    const cleared = await withoutAvoided(exemplar, avoid);
    const places = avoid && new ClearPlaces(avoid);
    const source = await toBitmap(cleared);
    const largest = fittingBlock(params.block, source);
    const block = places?.fittingSide(largest, LEAST_BLOCK) ?? largest;
    if (block < largest) context.note(`Blocks are ${block} px, to fit between what is to be avoided.`);
    else if (block < params.block) context.note(`Blocks are ${block} px, half of the exemplar, to leave a choice.`);
    const fitted = target && resizeImage(target, fitInside(sizeOfImage(target), params), 'cubic');
    const guide = fitted && { ...params, source: await guideOf(cleared, 1), target: await guideOf(fitted, 1) };
    const options = { ...params, block, places, ...(fitted && sizeOfImage(fitted)) };
    return copyOutputs(
      await runToCompletion(task, (arena) => quilt(source, options, guide, Random.seeded(params.seed), arena)),
      params.tile,
      maps,
    );
  },
});
