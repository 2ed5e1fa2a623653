// The time and memory of the methods that search once for each pixel, from making a few pixels of a small picture.
import type { Probe, Workload } from '../../graph-runtime/node-api/workload.ts';
import type { Choice } from '../../ops/copying/method.ts';
import { Script } from '../../ops/copying/steps.ts';
import { type Bitmap, cropBitmap } from '../../ops/image/bitmap.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { openCount, type PixelProblem } from '../../ops/pixels/level-plans.ts';
import { plannedWork, synthesizePixels } from '../../ops/pixels/pixel-engine.ts';
import type { LevelPlan } from '../../ops/pixels/pixel-level.ts';
import { cappedAt, pixelsIn } from '../solvers/step-timing.ts';

const SAMPLE = { width: 48, height: 48, tile: false, avoid: undefined, hole: undefined, seed: 1 };
/** The first piece of a growing picture copies the exemplar exactly, which takes no search. A short reach ends it early. */
const GROWTH_REACH = 6;
/** Of the exemplar in a probe. An exact search, and the building of a tree, take time in proportion to its area. */
const EXACT_SIDE = 256;
const TREE_SIDE = 96;
const PROBE_SECONDS = 0.15;
const STEPS_PER_POINT = 32;
/** The canvas, its previews and the four outputs. */
const RESULT_BYTES_PER_PIXEL = 100;
/** Its planes, in JavaScript and for the kernels. */
const EXEMPLAR_BYTES_PER_PIXEL = 100;
/** What each further map adds to both. */
const FEATURE_BYTES_PER_PIXEL = 60;
/** A run of no more comparisons than this is timed by its own first pixels. */
const QUICK_COMPARISONS = 256 ** 2 * 128 ** 2;

interface SearchTime {
  /** Before the first pixel of the finest level. */
  setUp: number;
  perPixel: number;
}

function corner(bitmap: Bitmap, side: number): Bitmap {
  return cropBitmap(bitmap, { left: 0, top: 0, ...cappedAt(bitmap, side) });
}

/** Times the first pass of the finest level. The first half of its pixels warms up. */
async function timePixels(problem: PixelProblem, probe: Probe): Promise<SearchTime> {
  const arena = new Arena();
  const run = synthesizePixels(problem, new Script(), arena);
  const points: { seconds: number; done: number }[] = [];
  try {
    let planned = 0;
    for (let seconds = 0; points.length < 4 || seconds - points[0].seconds < PROBE_SECONDS;) {
      await probe.pause();
      const before = performance.now();
      let next = run.next();
      for (let i = 1; i < STEPS_PER_POINT && !next.done; i++) next = run.next();
      seconds += (performance.now() - before) / 1000;
      if (next.done) break;
      const { index, total } = next.value;
      planned ||= total;
      if (index > Math.max(planned - pixelsIn(SAMPLE), points.at(-1)?.done ?? 0)) points.push({ seconds, done: index });
    }
  } finally {
    run.return(undefined as never);
    arena.dispose();
  }
  const middle = points[(points.length - 1) >> 1];
  const last = points[points.length - 1];
  return { setUp: points[0].seconds, perPixel: (last.seconds - middle.seconds) / (last.done - middle.done) };
}

/** The times of a search on the whole exemplar. */
async function timeSearch(problem: PixelProblem, search: Choice['search'], probe: Probe): Promise<SearchTime> {
  const { order, neighbourhood, cost, choice, join } = problem.method;
  const side = search === 'tree' ? Math.max(TREE_SIDE, 2 * neighbourhood.size) : EXACT_SIDE;
  const pyramid = problem.pyramid.slice(0, 2).map((level, index) => corner(level, side >> index));
  const reach = neighbourhood.shape === 'full' ? GROWTH_REACH : neighbourhood.reach;
  const method = {
    order: { ...order, refinement: 0 },
    neighbourhood: { ...neighbourhood, reach, passes: 0 },
    cost: {
      ...cost,
      features: cost.features.map((map) => corner(map, side)),
      guide: cost.guide && {
        ...cost.guide,
        source: corner(cost.guide.source, side),
        target: cropBitmap(cost.guide.target, { left: 0, top: 0, width: SAMPLE.width, height: SAMPLE.height }),
      },
    },
    choice: { ...choice, search },
    join,
  };
  const variant = [pyramid.map(pixelsIn), { ...method, cost: [cost.colour, cost.features.length, !cost.guide] }];
  const time = await probe.remember(variant, () => timePixels({ ...problem, ...SAMPLE, pyramid, method }, probe));
  const scale = pixelsIn(problem.pyramid[0]) / pixelsIn(pyramid[0]);
  return { setUp: time.setUp * scale, perPixel: time.perPixel * (search === 'exact' ? scale : 1) };
}

export function pixelWorkload(problem: PixelProblem, plans: LevelPlan[]): Omit<Workload, 'preview'> {
  const { neighbourhood, cost, choice } = problem.method;
  const [{ exemplar, size }] = plans;
  const total = openCount(plans[0]);
  const maps = cost.features.length;
  // A tree holds each place's neighbourhood: half of the window and 3×3 of the coarser level, in three planes a map.
  const treeBytes = choice.search === 'tree' ? 12 * (1 + maps) * (neighbourhood.size ** 2 / 2 + 9) : 0;
  return {
    bytes:
      (RESULT_BYTES_PER_PIXEL + maps * FEATURE_BYTES_PER_PIXEL) * pixelsIn(size) +
      (EXEMPLAR_BYTES_PER_PIXEL + maps * FEATURE_BYTES_PER_PIXEL + treeBytes) * pixelsIn(exemplar),
    total,
    quick: (1 + maps) * total * pixelsIn(exemplar) <= QUICK_COMPARISONS,
    async seconds(_, probe) {
      const work = plannedWork(plans, problem);
      const first = await timeSearch(problem, choice.search, probe);
      // Later passes have twice the neighbours of a causal one.
      const later = (neighbourhood.shape === 'causal' ? 2 : 1) * work.later;
      if (choice.search !== 'tree') return (work.first + later) * first.perPixel;
      const { perPixel } = await timeSearch(problem, neighbourhood.passes > 0 ? 'patch-match' : 'exact', probe);
      return first.setUp + work.first * first.perPixel + later * perPixel;
    },
  };
}
