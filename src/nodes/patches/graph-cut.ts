import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, seed, toggle } from '../../graph-runtime/node-api/params.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { resizeImage, sizeOfImage, toBitmap, zoomedSize } from '../../ops/image/tensors.ts';
import { fittingPatch, graphCut } from '../../ops/patches/graph-cut.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { avoidedIn, withoutAvoided } from './copy-masks.ts';
import { copyOutputs, copyPorts, runToCompletion } from './copy-outputs.ts';
import { blending, seamCost } from './seam-params.ts';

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
  params: {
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
  },
  outputs: copyPorts(),
  onCpu: true,
  async run({ exemplar: maps, avoid: mask }, params, context, task) {
    const exemplar = mainMap(maps);
    const avoid = await avoidedIn(exemplar, mask);
    const cleared = await withoutAvoided(exemplar, avoid);
    const zooms = params.scale > 1 ? [1, params.scale, 1 / params.scale] : [1];
    const scales = await Promise.all(
      zooms.map((zoom) => toBitmap(resizeImage(cleared, zoomedSize(sizeOfImage(exemplar), zoom), 'cubic'))),
    );
    const patch = fittingPatch(params.patch, scales);
    const copy = await runToCompletion(task, (arena) =>
      graphCut(scales, { ...params, avoid }, Random.seeded(params.seed), arena),
    );
    if (params.placement === 'sub-patch' && copy.clearSide < patch)
      context.note(`Patches are ${copy.clearSide} px, to fit between what is to be avoided.`);
    else if (params.placement === 'sub-patch' && patch < params.patch)
      context.note(`Patches are ${patch} px, half of the exemplar, to leave a choice.`);
    return copyOutputs(copy, params.tile, maps);
  },
});
