import type { PixelNeighbourhood } from '../../ops/copying/method.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import { excludedPixels } from '../../ops/patches/holes.ts';
import { type PixelProblem, planLevels } from '../../ops/pixels/level-plans.ts';
import { synthesizePixels } from '../../ops/pixels/pixel-engine.ts';
import type { CopyJob, CopyRequest, Notes } from '../parts/copy-job.ts';
import { avoidedIn, holeIn, withoutAvoided } from '../patches/copy-masks.ts';
import { bitmapPyramid } from '../patches/copy-outputs.ts';
import { matchedImage } from '../photo/all-maps.ts';
import { assertPixelwiseSize, windowFor } from './neighbourhood.ts';
import { pixelWorkload } from './search-workload.ts';

export async function pixelJob(request: CopyRequest<PixelNeighbourhood>, context: Notes): Promise<CopyJob> {
  const { name, method, width, height, seed } = request;
  const exemplar = await matchedImage('Exemplar', request.exemplar, request.allMaps);
  if (!request.hole) assertPixelwiseSize(name, request);
  const { hole, tile } = await holeIn(exemplar, request.hole, request.tile, context);
  const avoid = await avoidedIn(exemplar, request.avoid);
  const source = await toBitmap(hole ? exemplar : await withoutAvoided(exemplar, avoid));
  const pyramid = [source];
  if (method.order.levels > 1) {
    // Nothing of what a hole holds may be blurred into the rest.
    const data = excludedPixels(hole, avoid);
    const cleared = await withoutAvoided(exemplar, data && { width: source.width, height: source.height, data });
    pyramid.push(...(await bitmapPyramid(cleared, 'gaussian', method.order.levels)).slice(1));
  }
  const neighbourhood = { ...method.neighbourhood, size: windowFor(method.neighbourhood.size, source, avoid, context) };
  const problem: PixelProblem = {
    name,
    method: { ...method, neighbourhood },
    pyramid,
    hole,
    avoid,
    width,
    height,
    tile,
    seed,
  };
  const plans = planLevels(problem);
  if (plans.length === 1 && pyramid.length > 1)
    context.note('The exemplar has no room for a coarser level with this window, so there is only one.');
  return {
    start: (script, arena) => synthesizePixels(problem, script, arena),
    tile,
    workload: pixelWorkload(problem, plans),
    material: request.allMaps ? { mends: hole !== undefined } : undefined,
  };
}
