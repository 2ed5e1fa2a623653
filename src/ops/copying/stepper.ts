import { Arena } from '../kernels/arena.ts';
import type { Copy } from '../patches/work.ts';
import { type CopyRun, type CopyState, type CopyStep, type Pick, Script, type Trace } from './steps.ts';

export interface StepView {
  /** The number of steps made. At the end of the run that is less than was asked for, and there is no trace. */
  step: number;
  /** Exact once the run has been to its end. */
  total: number;
  stage: string;
  /** Before step `step` is written. */
  state: CopyState;
  trace?: Trace;
}

export interface SeekOptions {
  /** How many to list. With 0 there is no trace, which is quicker. */
  candidates?: number;
  /** Awaited now and then on a long way. If it throws, the stepper stays usable. */
  pause?: (step: number, total: number) => Promise<void>;
}

const PAUSE_EVERY_MS = 20;

/** Goes to any step of a run. Going back starts the run again, with its recorded decisions in place of the searches. */
export class Stepper {
  private script: Script;
  private running: { run: CopyRun; arena: Arena; step?: CopyStep } | undefined;
  /** The steps that the current run has yielded. */
  private made = 0;
  private end: { copy: Copy; steps: number } | undefined;

  constructor(
    private readonly start: (script: Script, arena: Arena) => CopyRun,
    picks: readonly Pick[] = [],
  ) {
    this.script = new Script(picks, true);
  }

  setPicks(picks: readonly Pick[]): void {
    const { script, firstChange } = this.script.withPicks(picks);
    if (firstChange === Infinity) return;
    this.dispose();
    this.script = script;
    this.end = undefined;
  }

  /** Only one call may be under way at a time. */
  async seek(target: number, { candidates = 6, pause }: SeekOptions = {}): Promise<StepView> {
    let due = performance.now() + PAUSE_EVERY_MS;
    while (!this.end || target < this.end.steps) {
      const step = this.running?.step;
      if (step?.index === target && !step.busy) {
        const trace = candidates > 0 ? step.trace(candidates) : undefined;
        return { step: target, total: this.end?.steps ?? step.total, stage: step.stage, state: step.state(), trace };
      }
      if (step && step.index > target) this.dispose();
      else if (step && pause && performance.now() > due) {
        await pause(step.index, step.total);
        due = performance.now() + PAUSE_EVERY_MS;
      }
      this.advance();
    }
    const { copy, steps } = this.end;
    const picture = { ...copy.picture, data: copy.picture.data.slice() };
    return {
      step: steps,
      total: steps,
      stage: 'Done',
      state: { ...copy, picture, field: copy.field.slice(), level: 0 },
    };
  }

  /** Frees the run's memory. A later `seek` starts it again. */
  dispose(): void {
    this.running?.run.return(undefined as never);
    this.running?.arena.dispose();
    this.running = undefined;
  }

  private advance(): void {
    if (!this.running) {
      const arena = new Arena();
      this.running = { run: this.start(this.script, arena), arena };
      this.made = 0;
    }
    try {
      const next = this.running.run.next();
      if (next.done) {
        this.end = { copy: next.value, steps: this.made };
        return this.dispose();
      }
      this.running.step = next.value;
      if (!next.value.busy) this.made = next.value.index + 1;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }
}
