// The loop of every solver. It owns the step count, progress, previews, curves, timeline, checkpoints and cancelling.
import type { Objective, RunContext, Task, Tick } from '../../graph-runtime/node-api/define.ts';
import type { Workload } from '../../graph-runtime/node-api/workload.ts';
import { InputError } from '../../ops/errors.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import type { Balance, Frames, Image, Loss } from '../../ops/values.ts';
import { applyBalance, completeBalance, describeBalance, type GradientNorm, gradientNorm } from './balance.ts';
import { copyHistory, emptyHistory, recordFrame, recordStep, type RunHistory, type StepResult } from './run-history.ts';

/**
 * What a solver does at a step must follow from its state and the step's number, never from how many steps remain.
 * Then a run that goes on from a checkpoint ends as an unbroken one would.
 */
export interface Solver<State, Outputs> {
  /** Called before each step. It gives true if the step is the first of a level, on which terms are balanced anew. */
  prepare?(index: number): Promise<boolean>;
  /** The loss where the step starts, for balancing. By default it is evaluated whole, on the candidate. */
  gradientNorm?(index: number, progress: () => Promise<void>): Promise<GradientNorm>;
  /**
   * One loss-and-gradient pass and its update. It gives undefined, and changes nothing, if either is not finite. A long
   * step awaits `progress` on the way, which may ask for the state and the outputs, and throws if the run is stopped.
   */
  step(
    index: number,
    loss: (candidate: Image) => Loss,
    progress: (fraction: number) => Promise<void>,
  ): Promise<StepResult | undefined>;
  /** For a checkpoint: plain data and typed arrays that later steps do not change. */
  state(): State | Promise<State>;
  /** The picture that the loss sees. */
  candidate(): Image;
  /** The node's outputs so far, without the timeline. */
  outputs(): Outputs;
  /** The picture for the timeline, unless that is the candidate. */
  frame?(): Image;
  /** The picture at which a step was not finite, unless that is the candidate. */
  trial?(): Image;
  /** Set while the candidate is too large for the loss to be evaluated on it at once. */
  values?(): Tick<Outputs>['values'];
  /** The work of the steps before this one, in any unit, where steps differ in cost. */
  workBefore?(step: number): number;
  /** Why the run ends here, before its steps are used up. */
  stopReason?(curve: number[]): string | undefined;
  /** Called once the last step is done. */
  finish?(): void;
  dispose?(): void;
}

export interface Problem<State, Outputs> {
  loss: Objective<Image, Loss>;
  steps: number;
  /** Of the solver's pictures. */
  size: Size;
  /** What to do about a loss that is not finite. */
  advice: string;
  /** Its time and memory. It throws if the run cannot start. */
  workload?(): Workload<Outputs>;
  /** The solver at its first step, or at a checkpoint. */
  start(state: State | undefined): Solver<State, Outputs> | Promise<Solver<State, Outputs>>;
}

export async function solve<State, Outputs>(
  problem: Problem<State, Outputs>,
  context: Pick<RunContext, 'note'>,
  task: Task<Outputs & { timeline: Frames }>,
): Promise<Outputs & { timeline: Frames }> {
  const { loss, steps } = problem;
  if (problem.workload) await task.estimate?.(problem.workload() as Workload<Outputs & { timeline: Frames }>);
  const saved = await task.resume<{ state: State; history: RunHistory }>(steps);
  const history = saved ? copyHistory(saved.history) : emptyHistory(problem.size);
  const { curve, timeline } = history;
  applyBalance(loss, timeline.balance ?? []);
  const solver = await problem.start(saved?.state);
  const frame = (): Image => solver.frame?.() ?? solver.candidate();
  const outputs = (): Outputs & { timeline: Frames } => ({ ...solver.outputs(), timeline });
  const workBefore = (step: number): number => solver.workBefore?.(step) ?? step;
  const tickAt = (done: number, within = 0): Tick<Outputs & { timeline: Frames }> => ({
    done,
    total: steps,
    fraction: ((1 - within) * workBefore(done) + within * workBefore(done + 1)) / workBefore(steps),
    curves: { curve, terms: history.terms },
    preview: outputs,
    checkpoint: async () => ({ state: await solver.state(), history: copyHistory(history) }),
  });
  const balanceAt = async (index: number): Promise<Balance> => {
    const isStart = (await solver.prepare?.(index)) ?? index === 0;
    if (!isStart && !loss.changes.includes(index)) return timeline.balance ?? [];
    return completeBalance(loss, index, isStart ? [] : (timeline.balance ?? []), async () => {
      const progress = (): Promise<void> => task.tick(tickAt(index));
      await progress();
      return solver.gradientNorm?.(index, progress) ?? gradientNorm(loss, () => solver.candidate(), index);
    });
  };
  if (saved) context.note(`Continued from step ${curve.length}.`);
  try {
    for (let done = curve.length; ; done++) {
      const reason = solver.stopReason?.(curve);
      const last = done === steps || reason !== undefined;
      await recordFrame(history, frame);
      await task.tick({ ...tickAt(done), last, candidate: () => solver.candidate(), values: solver.values?.() });
      if (reason) context.note(`Stopped after ${done} steps: ${reason}.`);
      if (last) break;
      const balance = await balanceAt(done);
      const result = await solver.step(
        done,
        (candidate) => loss.evaluate(candidate, done),
        (within) => task.tick(tickAt(done, within)),
      );
      if (!result) {
        if (!solver.values?.()) await loss.assertFinite(solver.trial?.() ?? solver.candidate(), done);
        throw new InputError(`At step ${done + 1} the loss or its gradient is not a finite number. ${problem.advice}`);
      }
      recordStep(history, result);
      // Only now, so that a run resumed from within this step measures again.
      if (balance.length > 0 || timeline.balance) timeline.balance = balance;
    }
    solver.finish?.();
    for (const line of describeBalance(loss, curve.length - 1, timeline.balance ?? [])) context.note(line);
    // After the last checkpoint, since a longer run has no frame at this step.
    await recordFrame(history, frame, true);
    task.report({ evaluations: curve.length, loss: curve[curve.length - 1], curve, terms: history.terms });
    return outputs();
  } finally {
    solver.dispose?.();
  }
}
