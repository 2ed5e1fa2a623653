import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { number, seed } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { warpBetween } from '../../ops/fields/frames.ts';
import { reducedResult } from '../../ops/fields/reduced-result.ts';
import { type Exemplar, synthesizeField } from '../../ops/fields/synthesize-field.ts';
import { viewOf } from '../../ops/image/kernel-bitmaps.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { withInterleaved } from '../../ops/materials/synthesis/interleaved.ts';
import { tilesBothWays } from '../../ops/materials/synthesis/tiling.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { runToCompletion } from '../patches/copy-outputs.ts';
import { field } from '../wire-types/field.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { pattern } from '../wire-types/pattern.ts';
import { allMaps, matchedImages, isMaterial } from './all-maps.ts';
import { latticeOver, planeOfImage } from './photo-images.ts';

/** When each part of the photo is used more often than this, people see it recur. */
const NOTABLE_REUSE = 12;

export default defineNode({
  id: 'texture-synthesis',
  version: 2,
  title: 'Texture synthesis',
  summary:
    'Lays large patches of whole photos over the result, at a reduced size, and gives a field for the full size.',
  help: 'Each patch is the one that best continues what is there, at a price for what was used already, and among the best few the one with the cheapest seams. A graph cut gives it its outline. With a Pattern, patches move only by its lattice vectors. What Avoid marks is never copied. Each further photo has inputs of its own. Image is the reduced result, for a material its colour; Apply field makes the real one.',
  source: papers.kwatra2003,
  departures:
    'It works on a reduced photo, keeps to a lattice, and charges for parts that are used often or near each other.',
  inputs: {},
  rows: {
    inputs: { photo: optional(multichannel('Photo')), pattern: optional(pattern()), avoid: optional(image('Avoid')) },
    params: {},
  },
  rowPerPhoto: true,
  params: {
    ...size(1024, MAX_LARGE_SIDE),
    variety: number({
      label: 'Variety',
      help: 'More makes the patches smaller: less of the photo can be recognized, and more elements are cut.',
      default: 0.1,
      min: 0,
      max: 1,
      main: true,
    }),
    tile: tile(),
    seed: seed(),
    allMaps: allMaps('measures'),
  },
  outputs: { image: image(), field: field() },
  onCpu: true,
  async run(_, params, context, task) {
    const views = new Arena();
    try {
      const exemplars: Exemplar[] = [];
      const photos = context.rows.map(({ row, photo }) => {
        if (!photo) throw new InputError(`Connect "Photo ${row}".`);
        return photo;
      });
      const matched = await matchedImages('Photo', photos, params.allMaps, context);
      for (const [i, { pattern, avoid }] of context.rows.entries()) {
        const photo = matched[i];
        const tiles = params.allMaps && isMaterial(photos[i]) && (await withInterleaved(photos[i], tilesBothWays));
        if (tiles) context.note('The material tiles, so patches may run over its edges.');
        const picture = { ...(await viewOf(photo, views)), warp: photo.warp };
        const avoided = avoid && { mask: await planeOfImage(avoid), warp: warpBetween(photo, avoid) };
        const zoom = picture.width / (pattern?.width ?? 1);
        const element = pattern && { width: pattern.element.width * zoom, height: pattern.element.height * zoom };
        exemplars.push({ picture, avoided, element, tiles, lattice: latticeOver(pattern, picture) });
      }
      const { field, picture, patch, usableArea } = await runToCompletion(task, (arena) =>
        synthesizeField(exemplars, params, Random.seeded(params.seed), arena),
      );
      context.note(`Patches of ${patch.width}×${patch.height} px were laid at ${picture.width}×${picture.height}.`);
      const reuse = (params.width * params.height) / usableArea;
      const ofMaterial = params.allMaps && photos.some(isMaterial);
      const source = ofMaterial ? 'set' : 'photo';
      if (reuse > NOTABLE_REUSE)
        context.warn(
          `The ${source} is small for this size: each part is used about ${Math.round(reuse)} times, which may show. A larger ${source}, more ${source}s or a smaller size would help.`,
        );
      // A material was matched on a mix of its maps, which is not its colour.
      const shown = ofMaterial ? await reducedResult(field, photos, picture) : picture;
      return { image: toImage(shown, params.tile), field };
    } finally {
      views.dispose();
    }
  },
});
