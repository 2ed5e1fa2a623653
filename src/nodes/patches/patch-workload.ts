// The time and memory of laying patches, from laying a few on a small picture.
import type { Probe } from '../../graph-runtime/node-api/workload.ts';
import { Script } from '../../ops/copying/steps.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { layPatches } from '../../ops/patches/lay-patches.ts';
import { expectedFills, type PatchPlan, planPatches, seamRounds } from '../../ops/patches/patch-plan.ts';
import { Random } from '../../ops/random.ts';
import type { CopyJob } from '../parts/copy-job.ts';
import { cappedAt, pixelsIn } from '../solvers/step-timing.ts';

/** The sample's side, in patches. */
const SAMPLE_PATCHES = 4;
const PROBE_SECONDS = 0.2;
const LEAST_PROBED_STEPS = 3;
/** The field, the previews and the four outputs. */
const RESULT_BYTES_PER_PIXEL = 60;
/** For each three channels of each page: the page, its place in an atlas, and the spectra of its search. */
const PAGE_BYTES_PER_PIXEL = 70;
/** Making the four outputs, and the graph cut's list of seams. */
const RESULT_SECONDS_PER_PIXEL = 1e-7;
/** A patch over a seam has four times the area, all of it in the cut, while its search takes no longer. */
const SEAM_STEP_COST = { 'graph-cut': 5, other: 2 };
/** A run that searches no more pixels than this is timed by its own first steps. */
const QUICK_PIXELS = 2 ** 26;

async function timeSteps(sample: PatchPlan, probe: Probe): Promise<{ setUp: number; perStep: number }> {
  const arena = new Arena();
  const run = layPatches(sample, new Script(), Random.seeded(1), arena);
  const times: number[] = [];
  try {
    for (let seconds = 0; times.length <= LEAST_PROBED_STEPS || seconds - times[0] < PROBE_SECONDS;) {
      await probe.pause();
      const before = performance.now();
      const next = run.next();
      seconds += (performance.now() - before) / 1000;
      if (next.done || !next.value.busy) times.push(seconds);
      if (next.done) break;
    }
  } finally {
    run.return(undefined as never);
    arena.dispose();
  }
  // The first half warms up.
  const middle = (times.length - 1) >> 1;
  return {
    setUp: times[0],
    perStep: (times[times.length - 1] - times[middle]) / Math.max(1, times.length - 1 - middle),
  };
}

export function patchWorkload(plan: PatchPlan): CopyJob['workload'] {
  const { method, sources, orientations, fittingSide } = plan;
  const { order, neighbourhood, choice, join } = method;
  const fills = expectedFills(plan);
  const rounds = seamRounds(plan, fills);
  const maps = 1 + sources[0].features.length + Number(sources[0].guide !== undefined);
  const searched = maps * orientations.length * sources.reduce((sum, { colour }) => sum + pixelsIn(colour), 0);
  const whole = neighbourhood.shape === 'whole';
  return {
    bytes: RESULT_BYTES_PER_PIXEL * pixelsIn(plan) + PAGE_BYTES_PER_PIXEL * searched,
    total: fills + rounds,
    quick: (fills + rounds) * searched <= QUICK_PIXELS,
    async seconds(_, probe) {
      const { width, height } = sources[0].colour;
      const size = cappedAt(plan, whole ? 2 * Math.max(width, height) : SAMPLE_PATCHES * fittingSide);
      const sample = {
        ...plan,
        ...size,
        hole: undefined,
        method: { ...method, order: { ...order, levels: 1, refinement: 0 } },
      };
      const variant = [size, searched, neighbourhood, choice.rule, choice.search, choice.iterations, join.kind];
      const { setUp, perStep } = await probe.remember(variant, () => timeSteps(planPatches(sample), probe));
      const seamCost = whole ? 1 : SEAM_STEP_COST[join.kind === 'graph-cut' ? 'graph-cut' : 'other'];
      return setUp + perStep * (fills + seamCost * rounds) + RESULT_SECONDS_PER_PIXEL * pixelsIn(plan);
    },
  };
}
