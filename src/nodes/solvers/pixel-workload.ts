// The time and memory of an Optimizer's run: its plan, and its own loss timed on a window.
import type { ObjectiveNode } from '../../graph-runtime/node-api/objective.ts';
import type { Probe, Workload } from '../../graph-runtime/node-api/workload.ts';
import { FORWARD_SHARE } from '../../ops/blocks/layout.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { readOnce, zoomedSize } from '../../ops/image/tensors.ts';
import { startWholeRun } from '../../ops/optimizers/whole-run.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import type { Image, Loss } from '../../ops/values.ts';
import { isLossNode, type LossGraph, lossWire } from './blockwise/loss-graph.ts';
import { gradientWork, type LevelPlan } from './blockwise/memory-plan.ts';
import { networksFootprint } from './blockwise/split-loss.ts';
import { centralWindow, pixelsWithin, restrictToWindow } from './loss-window.ts';
import { type PixelInputs, type PixelSettings, planRun, type RunPlan } from './pixel-solver.ts';
import type { Solver } from './solve.ts';
import { cappedAt, pixelsIn, type Sample, secondsAt, type StepTime, timeSteps } from './step-timing.ts';

/** The most that a probe holds, and its share of what the run does. */
const PROBE_BYTES = 200e6;
const PROBE_SHARE = 1 / 2;
const MIN_PROBE_SIDE = 64;
/** A run within these limits on its pictures and its work takes some seconds, of which a probe would be a noticeable part. */
const QUICK = { pixels: 256 ** 2, work: 500 * 128 ** 2 };
const QUICK_WITH_WEIGHTS = { pixels: 160 ** 2, work: 40 * 128 ** 2 };
/** A step's cost apart from its pixels, in pixels. It matters on coarse levels. */
const STEP_OVERHEAD = 2000;

/** Some terms of the loss that are evaluated together. */
interface Part {
  nodes: ObjectiveNode[];
  /** The work of one step, in pixels of a whole pass. */
  pixelsOn(level: LevelPlan): number;
}

/** The whole loss; or, if some terms run apart from the blocks, each group of those and the rest. */
function partsOf({ graph, levels }: RunPlan): Part[] {
  const inBlocks = ({ size, blockwise }: LevelPlan): number => (blockwise ? gradientWork(blockwise) : pixelsIn(size));
  const groups = levels[0].blockwise?.unsplit.map(({ nodes }) => nodes) ?? [];
  if (groups.length === 0) return [{ nodes: [graph.result.node], pixelsOn: inBlocks }];
  const unsplit = groups.flat();
  const rest = graph
    .upstream([graph.result.node], (node) => unsplit.includes(node))
    .filter((node) => isLossNode(node) && !unsplit.includes(node))
    .filter(({ wires }) => ![...wires.values()].some(({ node }) => isLossNode(node)));
  const apart = groups.map((nodes) => ({
    nodes,
    pixelsOn({ size, blockwise }: LevelPlan): number {
      const zoom = blockwise?.unsplit.find((part) => part.nodes.includes(nodes[0]))?.zoom;
      return pixelsIn(zoom ? zoomedSize(graph.candidate.size, zoom) : size);
    },
  }));
  return rest.length > 0 ? [{ nodes: rest, pixelsOn: inBlocks }, ...apart] : apart;
}

async function sampleOf(
  graph: LossGraph,
  nodes: ObjectiveNode[],
  start: Image,
  settings: PixelSettings,
  window: Size,
): Promise<Sample> {
  const { data, shape } = await readOnce(() => asRgb(centralWindow(start, window).pixels));
  const objective = graph.objective.part(nodes.map(lossWire));
  restrictToWindow(objective, graph, window);
  const at = (pixels: Image['pixels'], step: number): Loss => {
    const losses = objective.evaluate(graph.candidateOf(pixels), step) as Loss[];
    return { ...losses[0], terms: losses.flatMap(({ terms }) => terms) };
  };
  const run = startWholeRun(
    { shape, values: data },
    { ...settings, history: 3 },
    { at, segmentAt: (step) => objective.segmentAt(step) },
  );
  return {
    async step(index) {
      if (run.converged) run.restart();
      const pass = await run.step(index, 1);
      if (!pass || pass.flat) throw new Error('The loss has no usable gradient here.');
    },
    dispose() {
      run.dispose();
      objective.dispose();
    },
  };
}

/** Throws if the run cannot fit in memory. */
export function pixelWorkload(inputs: PixelInputs, settings: PixelSettings): Workload<{ image: Image }> {
  const { steps, method, tile } = settings;
  const plan = planRun(inputs, settings);
  const { graph, levels, starts } = plan;
  const stepsOn = (level: number, from: number): number =>
    Math.max(0, Math.min(steps, level > 0 ? starts[level - 1] : steps) - Math.max(from, starts[level]));
  const bytes = Math.max(...levels.map((level, i) => (stepsOn(i, 0) > 0 ? level.bytes : 0)));
  const room = Math.sqrt(pixelsWithin(graph, Math.min(PROBE_BYTES, PROBE_SHARE * bytes)));
  const largest = cappedAt(graph.candidate.size, Math.max(MIN_PROBE_SIDE, 2 ** Math.floor(Math.log2(room))));
  const timeOf = ({ nodes }: Part, probe: Probe): Promise<StepTime> =>
    probe.remember([largest, method, tile, nodes.map(({ id }) => id)], () =>
      timeSteps(largest, (window) => sampleOf(graph, nodes, inputs.start, settings, window), probe),
    );
  const [full, ...constants] = graph.pictures.map(({ size }) => pixelsIn(size));
  const limits = networksFootprint(graph.nodes).fixed > 0 ? QUICK_WITH_WEIGHTS : QUICK;
  return {
    bytes,
    total: steps,
    quick: Math.max(full, ...constants) <= limits.pixels && plan.workBefore(steps) <= limits.work,
    preview: () => ({ image: graph.candidateOf(asRgb(inputs.start.pixels)) }),
    async seconds(from, probe) {
      let seconds = 0;
      for (const part of partsOf(plan)) {
        const time = await timeOf(part, probe);
        for (const [index, level] of levels.entries()) {
          const count = stepsOn(index, from);
          // Each level starts with the exemplar's statistics.
          const exemplar = count > 0 ? constants.reduce((sum, pixels) => sum + pixels, 0) / 4 ** index : 0;
          seconds += count * secondsAt(time, part.pixelsOn(level)) + FORWARD_SHARE * time.perPixel * exemplar;
        }
      }
      return seconds;
    },
  };
}

/** Makes a solver's progress follow its time more closely than its pixels do. */
export function withStepOverhead<State, Outputs>(solver: Solver<State, Outputs>): Solver<State, Outputs> {
  return { ...solver, workBefore: (step) => (solver.workBefore?.(step) ?? 0) + STEP_OVERHEAD * step };
}
