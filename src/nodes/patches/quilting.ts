import { defineNode, optional, type ParamValues } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { BEST, COLOUR_COST, OVERWRITE, type PatchNeighbourhood, RASTER } from '../../ops/copying/method.ts';
import { LEAST_PATCH } from '../../ops/patches/patch-plan.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { type CopyRequest, runJob } from '../parts/copy-job.ts';
import { guideFor } from '../parts/fit-cost.ts';
import { allMaps } from '../photo/all-maps.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { copyPorts } from './copy-outputs.ts';
import { patchJob } from './patch-job.ts';

const PARAMS = {
  ...size(256, MAX_LARGE_SIDE),
  block: integer({
    label: 'Block',
    help: 'The largest side of a block. It should hold one whole element of the texture.',
    default: 64,
    min: LEAST_PATCH,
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
  allMaps: allMaps('copies'),
};

export async function requestOf(
  { exemplar, target, avoid }: { exemplar: Image; target?: Image; avoid?: Image },
  params: ParamValues<typeof PARAMS>,
): Promise<CopyRequest<PatchNeighbourhood>> {
  const { block, overlap, selection, tolerance, threshold, fidelity, tile, seed } = params;
  const guide = target && (await guideFor({ image: target, fidelity }, { exemplar, avoid }, params));
  const { width, height } = guide?.target ?? params;
  return {
    name: 'Quilting',
    exemplar,
    avoid,
    width,
    height,
    tile,
    seed,
    allMaps: params.allMaps,
    method: {
      order: { ...RASTER, levels: guide ? params.passes : 1 },
      neighbourhood: {
        shape: 'overlap',
        size: block,
        overlap,
        weights: 'uniform',
        parent: true,
        barred: guide ? 'none' : 'beside',
        mirror: false,
        rotate: false,
        scale: 1,
      },
      cost: { ...COLOUR_COST, guide },
      choice: { ...BEST, rule: selection === 'tolerance' ? 'near-best' : 'threshold', tolerance, threshold },
      join: { ...OVERWRITE, kind: params.join === 'cut' ? 'minimum-path' : 'feather' },
    },
  };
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
  params: PARAMS,
  outputs: copyPorts(),
  onCpu: true,
  async run(inputs, params, context, task) {
    const job = await patchJob(await requestOf(inputs, params), context, 'Blocks');
    return runJob(job, inputs.exemplar, context, task);
  },
});
