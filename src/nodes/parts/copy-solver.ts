import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { picks, seed } from '../../graph-runtime/node-api/params.ts';
import { laysPatches } from '../../ops/copying/method.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import type { Image, Tiling } from '../../ops/values.ts';
import { copyPorts } from '../patches/copy-outputs.ts';
import { patchJob } from '../patches/patch-job.ts';
import { allMaps } from '../photo/all-maps.ts';
import { pixelJob } from '../pixels/pixel-job.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { part } from '../wire-types/part/index.ts';
import type { Part } from '../wire-types/part/value.ts';
import { CONFLICTS } from './conflicts.ts';
import { type CopyJob, type Notes, runJob } from './copy-job.ts';
import { fitCost } from './fit-cost.ts';

type Inputs = { exemplar: Image; avoid?: Image; hole?: Image } & {
  [P in Exclude<Part, { kind: 'projection' }> as P['kind']]: P;
};

export async function jobOf(
  inputs: Inputs,
  params: Size & { tile: Tiling; seed: number; allMaps?: boolean },
  context: Notes,
): Promise<CopyJob> {
  const { exemplar, avoid, hole } = inputs;
  const { neighbourhood } = inputs.neighbourhood;
  const cost = await fitCost(inputs.cost.cost, inputs, params, context);
  const { width, height } = cost.guide?.target ?? params;
  const request = {
    name: 'The Copy solver',
    exemplar,
    avoid,
    hole,
    width,
    height,
    tile: params.tile,
    seed: params.seed,
    allMaps: params.allMaps,
  };
  const parts = { order: inputs.order.order, cost, choice: inputs.choice.choice, join: inputs.join.join };
  if (laysPatches(neighbourhood)) return patchJob({ ...request, method: { ...parts, neighbourhood } }, context);
  return pixelJob({ ...request, method: { ...parts, neighbourhood } }, context);
}

export default defineNode({
  id: 'copy-solver',
  version: 1,
  title: 'Copy solver',
  summary: 'Runs a copying method that is wired from five parts.',
  help: "Each step takes the next place in the Order, compares its Neighbourhood with the exemplar by the Match cost, makes a Choice, and does the Join. Quilting, graph cut, Efros–Leung and Wei–Levoy are four settings of these parts. With a Hole it redoes that part of the exemplar, and the result has the exemplar's size; patches also cover some of its surroundings.",
  inputs: {
    exemplar: multichannel('Exemplar'),
    avoid: optional(image('Avoid')),
    hole: optional(image('Hole')),
    order: part('Order', 'order'),
    neighbourhood: part('Neighbourhood', 'neighbourhood'),
    cost: part('Cost', 'cost'),
    choice: part('Choice', 'choice'),
    join: part('Join', 'join'),
  },
  conflicts: CONFLICTS,
  params: {
    ...size(256, MAX_LARGE_SIDE),
    tile: tile(),
    seed: seed(),
    allMaps: allMaps('copies'),
    picks: picks({
      label: 'Picks',
      help: 'The candidates that were clicked while stepping. Each is used at its step, whatever the Choice would draw.',
    }),
  },
  outputs: copyPorts(),
  role: 'solver',
  onCpu: true,
  async run(inputs, params, context, task) {
    const job = await jobOf(inputs, params, context);
    await task.estimate?.(job.workload);
    return runJob(job, inputs.exemplar, context, task, params.picks);
  },
});
