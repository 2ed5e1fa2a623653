import type { Objective, RunContext } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { withUnitNormals } from '../../ops/materials/unit-normals.ts';
import { CpuRun } from '../../ops/optimizers/cpu-run.ts';
import { type Carry, ImagePyramid, zoomedIfImage } from '../../ops/optimizers/image-pyramid.ts';
import { lengthOf } from '../../ops/optimizers/parameter-adam.ts';
import type { PixelOptions, PixelRun, PixelStart } from '../../ops/optimizers/pixel-run.ts';
import { learningRateFactor, onPlateau, type Schedule } from '../../ops/optimizers/schedules.ts';
import type { StepperState } from '../../ops/optimizers/stepper.ts';
import { startWholeRun } from '../../ops/optimizers/whole-run.ts';
import type { Image, Loss, Tiling } from '../../ops/values.ts';
import { gradientNorm } from './balance.ts';
import { BlockGradient } from './blockwise/block-gradient.ts';
import { LossGraph } from './blockwise/loss-graph.ts';
import { gradientWork, type LevelPlan, planLevels } from './blockwise/memory-plan.ts';
import { notePlan } from './blockwise/plan-notes.ts';
import { type LevelSettings, levelStarts, wantedLevels } from './level-steps.ts';
import type { Solver } from './solve.ts';

export interface PixelSettings extends Omit<PixelOptions, 'history'>, LevelSettings {
  schedule: Schedule;
  scheduleSteps: number;
  plateau: number;
  patience: number;
  tile: Tiling;
  carry: Carry;
  memory: number | 'auto';
}

export interface PixelInputs {
  start: Image;
  hold: Image | undefined;
  loss: Objective<Image, Loss>;
}

/** With the optimizer's state, or where that is too large with the picture alone, in 16 bits. */
export type PixelState = { level: number; optimizer: StepperState } | { level: number; picture: Uint16Array };

/** How a run is laid out. Level 0 is the full size. */
export interface RunPlan {
  pyramid: ImagePyramid;
  graph: LossGraph;
  /** The finest level that gets steps. The plans of finer ones repeat its own. */
  finest: number;
  levels: LevelPlan[];
  /** The step at which each level starts. */
  starts: number[];
  /** The work of the steps before `step`, in pixels of a whole loss-and-gradient pass. */
  workBefore(step: number): number;
}

export function planRun({ start, hold, loss }: PixelInputs, settings: PixelSettings): RunPlan {
  const pyramid = new ImagePyramid({ ...start, tiles: settings.tile }, hold, wantedLevels(settings), settings.carry);
  const starts = levelStarts(settings, pyramid.levels);
  const graph = new LossGraph(
    loss,
    sizeOfImage(start),
    settings.tile,
    start.pixels.shape[3] > 1 ? start.channels : undefined,
  );
  const finest = starts.findIndex(Number.isFinite);
  const zooms = starts.map((_, level) => 2 ** -Math.max(level, finest));
  const levels = planLevels(graph, { ...settings, hasHold: hold !== undefined }, zooms);
  const works = levels.map(({ size, blockwise }) => (blockwise ? gradientWork(blockwise) : size.width * size.height));
  const stepsOn = (level: number, step: number): number =>
    Math.max(0, Math.min(step, level > 0 ? starts[level - 1] : step) - starts[level]);
  return {
    pyramid,
    graph,
    finest,
    levels,
    starts,
    workBefore: (step) => works.reduce((sum, work, level) => sum + work * stepsOn(level, step), 0),
  };
}

const UINT16_MAX = 65535;

function quantized(values: Float32Array): Uint16Array {
  const levels = new Uint16Array(values.length);
  for (let i = 0; i < values.length; i++) levels[i] = values[i] * UINT16_MAX + 0.5;
  return levels;
}

/** Optimizes an image's pixels, from the coarsest level of a pyramid to the full size. */
export async function pixelSolver(
  inputs: PixelInputs,
  settings: PixelSettings,
  saved: PixelState | undefined,
  context: Pick<RunContext, 'note'>,
): Promise<Solver<PixelState, { image: Image }>> {
  const { loss } = inputs;
  const plan = planRun(inputs, settings);
  const { pyramid, graph, finest, levels, starts } = plan;
  if (pyramid.levels < wantedLevels(settings))
    context.note(`This size has room for ${pyramid.levels} of the ${wantedLevels(settings)} levels.`);
  notePlan(levels[0], settings.method, (text) => context.note(text));
  const levelAt = (step: number): number => starts.findIndex((start) => start <= step);
  /** From this step on the loss stays the same function. */
  const lastChange = Math.max(starts[finest], ...loss.changes);
  let onProgress: (fraction: number) => Promise<void>;
  let blocks: BlockGradient | undefined;
  let finished = false;

  const startLevel = (level: number, start: PixelStart): PixelRun => {
    const { history, blockwise } = levels[level];
    const zoom = 2 ** -level;
    loss.dispose();
    blocks = blockwise && new BlockGradient(graph, blockwise, (fraction) => onProgress(fraction));
    if (blocks) return new CpuRun(start, { ...settings, history }, blocks);
    loss.rescale(zoom, (value) => zoomedIfImage(value, zoom));
    return startWholeRun(
      start,
      { ...settings, history },
      {
        at: (pixels, step) => loss.evaluate(graph.candidateOf(pixels), step),
        segmentAt: (step) => loss.segmentAt(step),
      },
    );
  };
  const firstStart = async (level: number): Promise<PixelStart> => {
    const start = await pyramid.startOf(level);
    if (!saved || 'optimizer' in saved) return { ...start, saved: saved?.optimizer };
    return { ...start, values: new Float32Array(saved.picture).map((value) => value / UINT16_MAX) };
  };
  let level = saved?.level ?? levelAt(0);
  let run: PixelRun | undefined = startLevel(level, await firstStart(level));
  const current = (): PixelRun => run as PixelRun;
  const frame = (): Image => graph.candidateOf(level === 0 ? current().best() : pyramid.upsample(current().best(), 0));

  return {
    async prepare(index) {
      if (levelAt(index) !== level) {
        level = levelAt(index);
        const start = await pyramid.startOf(level, () => current().best());
        current().dispose();
        run = undefined;
        run = startLevel(level, start);
      } else if (current().converged || loss.changes.includes(index)) current().restart();
      return index === starts[level];
    },
    async gradientNorm(index, progress) {
      if (!blocks || !(run instanceof CpuRun))
        return gradientNorm(loss, () => graph.candidateOf(current().best()), index);
      onProgress = progress;
      const gradient = new Float32Array(run.accepted.length);
      const evaluated = await blocks.evaluate(run.accepted, gradient, index);
      return { loss: evaluated.loss, norm: lengthOf(gradient), size: gradient.length };
    },
    async step(index, _, progress) {
      onProgress = progress;
      const result = await current().step(index, learningRateFactor(settings.schedule, index, settings.scheduleSteps));
      if (result?.flat && index === 0)
        throw new InputError(
          'The gradient is zero at the start, so nothing can change. A flat picture has no features: start from noise.',
        );
      if ((result?.random || graph.redraws) && settings.method === 'lbfgs')
        context.note('A loss that is drawn afresh at each step misleads L-BFGS. Use Adam.');
      return result;
    },
    async state() {
      if (levels[level].savesState || !(run instanceof CpuRun)) return { level, optimizer: await current().save() };
      return { level, picture: quantized(run.accepted) };
    },
    candidate: () => graph.candidateOf(current().best()),
    trial: () => graph.candidateOf(current().trial()),
    values() {
      const gradient = blocks;
      const cpuRun = run;
      return gradient && cpuRun instanceof CpuRun
        ? (): ReturnType<BlockGradient['values']> => gradient.values(cpuRun.accepted)
        : undefined;
    },
    workBefore: (step) => plan.workBefore(step),
    frame,
    outputs: () => ({
      image: withUnitNormals(finished && level > 0 ? graph.candidateOf(pyramid.carried(current().best(), 0)) : frame()),
    }),
    stopReason(curve) {
      if (curve.length <= lastChange) return undefined;
      if (onPlateau(curve, lastChange, settings.patience, settings.plateau / 100)) return 'the loss has levelled off';
      return current().converged ? 'the loss cannot go lower from here' : undefined;
    },
    finish() {
      finished = true;
      if (level > finest)
        context.note('The steps ran out before the full size, so the picture is only enlarged. Give it more.');
    },
    dispose: () => run?.dispose(),
  };
}
