// Runs any method that makes one pixel at a time. Efros and Leung (1999) and Wei and Levoy (2000) are two of them.
import type { PixelMethod } from '../copying/method.ts';
import type { CopyRun, Script } from '../copying/steps.ts';
import type { Size } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { type Copy, copyFrom } from '../patches/work.ts';
import { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { openCount, type PixelProblem, planLevels } from './level-plans.ts';
import { type LevelPlan, PixelLevel, totalWeight } from './pixel-level.ts';
import { around, grow, openPixels, staggeredRows, type Steps, unseenEdges, worstFirst } from './pixel-orders.ts';
import { type Pass, PixelSteps } from './pixel-steps.ts';
import { buildTree } from './tree-search.ts';

/** Two fronts have met where this fraction of a window is known. Those pixels are made again at the end. */
const ENCLOSED = 0.8;
const RESYNTHESIS_ROUNDS = 3;
/** A search on a level, as a share of one on the next finer. */
const COARSER_SHARE = 0.5;

function refinedCount(plan: LevelPlan, { order }: PixelMethod): number {
  return plan.level === 0 ? Math.round((order.refinement / 100) * openCount(plan)) : 0;
}

/** Shapes are laid out on the coarse levels, where a pass costs little. */
function passCount({ level }: LevelPlan, { neighbourhood }: PixelMethod): number {
  return neighbourhood.passes * (level + 1);
}

function edgeCount({ width, height }: Size, window: number, tile: Tiling): number {
  const inner = (side: number, axis: 'x' | 'y'): number =>
    Math.max(0, side - (tilesAlong(tile, axis) ? 2 * window : 0));
  return width * height - inner(width, 'x') * inner(height, 'y');
}

function mendsEdges({ neighbourhood }: PixelMethod): boolean {
  return neighbourhood.shape === 'causal' && neighbourhood.passes === 0;
}

/** The steps of a level that are known before it is made: those of its first pass, and the later ones. */
function plannedSteps(plan: LevelPlan, { method, tile }: PixelProblem): { first: number; later: number } {
  const { size } = method.neighbourhood;
  const edges = mendsEdges(method) && !plan.hole ? edgeCount(plan.size, size, tile) : 0;
  return {
    first: openCount(plan),
    later: edges + passCount(plan, method) * openCount(plan) + refinedCount(plan, method),
  };
}

/** The searches of a run, in first passes and later, each counted as a share of one on the finest level. */
export function plannedWork(plans: LevelPlan[], problem: PixelProblem): { first: number; later: number } {
  const sum = (kind: 'first' | 'later'): number =>
    plans.reduce((work, plan) => work + plannedSteps(plan, problem)[kind] * COARSER_SHARE ** plan.level, 0);
  return { first: sum('first'), later: sum('later') };
}

function scanOf({ level, method, random }: PixelSteps): Int32Array {
  const { size, hole } = level.plan;
  const open = openPixels(level);
  if (method.order.scan === 'random') return random.permutation(open.length).map((i) => open[i]);
  const { shape, passes } = method.neighbourhood;
  return shape === 'causal' && passes > 0 && !hole ? staggeredRows(size, random) : open;
}

/** Makes every pixel once. Where the picture began empty, it then redoes the places where fronts have met. */
function* firstPass(steps: PixelSteps, pass: Pass, stage: (name: string) => void): Steps {
  const { level, method } = steps;
  const enclosed = level.start ? Infinity : ENCLOSED * totalWeight(level.whole);
  const meetings = new Set<number>();
  const onMade = (): void => {
    const { pixel, known } = steps.query;
    if (known > enclosed) for (const other of [pixel, ...around(level, pixel)]) meetings.add(other);
  };
  if (method.order.scan === 'spiral') yield* grow(steps, pass, onMade);
  else {
    const pixels = scanOf(steps);
    for (let made = 0; made < pixels.length; made++) {
      steps.choose(pixels[made], pass);
      yield steps;
      steps.write(pass, made);
      onMade();
    }
  }
  const again = [...meetings].filter((pixel) => level.isOpen(pixel));
  steps.total += RESYNTHESIS_ROUNDS * again.length;
  stage('where fronts meet');
  for (let round = 0; round < RESYNTHESIS_ROUNDS; round++)
    yield* steps.make(again, { ...pass, share: 0 }, () => level.canvas.field.length);
}

function* makeLevel(steps: PixelSteps, problem: PixelProblem, share: number, title: string): Steps {
  const { level, method, random } = steps;
  const { choice, neighbourhood } = method;
  const stage = (name: string): void => {
    steps.stage = title ? `${title}, ${name}` : name[0].toUpperCase() + name.slice(1);
  };
  stage('first pass');
  let search: Pass['search'] = choice.search === 'patch-match' ? 'patch-match' : 'exact';
  const whole: Pass = { offsets: level.whole, search, share };
  if (choice.search === 'tree') {
    steps.busy = true;
    search = yield* buildTree(level, random, steps);
    steps.busy = false;
  }
  yield* firstPass(steps, { offsets: level.first, search, share }, stage);
  if (mendsEdges(method)) {
    const edges = unseenEdges(level, neighbourhood.size, problem.tile);
    if (level.plan.hole) steps.total += edges.length;
    stage('edges');
    yield* steps.make(edges, level.plan.hole ? { ...whole, share: 0 } : whole, (pixel) => pixel);
  }
  // The tree holds only causal windows, and an exact search of every pixel would undo what it saves.
  const later: Pass = choice.search === 'tree' ? { ...whole, search: 'patch-match' } : whole;
  for (let pass = 1; pass <= passCount(level.plan, method); pass++) {
    stage(`pass ${pass + 1}`);
    level.forgetUses();
    const open = openPixels(level);
    yield* steps.make(pass % 2 ? open.reverse() : open, later);
  }
  const refined = refinedCount(level.plan, method);
  if (refined === 0) return;
  stage('worst first');
  yield* worstFirst(steps, later, refined);
}

function resultOf(level: PixelLevel, { join }: PixelMethod): Copy {
  const { exemplar } = level.plan;
  const { field } = level.canvas;
  const picture = level.picture();
  // Going through the planes rounds, and a copy should be exact.
  field.forEach((from, pixel) => {
    if (join.kind === 'vote' && level.isOpen(pixel)) return;
    for (let c = 0; c < 3; c++) picture.data[3 * pixel + c] = exemplar.data[3 * from + c];
  });
  return copyFrom(exemplar, picture, field);
}

export function* synthesizePixels(problem: PixelProblem, script: Script, arena: Arena): CopyRun {
  const { method, tile } = problem;
  const plans = planLevels(problem).reverse();
  const work = plannedWork(plans, problem);
  const random = Random.seeded(problem.seed);
  const steps = new PixelSteps(new PixelLevel(plans[0], method, tile, undefined, arena), method, random, script);
  for (const { first, later } of plans.map((plan) => plannedSteps(plan, problem))) steps.total += first + later;
  for (const [i, plan] of plans.entries()) {
    const coarser = i > 0 ? steps.level : undefined;
    if (coarser) steps.level = new PixelLevel(plan, method, tile, coarser, arena);
    if (method.neighbourhood.shape === 'causal' || coarser) steps.level.begin(random);
    const share = COARSER_SHARE ** plan.level / (work.first + work.later);
    yield* makeLevel(steps, problem, share, plans.length > 1 ? `Level ${i + 1} of ${plans.length}` : '');
  }
  return resultOf(steps.level, method);
}
