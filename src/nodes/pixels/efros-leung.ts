import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, number, seed } from '../../graph-runtime/node-api/params.ts';
import { BEST, COLOUR_COST, OVERWRITE, type PixelNeighbourhood, RASTER } from '../../ops/copying/method.ts';
import { papers } from '../catalog/papers.ts';
import { type CopyRequest, runJob } from '../parts/copy-job.ts';
import { copyPorts } from '../patches/copy-outputs.ts';
import { allMaps } from '../photo/all-maps.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { oddSide, reach } from './neighbourhood.ts';
import { pixelJob } from './pixel-job.ts';

interface Settings extends Pick<CopyRequest, 'width' | 'height' | 'tile' | 'seed' | 'allMaps'> {
  window: number;
  tolerance: number;
  choice: 'random' | 'mean';
  reach: number;
}

export function requestOf(
  inputs: Pick<CopyRequest, 'exemplar' | 'hole' | 'avoid'>,
  params: Settings,
): CopyRequest<PixelNeighbourhood> {
  const { width, height, tile, seed } = params;
  return {
    ...inputs,
    name: 'Efros–Leung',
    width,
    height,
    tile,
    seed,
    allMaps: params.allMaps,
    method: {
      order: { ...RASTER, scan: 'spiral' },
      neighbourhood: {
        shape: 'full',
        size: params.window,
        weights: 'gaussian',
        parent: false,
        reach: params.reach,
        passes: 0,
        coherence: 0,
      },
      cost: COLOUR_COST,
      choice: { ...BEST, rule: 'near-best', tolerance: params.tolerance },
      join: { ...OVERWRITE, kind: params.choice === 'mean' ? 'vote' : 'overwrite' },
    },
  };
}

export default defineNode({
  id: 'efros-leung',
  version: 2,
  title: 'Efros–Leung',
  summary: 'Grows a texture pixel by pixel from a speck of the exemplar; or fills a hole that way.',
  help: "Each new pixel is copied from a place whose surroundings look like its own known ones. With a Hole it redoes only that part of the exemplar, and the result has the exemplar's size. Its time grows with the areas of both the exemplar and the result.",
  formula: String.raw`d = \frac{\sum_{\text{known}} g \, (x - e)^2}{\sum_{\text{known}} g}`,
  source: papers.efros1999,
  departures:
    'A piece may copy the exemplar only so far, or the result would hold all of it unchanged. Where two fronts meet, the pixels are chosen again with their whole window.',
  inputs: { exemplar: multichannel('Exemplar'), hole: optional(image('Hole')), avoid: optional(image('Avoid')) },
  params: {
    ...size(256, MAX_LARGE_SIDE),
    window: oddSide(
      'Window',
      'The side of the neighbourhood. It should span the largest feature that is to be kept.',
      15,
      63,
    ),
    tolerance: number({
      label: 'Tolerance',
      help: 'How much worse than the best a match may be.',
      default: 0.1,
      min: 0,
      max: 1,
    }),
    choice: choice({
      label: 'Choice',
      help: 'One of the good matches, or their mean, which is smoother.',
      options: { random: 'At random', mean: 'Their mean' },
      default: 'random',
    }),
    reach: reach(),
    tile: tile(),
    seed: seed(),
    allMaps: allMaps('copies'),
  },
  outputs: copyPorts(),
  role: 'solver',
  onCpu: true,
  async run(inputs, params, context, task) {
    const job = await pixelJob(requestOf(inputs, params), context);
    await task.estimate?.(job.workload);
    return runJob(job, inputs.exemplar, context, task);
  },
});
