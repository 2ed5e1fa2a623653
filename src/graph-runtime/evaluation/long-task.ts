import type { Cache } from '../cache/cache.ts';
import { Checkpoints } from '../cache/checkpoints.ts';
import type { Report, Task, Tick, Values } from '../node-api/define.ts';
import type { Workload } from '../node-api/workload.ts';
import { bytesOf, release, retained } from '../values/tensor-tree.ts';
import type { Step } from './plan.ts';
import { secondsFor } from './probing.ts';
import type { Program } from './program.ts';
import type { Estimate, Observer } from './status.ts';
import { TimeLeft } from './time-left.ts';

/** The observer and the abort signal of an evaluation. */
export interface RunControl {
  observer: Observer;
  signal?: AbortSignal;
  /** Called once a solver has made one step, to abort the signal. */
  afterOneStep?: () => void;
  /** A solver shows every step, and takes at least this long for each. */
  stepMs?: number;
  /** Solvers are not run: each ends by throwing `Estimated`. Their probes share this time, and take it from here. */
  estimateOnly?: { msLeft: number };
  /** The name of the backend that a running node has. */
  backendOf?: (step: Step) => string;
}

export interface Request extends Partial<RunControl> {
  targets: string[];
  /** Whether a node that is not cached may run. By default all may. */
  solve?: (step: Step) => boolean;
}

/** Ends the call of a solver of which only the estimate is wanted. */
export class Estimated extends Error {
  constructor(
    readonly estimate?: Estimate,
    /** Its outputs before the first step, retained for whoever catches this. */
    readonly outputs: Values = {},
  ) {
    super('The solver was only estimated.');
  }
}

/** Before Run, a probe waits this long for a further edit, so that none runs during a drag. */
const SETTLE_MS = 120;
/** Without a probe, the estimate is the speed of this many seconds of the run. */
const MEASURED_SECONDS = 0.3;

/** Ends early if the signal aborts. */
function delay(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}

/** Lets queued messages, such as Stop, be handled. A timer would be slowed to 4 ms, or to a second in a hidden tab. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Runs a task at most every `interval` ms, and so seldom that it takes at most `share` of the time. */
class Throttle {
  private due: number;

  constructor(
    private readonly interval: number,
    private readonly share: number,
    delay = interval,
  ) {
    this.due = performance.now() + delay;
  }

  async ifDue(force: boolean, task: () => Promise<void> | void): Promise<void> {
    const start = performance.now();
    if (!force && start < this.due) return;
    await task();
    const end = performance.now();
    this.due = end + Math.max(this.interval, (end - start) / this.share);
  }
}

function fractionOf({ done, total, fraction }: Tick<Values>): number {
  return fraction ?? done / (total || 1);
}

/** The step that a task's `resume` would give, without reading the checkpoint itself. */
export async function resumeStep({ checkpointKey, earlier }: Step, cache: Cache, total: number): Promise<number> {
  for (const { key, until } of [{ key: checkpointKey, until: total }, ...earlier]) {
    const steps = await new Checkpoints(cache, key).stepsUpTo(Math.min(until, total));
    if (steps.length > 0) return Math.max(...steps);
  }
  return 0;
}

/** The runtime's side of a long-running node. */
export class LongTask implements Task<Values> {
  result: Report | undefined;
  private first: { time: number; done: number } | undefined;
  private expected: Estimate | undefined;
  private timeLeft = new TimeLeft();
  private warned = false;
  /** The step whose picture was shown last. A long step ticks many times. */
  private shown: number | undefined;
  /** In slow play: the latest step, and when the next may start. */
  private paced: { done: number; due: number } | undefined;
  private readonly checkpoints: Checkpoints;
  private readonly yielding = new Throttle(15, 1, 0);
  private readonly showing = new Throttle(100, 0.05, 0);
  private readonly inspecting = new Throttle(400, 0.03);
  private readonly saving = new Throttle(2000, 0.02);

  constructor(
    private readonly step: Step,
    private readonly programs: Program[],
    private readonly cache: Cache,
    private readonly control: RunControl,
    private readonly note: (text: string) => void,
  ) {
    this.checkpoints = new Checkpoints(cache, step.checkpointKey);
  }

  report(report: Report): void {
    this.result = report;
  }

  async estimate(workload: Workload<Values>): Promise<void> {
    const { step, cache } = this;
    const { observer, signal, afterOneStep, stepMs } = this.control;
    const estimateOnly = step.definition.role === 'solver' ? this.control.estimateOnly : undefined;
    if (!estimateOnly && !observer.progress) return;
    const { total, bytes, quick, preview } = workload;
    const from = await resumeStep(step, cache, total);
    const backend = this.control.backendOf?.(step) ?? '';
    const announce = (): void => {
      if (from === 0) this.showProgress({ done: 0, total, fraction: 0 });
    };
    if (!estimateOnly && !quick && from === 0) {
      announce();
      if (preview) await this.showPreview(preview);
    }
    const pause = async (): Promise<void> => {
      await yieldToEvents();
      signal?.throwIfAborted();
    };
    const start = performance.now();
    const seconds = await secondsFor(workload, from, {
      step,
      cache,
      backend,
      calls: this.programs.flatMap(({ calls }) => calls),
      pause,
      async mayMeasure() {
        if (!estimateOnly) return !quick && !afterOneStep && !stepMs;
        if (estimateOnly.msLeft <= 0) return false;
        await delay(SETTLE_MS, signal);
        return !signal?.aborted;
      },
    });
    this.expected = { seconds, bytes, backend, from };
    if (estimateOnly) {
      estimateOnly.msLeft -= performance.now() - start;
      throw new Estimated(this.expected, preview && retained(preview));
    }
    this.timeLeft = new TimeLeft(seconds);
    if (!quick) announce();
  }

  async resume<State>(total: number): Promise<State | undefined> {
    let state = await this.checkpoints.latest(total);
    for (const { key, until } of this.step.earlier)
      state ??= await new Checkpoints(this.cache, key).latest(Math.min(until, total));
    return state as State | undefined;
  }

  async tick(tick: Tick<Values>): Promise<void> {
    const { done, checkpoint, last = false } = tick;
    if (this.control.estimateOnly && this.step.definition.role === 'solver') throw new Estimated();
    const time = performance.now();
    this.first ??= { time, done };
    this.timeLeft.record(time / 1000, fractionOf(tick));
    await this.yielding.ifDue(false, yieldToEvents);
    const { signal, afterOneStep, stepMs } = this.control;
    if (stepMs && checkpoint && done !== this.paced?.done) await this.showSlowly(tick, stepMs);
    const pausing = afterOneStep !== undefined && checkpoint !== undefined && done > this.first.done && !last;
    if (pausing) afterOneStep();
    const stopping = signal?.aborted === true;
    // Within a long first step there is nothing to save yet.
    if (checkpoint && (done > 0 || last || stopping))
      await this.saving.ifDue(last || stopping, async () => this.save(done, await checkpoint()));
    await this.showing.ifDue(stopping, () => this.show(tick));
    if (pausing || !stopping) await this.inspecting.ifDue(last || pausing, () => this.inspect(tick));
    // A stop that came during this tick waits for the next, which saves first.
    if (stopping) signal?.throwIfAborted();
  }

  private async showSlowly(tick: Tick<Values>, stepMs: number): Promise<void> {
    const { done, last } = tick;
    await this.show(tick);
    if (last) return;
    await this.inspect(tick);
    // The first step follows at once. A step's own time counts towards the wait.
    await delay((this.paced?.due ?? 0) - performance.now(), this.control.signal);
    this.paced = { done, due: performance.now() + stepMs };
  }

  private async save(done: number, state: unknown): Promise<void> {
    if ((await this.checkpoints.save(done, state)) || this.warned) return;
    const megabytes = Math.ceil(bytesOf(state) / 1e6);
    const message = `The cache has no room for a checkpoint of about ${megabytes} MB, so this run cannot be continued later.`;
    this.note(message);
    this.control.observer.warning?.(this.step.node.id, message);
    this.warned = true;
  }

  private async show(tick: Tick<Values>): Promise<void> {
    this.showProgress(tick);
    if (!tick.preview || this.shown === tick.done) return;
    this.shown = tick.done;
    await this.showPreview(tick.preview);
  }

  private showProgress(tick: Tick<Values>): void {
    const { done, total, curves } = tick;
    const { first, timeLeft, expected } = this;
    const seconds = first ? (performance.now() - first.time) / 1000 : 0;
    const secondsLeft = timeLeft.seconds;
    if (expected && expected.seconds === undefined && timeLeft.measured >= MEASURED_SECONDS)
      this.expected = { ...expected, seconds: seconds + (secondsLeft ?? 0) };
    this.control.observer.progress?.(this.step.node.id, {
      done,
      total,
      fraction: fractionOf(tick),
      perSecond: seconds > 0 ? (done - (first?.done ?? done)) / seconds : 0,
      secondsLeft,
      estimate: this.expected,
      curves,
    });
  }

  private async showPreview(preview: () => Values): Promise<void> {
    const { observer } = this.control;
    const { id } = this.step.node;
    if (!observer.live) return;
    const outputs = retained(preview);
    await observer.live(id, new Map([[id, outputs]]), false).finally(() => release(outputs));
  }

  private async inspect({ candidate, values, done, last = false }: Tick<Values>): Promise<void> {
    const { observer } = this.control;
    if (observer.live && values) {
      const given = retained(values);
      return observer.live(this.step.node.id, new Map(given), last).finally(() => release(given));
    }
    if (!observer.live || !candidate) return;
    const current = retained(candidate);
    try {
      for (const program of this.programs) {
        await program.inspect(current, done, async (outputs) => {
          const byId = new Map([...outputs].map(([call, values]) => [call.step.node.id, values]));
          await observer.live?.(this.step.node.id, byId, last);
        });
      }
    } finally {
      release(current);
    }
  }
}
