import type { GraphDocument, Source } from '../document/schema.ts';
import { upstreamOf } from '../evaluation/analysis.ts';
import { evaluate } from '../evaluation/evaluate.ts';
import type { Environment } from '../evaluation/executor.ts';
import { makePlan, type Plan, type Step } from '../evaluation/plan.ts';
import { Program } from '../evaluation/program.ts';
import type { DeferredCall, Entry, Observer } from '../evaluation/status.ts';
import type { Objective, Registry, Values } from '../node-api/define.ts';
import { release } from '../values/tensor-tree.ts';
import type { View } from '../values/wire-type.ts';
import { carryOn, type Reached } from './carry-on.ts';
import type { RunMode, SessionEvent } from './protocol.ts';

export type Render<P> = (type: string, value: unknown, view: View) => Promise<P>;

/** The last previews of a solver's deferred nodes, by their keys. Kept so that a cached solver still shows its workings. */
type Workings<P> = { key: string; preview: P }[];

/** A deferred value as a function, and a candidate to try it on. It is lent only until the borrower first waits. */
export interface Trial {
  objective: Objective<unknown, unknown>;
  candidate: unknown;
  /** The solver whose candidate it is, and whether that is its first. */
  solver: Step;
  atStart: boolean;
}

/** More than this, and a node is not started for a glance. */
const GLANCE_PIXELS = 1024 ** 2;

function mustWait({ definition, params }: Step, mode: RunMode): boolean {
  const work = Number(params.width ?? 0) * Number(params.height ?? 0) * (definition.effort?.(params) ?? 1);
  return definition.role === 'solver' || (mode === 'glance' && work > GLANCE_PIXELS);
}

/** Follows an editor's document: one evaluation at a time, each edit replacing the one before. */
export class Session<P> {
  private plan: Plan | undefined;
  private stopper = new AbortController();
  /** Stops work that the user has not asked for. */
  private background = new AbortController();
  private latest: Promise<void> = Promise.resolve();
  /** The solvers that Run started, by key. An edit elsewhere in the graph lets them go on from their checkpoints. */
  private armed = new Set<string>();
  /** The key of the finished preview that the editor has for each node. */
  private readonly shown = new Map<string, string>();
  /** The deferred calls of the evaluation under way, by node. */
  private calls: Map<string, DeferredCall> | undefined;
  private readonly definitions = new Map<string, Step['definition']>();
  private readonly reached = new Map<string, Reached>();

  constructor(
    private readonly registry: Registry,
    private readonly environment: Environment,
    private readonly render: Render<P>,
    private readonly emit: (event: SessionEvent<P>) => void,
  ) {}

  /** Settles when this document is evaluated and stored, or as soon as a newer one has taken over. */
  async update(document: GraphDocument, mode: RunMode, update = 0): Promise<void> {
    this.abort();
    const stopper = (this.stopper = new AbortController());
    const run = this.latest.then(() => {
      if (stopper.signal.aborted && (mode === 'follow' || mode === 'glance')) return undefined;
      this.emit({ type: 'started', update });
      return this.run(document, mode, stopper);
    });
    this.latest = run.catch(() => undefined);
    await run;
    await this.environment.cache.flush();
  }

  async stop(): Promise<void> {
    this.abort();
    await (this.latest = this.latest.then(() => this.armed.clear()));
  }

  /** Makes the next update send every preview again. */
  forgetPreviews(): void {
    this.shown.clear();
    this.reached.clear();
  }

  /** Lends the outputs of a recipe to `use`: its result, or else the last value that it had in a solver. */
  async withResult<T>(key: string, use: (outputs: Values) => Promise<T>): Promise<T | undefined> {
    const { cache } = this.environment;
    const outputs = (await cache.get<Entry>(key))?.outputs ?? (cache.memory.get(`live-${key}`) as Values | undefined);
    return outputs && use(outputs).finally(() => release(outputs));
  }

  withValue<T>(key: string, port: string, use: (value: unknown, type: string) => Promise<T>): Promise<T | undefined> {
    return this.withResult(key, (outputs) => use(outputs[port], this.definitions.get(key)?.outputs[port].type ?? ''));
  }

  async withOutputs<T>(id: string, use: (outputs: Values, step: Step) => Promise<T>): Promise<T | undefined> {
    const step = this.plan?.steps.get(id);
    return step && this.withResult(step.key, (outputs) => use(outputs, step));
  }

  view(id: string, view: View): Promise<P | undefined> {
    return this.withOutputs(id, async (outputs, step) =>
      view.port && !outputs[view.port] ? undefined : this.preview(step, outputs, view),
    );
  }

  /**
   * A node's preview in a variation of the document, such as with another seed. It waits for the evaluation under way,
   * starts no solver, and gives up as soon as an update comes. What it computes is cached.
   */
  async previewIn(document: GraphDocument, id: string): Promise<P | undefined> {
    const { signal } = this.background;
    let preview: P | undefined;
    const run = this.latest.then(async () => {
      if (signal.aborted) return;
      const plan = await makePlan(document, this.registry, this.environment.host);
      const result = async (other: string, outputs: Values): Promise<void> => {
        if (other === id) preview = await this.preview(plan.steps.get(id) as Step, outputs, { large: false });
      };
      const solve = (step: Step): boolean => !mustWait(step, 'follow');
      await evaluate(plan, this.environment, { targets: [id], solve, signal, observer: { result } });
    });
    this.latest = run.catch(() => undefined);
    await run;
    return preview;
  }

  /** Tries a deferred node on its solver's latest candidate, or on its first. Without a solver there is nothing to try. */
  async withTrial<T>(id: string, from: 'start' | 'latest', use: (trial: Trial) => Promise<T>): Promise<T | undefined> {
    const { plan } = this;
    const solver =
      plan?.steps.get(id)?.deferred &&
      [...plan.steps.values()].find(
        ({ node, definition }) => definition.role === 'solver' && upstreamOf(plan.analysis, [node.id]).has(id),
      );
    if (!solver) return undefined;
    const tryOn = (source: Source, atStart: boolean): Promise<T | undefined> =>
      this.withOutputs(source.node, (outputs) =>
        this.withProgram(plan, id, (objective) => use({ objective, candidate: outputs[source.port], solver, atStart })),
      );
    const { node, definition } = solver;
    const { startPort, candidatePort = Object.keys(definition.outputs)[0] } = definition;
    const latest =
      from === 'latest' || !startPort ? await tryOn({ node: node.id, port: candidatePort }, false) : undefined;
    return latest ?? (startPort ? tryOn(node.inputs[startPort], true) : undefined);
  }

  /** The document with a change of weights recorded, so that the solver goes on from the step that it had reached. */
  async carryOn(id: string, now: GraphDocument): Promise<{ document: GraphDocument; step: number } | undefined> {
    const reached = this.reached.get(id);
    const document = reached && (await carryOn(id, reached, now, this.registry, this.environment.host));
    return document && { document, step: reached.step };
  }

  private abort(): void {
    this.stopper.abort();
    this.background.abort();
    this.background = new AbortController();
  }

  /** A running solver lets no other node load, so its own calls are borrowed. */
  private async withProgram<T>(plan: Plan, id: string, use: (program: Program) => Promise<T>): Promise<T | undefined> {
    const lend = (call: DeferredCall): Promise<T> => {
      const program = new Program({ call, port: Object.keys(call.step.definition.outputs)[0] });
      return use(program).finally(() => program.dispose());
    };
    if (this.calls) {
      const call = this.calls.get(id);
      return call && lend(call);
    }
    let lent: Promise<T> | undefined;
    const deferred = async (other: string, call: DeferredCall): Promise<void> =>
      void (other === id && (await Promise.allSettled([(lent = lend(call))])));
    const loading = this.latest.then(() =>
      evaluate(plan, this.environment, {
        targets: [id],
        solve: (step) => !mustWait(step, 'glance'),
        observer: { deferred },
      }),
    );
    await (this.latest = loading.then(() => undefined));
    return lent;
  }

  private async run(document: GraphDocument, mode: RunMode, stopper: AbortController): Promise<void> {
    const { signal } = stopper;
    const plan = (this.plan = await makePlan(document, this.registry, this.environment.host));
    const keys = [...plan.steps.values()].map(({ key }) => key);
    for (const { key, definition } of plan.steps.values()) this.definitions.set(key, definition);
    // An evaluation holds all of these at once anyway, and the viewer and the next edit need them again.
    this.environment.cache.memory.pin(keys);
    this.armed = new Set(mode === 'run' ? keys : keys.filter((key) => this.armed.has(key)));
    for (const id of this.shown.keys()) if (!plan.analysis.has(id)) this.shown.delete(id);
    const stepped = typeof mode === 'object' ? mode.step : undefined;
    if (stepped) this.armed.clear();
    this.calls = new Map();
    await evaluate(plan, this.environment, {
      targets: [...plan.analysis.keys()],
      solve: (step) => this.armed.has(step.key) || step.node.id === stepped || !mustWait(step, mode),
      signal,
      afterOneStep: stepped ? (): void => stopper.abort() : undefined,
      observer: this.observer(plan, document),
    }).finally(() => (this.calls = undefined));
    if (!signal.aborted) this.armed.clear();
  }

  private preview({ definition }: Step, outputs: Values, view: View): Promise<P> {
    const port = view.port ?? Object.keys(definition.outputs)[0];
    return this.render(definition.outputs[port].type, outputs[port], view);
  }

  private observer({ steps }: Plan, document: GraphDocument): Observer {
    const { cache } = this.environment;
    const stepOf = (id: string): Step => steps.get(id) as Step;
    const deferredIds = [...steps].flatMap(([id, { deferred }]) => (deferred ? id : [])).join();
    const show = (key: string, preview: P, live: boolean): void => {
      for (const [id, step] of steps) {
        if (step.key !== key) continue;
        this.shown.delete(id);
        this.emit({ type: 'preview', id, key, preview, live });
      }
    };
    const reach = (id: string, step = 0): void =>
      void (step > 0 && this.reached.set(id, { document, step, checkpointKey: stepOf(id).checkpointKey }));
    return {
      status: (id, status) => {
        reach(id, status.report?.evaluations);
        this.emit({ type: 'status', id, status });
      },
      progress: (id, progress) => {
        reach(id, progress.done);
        this.emit({ type: 'progress', id, progress });
      },
      deferred: (id, call) => void this.calls?.set(id, call),
      result: async (id, outputs) => {
        const step = stepOf(id);
        // A solver also shows its workings, whose nodes get other ids when they are grouped.
        const showing = step.definition.role === 'solver' ? step.key + deferredIds : step.key;
        if (this.shown.get(id) === showing) return;
        cache.memory.delete(`live-${step.key}`);
        this.emit({
          type: 'preview',
          id,
          key: step.key,
          preview: await this.preview(step, outputs, { large: false }),
          live: false,
        });
        this.shown.set(id, showing);
        const workings = step.definition.role === 'solver' ? await cache.get<Workings<P>>(`workings-${step.key}`) : [];
        for (const { key, preview } of workings ?? []) show(key, preview, false);
      },
      live: async (by, values, last) => {
        const workings: Workings<P> = [];
        for (const [id, outputs] of values) {
          const { key } = stepOf(id);
          const preview = await this.preview(stepOf(id), outputs, { large: false });
          cache.memory.set(`live-${key}`, outputs);
          workings.push({ key, preview });
          show(key, preview, true);
        }
        if (last) await cache.set(`workings-${stepOf(by).key}`, workings);
      },
    };
  }
}
