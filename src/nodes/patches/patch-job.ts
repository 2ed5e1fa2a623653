// Reads what a node asks for into a run of the engine for patches.
import type { PatchNeighbourhood } from '../../ops/copying/method.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { withoutMarked } from '../../ops/image/marks.ts';
import { resizeImage, sizeOfImage, toBitmap, toImage, zoomedSize } from '../../ops/image/tensors.ts';
import { excludedPixels } from '../../ops/patches/holes.ts';
import { layPatches } from '../../ops/patches/lay-patches.ts';
import { type PatchSource, planPatches } from '../../ops/patches/patch-plan.ts';
import { Random } from '../../ops/random.ts';
import type { CopyJob, CopyRequest, Notes } from '../parts/copy-job.ts';
import { matchedImage } from '../photo/all-maps.ts';
import { avoidedIn, holeIn, withoutAvoided } from './copy-masks.ts';
import { patchWorkload } from './patch-workload.ts';

function resized(map: Bitmap, size: Size): Promise<Bitmap> | Bitmap {
  if (map.width === size.width && map.height === size.height) return map;
  return toBitmap(resizeImage(toImage(map, false), size, 'linear'));
}

/** `pieces` is what the notes call the patches. */
export async function patchJob(
  request: CopyRequest<PatchNeighbourhood>,
  context: Notes,
  pieces = 'Patches',
): Promise<CopyJob> {
  const { name, method, seed } = request;
  const { neighbourhood, cost } = method;
  const exemplar = await matchedImage('Exemplar', request.exemplar, request.allMaps);
  const whole = sizeOfImage(exemplar);
  const { hole, tile } = await holeIn(exemplar, request.hole, request.tile, context);
  const avoided = await avoidedIn(exemplar, request.avoid);
  // Around a hole, what is avoided stays in the picture.
  const cleared = hole
    ? toImage(withoutMarked(await toBitmap(exemplar), { ...whole, data: hole }), exemplar.tiles)
    : await withoutAvoided(exemplar, avoided);
  const excluded = excludedPixels(hole, avoided);
  const zooms = neighbourhood.scale > 1 ? [1, neighbourhood.scale, 1 / neighbourhood.scale] : [1];
  const sources: PatchSource[] = [];
  for (const size of zooms.map((zoom) => zoomedSize(whole, zoom)))
    sources.push({
      colour: await toBitmap(resizeImage(cleared, size, 'cubic')),
      features: await Promise.all(cost.features.map(async (map) => resized(map, size))),
      guide: cost.guide && (await resized(cost.guide.source, size)),
    });
  const { width, height } = hole ? whole : request;
  const avoid = excluded && { ...whole, data: excluded };
  const plan = planPatches({ name, method, sources, width, height, tile, avoid, hole });
  if (neighbourhood.shape === 'whole') {
    if (cost.evenness > 0) context.note('Evenness has no effect, as a whole patch uses all of the exemplar alike.');
  } else if (plan.clearSide < plan.fittingSide)
    context.note(`${pieces} are ${plan.clearSide} px, to fit between what is to be avoided.`);
  else if (plan.fittingSide < neighbourhood.size)
    context.note(`${pieces} are ${plan.fittingSide} px, half of the exemplar, to leave a choice.`);
  return {
    start: (script, arena) => layPatches(plan, script, Random.seeded(seed), arena),
    tile,
    workload: patchWorkload(plan),
    material: request.allMaps ? { mends: hole !== undefined } : undefined,
  };
}
