import { defineNode, optional, type ParamValues } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, seed, toggle } from '../../graph-runtime/node-api/params.ts';
import { BEST, COLOUR_COST, type PatchNeighbourhood, RASTER } from '../../ops/copying/method.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { type CopyRequest, runJob } from '../parts/copy-job.ts';
import { allMaps } from '../photo/all-maps.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { copyPorts } from './copy-outputs.ts';
import { patchJob } from './patch-job.ts';
import { blending, seamCost } from './seam-params.ts';

const PARAMS = {
  ...size(256, MAX_LARGE_SIDE),
  placement: choice({
    label: 'Placement',
    help: 'Sub-patch finds the part of the exemplar that suits a window, and fits most textures. Whole patch finds where the whole exemplar fits, and keeps large structure. Random suits noise.',
    options: { 'sub-patch': 'Sub-patch', 'whole-patch': 'Whole patch', random: 'Random' },
    default: 'sub-patch',
    main: true,
  }),
  patch: integer({
    label: 'Patch',
    help: 'The side of the window.',
    default: 64,
    min: 4,
    max: 512,
    unit: 'px',
    slider: [16, 256],
    logarithmic: true,
    when: { placement: ['sub-patch'] },
  }),
  randomness: number({
    label: 'Randomness',
    help: "k: a patch is drawn with probability exp(−C/kσ²), for a mean squared difference C and the exemplar's variance σ².",
    default: 0.02,
    min: 0,
    max: 10,
    slider: [0.001, 1],
    logarithmic: true,
    when: { placement: ['sub-patch', 'whole-patch'] },
  }),
  evenness: number({
    label: 'Evenness',
    help: 'The price of using a part of the exemplar again. Without it smooth parts take over.',
    default: 0.3,
    min: 0,
    max: 5,
    slider: [0, 1],
    when: { placement: ['sub-patch'] },
  }),
  refinement: integer({
    label: 'Refinement',
    help: 'How much more is laid over the worst seams, as a share of the picture.',
    default: 50,
    min: 0,
    max: 10_000,
    unit: '%',
    slider: [0, 500],
    main: true,
  }),
  cost: seamCost(),
  mirror: toggle({
    label: 'Mirror',
    help: 'Also copies from mirrored exemplars. It gives variety, but turns the light around.',
    default: false,
  }),
  rotate: toggle({ label: 'Rotate', help: 'Also copies from the exemplar turned by right angles.', default: false }),
  scale: number({
    label: 'Scale by',
    help: 'Above 1, also copies from the exemplar enlarged and shrunk by this.',
    default: 1,
    min: 1,
    max: 2,
  }),
  blending: blending(),
  tile: tile(),
  seed: seed(),
  allMaps: allMaps('copies'),
};

export function requestOf(
  { exemplar, avoid }: { exemplar: Image; avoid?: Image },
  params: ParamValues<typeof PARAMS>,
): CopyRequest<PatchNeighbourhood> {
  const { width, height, tile, seed, placement, patch, mirror, rotate, scale } = params;
  const shape = placement === 'sub-patch' ? 'overlap' : 'whole';
  return {
    name: 'Graph cut',
    exemplar,
    avoid,
    width,
    height,
    tile,
    seed,
    allMaps: params.allMaps,
    method: {
      order: { ...RASTER, refinement: params.refinement },
      neighbourhood: {
        shape,
        size: patch,
        overlap: 1 / 3,
        weights: 'uniform',
        parent: false,
        barred: 'all',
        mirror,
        rotate,
        scale,
      },
      cost: { ...COLOUR_COST, evenness: shape === 'overlap' ? params.evenness : 0 },
      choice: { ...BEST, rule: placement === 'random' ? 'random' : 'temperature', temperature: params.randomness },
      join: { kind: 'graph-cut', seamCost: params.cost, blending: params.blending },
    },
  };
}

export default defineNode({
  id: 'graph-cut',
  version: 2,
  title: 'Graph cut',
  summary: 'Lays patches of the exemplar over each other, and keeps of each the shape that shows least.',
  help: 'A minimum cut gives each patch any outline. Old seams are part of the graph, so a later patch can cover them: after filling the picture it goes on laying patches over the costliest seams.',
  formula: String.raw`M(s,t) = \lVert A(s) - B(s) \rVert + \lVert A(t) - B(t) \rVert`,
  source: papers.kwatra2003,
  departures:
    'A sub-patch that would only continue what is there is not drawn, and parts of the exemplar that were used often cost more. A whole patch is at most three quarters of the result.',
  inputs: { exemplar: multichannel('Exemplar'), avoid: optional(image('Avoid')) },
  params: PARAMS,
  outputs: copyPorts(),
  onCpu: true,
  async run(inputs, params, context, task) {
    const job = await patchJob(requestOf(inputs, params), context);
    return runJob(job, inputs.exemplar, context, task);
  },
});
