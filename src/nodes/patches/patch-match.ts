import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import type { Marks } from '../../ops/image/marks.ts';
import { sizeOfImage, toBitmap } from '../../ops/image/tensors.ts';
import { cropMarks, pastedInto, surroundingsOf } from '../../ops/patches/hole-window.ts';
import { optimizePatches } from '../../ops/patches/patch-optimization.ts';
import { Random } from '../../ops/random.ts';
import { crop } from '../../ops/tensor/resample.ts';
import { papers } from '../catalog/papers.ts';
import { allMaps, matchedImage, type MaterialReading } from '../photo/all-maps.ts';
import { oddSide, windowFor } from '../pixels/neighbourhood.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { avoidedIn, holeIn, withoutAvoided } from './copy-masks.ts';
import { bitmapPyramid, copyOutputs, copyPorts, runToCompletion } from './copy-outputs.ts';

export default defineNode({
  id: 'patch-match',
  version: 2,
  title: 'Patch optimization',
  summary: 'Makes every small patch of the result look like one of the exemplar; or fills a hole that way.',
  help: "From coarse to fine it finds each patch's nearest match by PatchMatch, and lets the matches vote on each pixel. With a Hole it redoes only that part of the exemplar, and the result has the exemplar's size. A hole along the borders makes a photo tile.",
  formula: String.raw`\sum_p \min_q \lVert x_p - e_q \rVert^2`,
  source: papers.kwatra2005,
  departures:
    'Matches are found by PatchMatch (Barnes and others, 2009). Patches also compare how busy the texture is, and parts of the exemplar that are used too often cost more: by Evenness after each round, and by the usage penalty of Kaspar and others (2015) at once. A result larger than the exemplar counts its use in bands of rows.',
  inputs: { exemplar: multichannel('Exemplar'), hole: optional(image('Hole')), avoid: optional(image('Avoid')) },
  params: {
    ...size(256, MAX_LARGE_SIDE),
    patch: oddSide('Patch', 'The side of a patch on every level.', 9, 31),
    levels: integer({
      label: 'Levels',
      help: 'Each one more doubles the size of the shapes that are kept. Only as many are used as the pictures have room for.',
      default: 3,
      min: 1,
      max: 8,
      main: true,
    }),
    rounds: integer({
      label: 'Rounds',
      help: 'Of matching and voting on the second level. Coarser levels get more, and the finest a third.',
      default: 8,
      min: 1,
      max: 1000,
      slider: [1, 30],
    }),
    evenness: number({
      label: 'Evenness',
      help: 'How fast a part of the exemplar gets dearer when it is used too often. It plays no part in filling a hole.',
      default: 0.3,
      min: 0,
      max: 2,
      slider: [0, 1],
    }),
    usage: number({
      label: 'Usage penalty',
      help: "What a patch costs more where the exemplar has had its fair share of use, as a share of the exemplar's variance. It is counted as matches change, and keeps the result from washing out. It plays no part in filling a hole.",
      default: 0,
      min: 0,
      max: 10,
      slider: [0, 2],
    }),
    surroundings: number({
      label: 'Surroundings',
      help: "With a Hole: how far around it patches are taken from, in multiples of the hole's size. Near ones have the same light, and are found sooner. At 0, or to tile, they come from anywhere.",
      default: 0,
      min: 0,
      max: 10,
      slider: [0, 3],
    }),
    refinement: integer({
      label: 'Refinement',
      help: 'With a Hole: how much of large patches is laid over it by graph cut on a middle level, as a share of its area. It keeps a wide hole from washing out.',
      default: 0,
      min: 0,
      max: 10_000,
      unit: '%',
      slider: [0, 3000],
    }),
    tile: tile(),
    seed: seed(),
    allMaps: allMaps('copies'),
  },
  outputs: copyPorts(),
  onCpu: true,
  async run({ exemplar: maps, hole: mask, avoid: avoided }, params, context, task) {
    const exemplar = await matchedImage('Exemplar', maps, params.allMaps);
    const { hole, tile } = await holeIn(exemplar, mask, params.tile, context);
    const avoid = await avoidedIn(exemplar, avoided);
    const marks = hole && { ...sizeOfImage(exemplar), data: hole };
    const window =
      marks && !tile && params.surroundings > 0 ? surroundingsOf(marks, avoid, params.surroundings) : undefined;
    const part = window ? { pixels: crop(exemplar.pixels, window, 'zero'), tiles: false } : exemplar;
    const within = (all?: Marks): Marks | undefined => (all && window ? cropMarks(all, window) : all);
    const gap = within(marks)?.data;
    const barred = within(avoid);
    const pyramid = await bitmapPyramid(hole ? part : await withoutAvoided(part, avoid), 'gaussian', params.levels);
    const options = { ...params, tile, avoid: barred, patch: windowFor(params.patch, pyramid[0], barred, context) };
    const copy = await runToCompletion(task, (arena) =>
      optimizePatches(pyramid, gap, options, Random.seeded(params.seed), arena),
    );
    const whole = window ? pastedInto(await toBitmap(exemplar), copy, window) : copy;
    const run: MaterialReading['run'] = (start) => runToCompletion(task, start);
    return copyOutputs(whole, tile, maps, params.allMaps ? { mends: hole !== undefined, run } : undefined);
  },
});
