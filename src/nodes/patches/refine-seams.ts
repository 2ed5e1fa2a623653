import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import type { Field } from '../../ops/fields/field.ts';
import { type Framed, frameFor, shrinkOf, warpBetween } from '../../ops/fields/frames.ts';
import { fieldOf } from '../../ops/fields/from-copy.ts';
import { magnified, writeIndices, zoomedField } from '../../ops/fields/rework.ts';
import { withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { enclosedRegions, markRange, type Marks, noMarks, resizeMarks, warpMarks } from '../../ops/image/marks.ts';
import { Atlas } from '../../ops/patches/atlas.ts';
import { Patchwork } from '../../ops/patches/patchwork.ts';
import { refineSeams } from '../../ops/patches/refine-seams.ts';
import { assertMinimumSide } from '../../ops/patches/work.ts';
import { Random } from '../../ops/random.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { allMaps, matchedImage } from '../photo/all-maps.ts';
import { field } from '../wire-types/field.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE } from '../wire-types/image/params.ts';
import { marksOf } from './copy-masks.ts';
import { runToCompletion } from './copy-outputs.ts';
import { seamCost } from './seam-params.ts';

const LEAST_SIDE = 8;

/** How many times larger the picture is than the one that the field was made from, across and down. */
function zoomFor(made: Field, picture: Framed): number[] {
  const zoom = shrinkOf(made.sources[0], picture).map((factor) => Math.max(1, factor));
  const width = Math.round(made.width * zoom[0]);
  const height = Math.round(made.height * zoom[1]);
  if (Math.max(width, height) > MAX_LARGE_SIDE)
    throw new InputError(
      `At this Image's scale the result would be ${width}×${height}, and ${MAX_LARGE_SIDE} px is the most. Use a smaller one.`,
    );
  return zoom;
}

/** What each source must not give. In a picture that was mended in place, that includes the holes in its middle. */
async function avoidedOn(made: Field, mask: Image | undefined, free: Marks | undefined): Promise<Marks[] | undefined> {
  const given = mask && (await marksOf(mask));
  const all = made.sources.map((source) =>
    mask && given ? warpMarks(given, source, warpBetween(source, mask)) : noMarks(source),
  );
  if (free?.width === all[0].width && free.height === all[0].height) markRange(all[0], enclosedRegions(free), 1);
  return all.some(({ data }) => data.includes(1)) ? all : undefined;
}

export default defineNode({
  id: 'refine-seams',
  version: 1,
  title: 'Refine seams',
  summary: "Replaces a field's many small pieces by large patches, cut along the picture's own edges.",
  help: 'It lays patches over the costliest seams, and keeps of each what a minimum cut chooses. Only what Mask marks in the result may change. If the field has the size of its source, a marked region away from the edges counts as a hole, which is not copied. If Image is larger than the picture that the field was made from, the field grows with it, and its seams are cut again at that size. Apply field makes the picture.',
  formula: String.raw`M'(s,t) = \frac{\lVert A(s) - B(s) \rVert + \lVert A(t) - B(t) \rVert}{\varepsilon + 2\lVert A(s) - A(t) \rVert + 2\lVert B(s) - B(t) \rVert}`,
  source: papers.kwatra2003,
  departures: 'The largest patches near a seam are also offered the chance to spread over it.',
  inputs: { field: field(), image: multichannel(), mask: optional(image('Mask')), avoid: optional(image('Avoid')) },
  params: {
    patch: number({
      label: 'Patch',
      help: 'The side of a patch, as a share of the shorter side of the picture.',
      default: 0.3,
      min: 0.02,
      max: 0.6,
      main: true,
    }),
    refinement: integer({
      label: 'Refinement',
      help: 'How much is laid over the worst seams, as a share of what may change.',
      default: 1000,
      min: 0,
      max: 10_000,
      unit: '%',
      slider: [0, 3000],
    }),
    cost: { ...seamCost(), default: 'gradient' as const },
    seed: seed(),
    allMaps: allMaps('measures'),
  },
  outputs: { field: field() },
  onCpu: true,
  async run({ field: made, image, mask, avoid: avoided }, params, context, task) {
    if (made.sources.some(({ photo }) => photo > 0))
      throw new InputError('The field is of several photos, and this takes one.');
    for (const size of [made, ...made.sources])
      assertMinimumSide('Refining seams needs a field and sources', size, LEAST_SIDE);
    const free = mask && resizeMarks(await marksOf(mask), made);
    const avoid = await avoidedOn(made, avoided, free);
    return withPixels(await matchedImage('Image', image, params.allMaps, context), async (bitmap, arena) => {
      const picture = { ...bitmap, warp: image.warp };
      const zoom = zoomFor(made, picture);
      const pages = made.sources.map((source) => ({ ...frameFor(source, picture, 'colours', arena), orientation: 0 }));
      const atlas = new Atlas(pages, arena);
      const work = new Patchwork(atlas, made, made.tiles, params.cost);
      writeIndices(work.field, made, atlas);
      await runToCompletion(task, () =>
        refineSeams(work, { ...params, free, avoid }, Random.seeded(params.seed), arena),
      );
      const copy = { picture: made, field: work.field, stride: atlas.stride, pages: atlas.pages };
      const large = zoomedField({ ...fieldOf(copy, made.tiles, []), sources: made.sources }, zoom);
      const frames = large.sources.map((source) => frameFor(source, picture, 'colours', arena));
      return { field: await runToCompletion(task, () => magnified(large, frames)) };
    });
  },
});
