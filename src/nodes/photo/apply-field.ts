import { defineNode, type RunContext } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { alignPatches } from '../../ops/fields/align-patches.ts';
import type { Field } from '../../ops/fields/field.ts';
import { type Framed, frameFor, shrinkOf } from '../../ops/fields/frames.ts';
import { LEAST_TWO_BAND_SIDE, meanPatchSide, readField } from '../../ops/fields/read-field.ts';
import { recutSeams } from '../../ops/fields/recut-seams.ts';
import type { Bitmap } from '../../ops/image/bitmap.ts';
import { mainMap, roleOf } from '../../ops/image/channels.ts';
import { newPixels, viewOf } from '../../ops/image/kernel-bitmaps.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import type { MapContent } from '../../ops/patches/source-map.ts';
import type { Work } from '../../ops/patches/work.ts';
import type { Image } from '../../ops/values.ts';
import { runToCompletion } from '../patches/copy-outputs.ts';
import { field } from '../wire-types/field.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { allMaps, guidesOf, isMaterial, type MaterialReading, materialThroughField } from './all-maps.ts';
import { withMapsThroughField } from './field-reading.ts';

type Notes = Pick<RunContext, 'note'>;

async function framesFor(
  field: Field,
  images: Image[],
  content: MapContent,
  context: Notes,
  arena: Arena,
): Promise<Bitmap[]> {
  const pictures: Framed[] = [];
  for (const image of images) pictures.push({ ...(await viewOf(mainMap(image), arena)), warp: image.warp });
  if (field.sources.some((source) => Math.max(...shrinkOf(source, pictures[source.photo])) < 0.6))
    context.note('The picture is smaller than the one that the field was made from, so it is enlarged.');
  return field.sources.map((source) => frameFor(source, pictures[source.photo], content, arena));
}

function magnified(coarse: Field, frames: Bitmap[]): Work<Field> {
  return recutSeams({ ...coarse, patches: alignPatches(coarse, frames) }, frames);
}

/** The field with seams that are cut along all maps. */
async function magnifiedForMaterials(
  coarse: Field,
  materials: Image[],
  context: Notes,
  task: Parameters<typeof runToCompletion>[0],
): Promise<Field> {
  const guides = await guidesOf(materials);
  const arena = new Arena();
  try {
    const frames = await framesFor(coarse, guides, 'colours', context, arena);
    return await runToCompletion(task, () => magnified(coarse, frames));
  } finally {
    arena.dispose();
    // The result needs their memory.
    for (const { pixels } of guides) pixels.dispose();
  }
}

export default defineNode({
  id: 'apply-field',
  version: 2,
  title: 'Apply field',
  summary: 'Reads a picture through a field, at full size: the photo itself, or any other map of the same surface.',
  help: "A coarse field is magnified first: each patch is shifted to fit its neighbours, and the seams are cut again along the picture's own detail. Pixels are copied, not interpolated. The Field that it gives has those seams, so a second Apply field joins another map in just the same places. A picture may have any size, and may be the photo from before it was straightened. A field made from several photos takes a picture for each, in their order. With all maps, a material's steps are taken out in the gradient domain, its normals get unit length, and pixels that the field leaves in place keep their values.",
  source: { authors: 'Lefebvre and Hoppe', year: 2005 },
  departures: 'Seams are cut again at each doubling of the size, in place of mixing the colours of four coarse pixels.',
  inputs: { field: field() },
  rows: { inputs: { image: multichannel() }, params: {} },
  rowPerPhoto: true,
  params: {
    blending: choice({
      label: 'Blending',
      help: "None keeps the picture's exact colours. Feather softens the pixel to each side of a seam. Two-band also fades out steps in tone.",
      options: { none: 'None', feather: 'Feather', 'two-band': 'Two-band' },
      default: 'two-band',
      main: true,
    }),
    content: choice({
      label: 'Content',
      help: 'Normals are turned along with mirrored and rotated patches.',
      options: { colours: 'Colours or values', 'normals-up': 'Normals, OpenGL', 'normals-down': 'Normals, DirectX' },
      default: 'colours',
    }),
    allMaps: allMaps('copies'),
  },
  outputs: { image: image(), field: field() },
  onCpu: true,
  cheap: true,
  async run({ field: coarse }, { blending: asked, content: stated, allMaps }, context, task) {
    const photos = 1 + Math.max(...coarse.sources.map(({ photo }) => photo));
    if (context.rows.length !== photos)
      throw new InputError(
        photos === 1
          ? 'The field is of one photo, so connect one Image.'
          : `The field is of ${photos} photos, so connect an Image for each.`,
      );
    const images = context.rows.map(({ image }) => image);
    if (allMaps && images.some(isMaterial)) {
      const field = await magnifiedForMaterials(coarse, images, context, task);
      const isSynthesis = coarse.labels.width < coarse.width;
      const run: MaterialReading['run'] = (start) => runToCompletion(task, start);
      return materialThroughField(images, field, { blending: asked, mends: !isSynthesis, rolls: isSynthesis, run });
    }
    const content = stated === 'colours' && roleOf(images[0]) === 'normal' ? 'normals-up' : stated;
    const arena = new Arena();
    try {
      const frames = await framesFor(coarse, images, content, context, arena);
      const field = await runToCompletion(task, () => magnified(coarse, frames));
      const blending = asked === 'two-band' && meanPatchSide(field) < LEAST_TWO_BAND_SIDE ? 'feather' : asked;
      if (blending !== asked) context.note('The patches are too small for two bands, so their seams are feathered.');
      const target = newPixels(field, arena);
      await runToCompletion(task, () => readField(target.bitmap, field, frames, blending));
      const first = { pixels: target.finish(), tiles: field.tiles };
      return {
        image: await withMapsThroughField(first, images, field, blending === 'none' ? blending : 'feather'),
        field,
      };
    } finally {
      arena.dispose();
    }
  },
});
