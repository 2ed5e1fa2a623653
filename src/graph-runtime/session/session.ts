import { Mutex } from 'async-mutex';
import { outputKey, readOutput } from '../cache/results.ts';
import type { GraphDocument, Source } from '../document/schema.ts';
import { upstreamOf } from '../evaluation/analysis.ts';
import { evaluate } from '../evaluation/evaluate.ts';
import type { Environment } from '../evaluation/executor.ts';
import { makePlan, type Plan, type Step } from '../evaluation/plan.ts';
import { Program } from '../evaluation/program.ts';
import type { DeferredCall, Observer } from '../evaluation/status.ts';
import { withOutput } from '../evaluation/with-output.ts';
import type { NodeDefinition, Objective, Registry, Values } from '../node-api/define.ts';
import { own } from '../node-api/spec.ts';
import { release, retain } from '../values/tensor-tree.ts';
import type { View } from '../values/wire-type.ts';
import { continueRun, type SolverPosition } from './continue-run.ts';
import { finishedRun, resultSteps, runId, type SessionRun } from './finished-runs.ts';
import { firstPort, liveKey, PreviewSender, type Render } from './preview-sender.ts';
import type { RunMode, SessionEvent } from './protocol.ts';
import { replayTo } from './replay.ts';
import { runApart, type Substitute } from './run-apart.ts';
import type { SideContext } from './side-runs.ts';
import { withoutDeletedSolvers, withSolverState } from './solver-pins.ts';

/** A deferred value as a function, and a candidate to evaluate it at. Both are valid only until the user's first await. */
export interface ObjectiveAt {
  objective: Objective<unknown, unknown>;
  candidate: unknown;
  /** The solver, and whether the candidate is its initial one. */
  solver: Step;
  atStart: boolean;
}

/** In the mode `initial`, a node with more work than this waits for Run. */
const INITIAL_WORK = 1024 ** 2;
/** So many of the outputs that were viewed last stay in memory, however large. */
const VIEWED_OUTPUTS = 2;

function mustWait({ definition, params }: Step, mode: RunMode): boolean {
  if (definition.role === 'solver' || mode !== 'initial') return definition.role === 'solver';
  const sides = Object.entries(definition.params).filter(([, spec]) => spec.kind === 'number' && spec.resultSide);
  const pixels = sides.length > 0 ? sides.reduce((product, [name]) => product * Number(params[name]), 1) : 0;
  return pixels * (definition.effort?.(params) ?? 1) > INITIAL_WORK;
}

/** Follows an editor's document: one evaluation at a time, each edit replacing the one before. */
export class Session<P> {
  private plan: Plan | undefined;
  private foreground = new AbortController();
  /** Stops work that the user has not asked for. */
  private background = new AbortController();
  private side = new AbortController();
  private replaying = new AbortController();
  private readonly evaluationLock = new Mutex();
  private readonly previews: PreviewSender<P>;
  /** The solvers that Run started, by key. An edit elsewhere in the graph lets them go on from their checkpoints. */
  private started = new Set<string>();
  /** By run id: the document in which the run was started, before any edits elsewhere in the graph. */
  private startedIn = new Map<string, GraphDocument>();
  /** The deferred calls of the evaluation under way, by node. */
  private calls: Map<string, DeferredCall> | undefined;
  /** By key, also for results that are out of date. */
  private readonly definitions = new Map<string, NodeDefinition>();
  private readonly positions = new Map<string, SolverPosition>();
  private viewed: { key: string; port: string }[] = [];

  constructor(
    private readonly registry: Registry,
    private readonly environment: Environment,
    private readonly render: Render<P>,
    private readonly emit: (event: SessionEvent<P>) => void,
  ) {
    this.previews = new PreviewSender(environment.cache, render, emit);
  }

  /**
   * Settles when this document is evaluated and stored, or as soon as a newer one has taken over. With `owner`, the
   * document's id, what its solvers make is pinned in the store. It gives the results that were finished by then.
   */
  async update(document: GraphDocument, mode: RunMode, update = 0, owner?: string): Promise<SessionRun[]> {
    this.abort();
    const controller = (this.foreground = new AbortController());
    const runs = await this.evaluationLock.runExclusive(async () => {
      if (controller.signal.aborted && (mode === 'follow' || mode === 'initial')) return [];
      this.emit({ type: 'started', update });
      return this.run(document, mode, controller, owner);
    });
    await this.environment.cache.flush();
    return runs;
  }

  stop(): Promise<void> {
    this.abort();
    return this.evaluationLock.runExclusive(() => this.started.clear());
  }

  /** Does work on other graphs once the evaluation under way has ended. An update or a stop aborts it. */
  aside<T>(work: (context: SideContext) => Promise<T>): Promise<T | undefined> {
    const { registry, environment } = this;
    const { signal } = this.side;
    return this.evaluationLock.runExclusive(async () =>
      signal.aborted ? undefined : work({ registry, environment, signal }),
    );
  }

  /** Leaves the editor's own evaluation running. */
  stopAside(): void {
    this.side.abort();
    this.side = new AbortController();
  }

  /** Makes the next update send every preview again. */
  forgetPreviews(): void {
    this.previews.forget();
    this.positions.clear();
  }

  /** Lends an output and its type to `use`: the result, or else the last value that it had in a solver. */
  async withValue<T>(
    key: string,
    port: string,
    use: (value: unknown, type: string) => Promise<T>,
  ): Promise<T | undefined> {
    const { cache } = this.environment;
    const definition = this.definitions.get(key);
    const output = definition && own(definition.outputs, port);
    if (!output) return undefined;
    let value = await readOutput(cache, { key, definition }, port);
    if (value === undefined) {
      const live = cache.memory.get(liveKey(key)) as Values | undefined;
      value = retain(live?.[port]);
      release(live);
    }
    value ??= await this.recompute(key, port);
    return value === undefined ? undefined : use(value, output.type).finally(() => release(value));
  }

  async withOutput<T>({ node, port }: Source, use: (value: unknown, step: Step) => Promise<T>): Promise<T | undefined> {
    const step = this.plan?.steps.get(node);
    return step && this.withValue(step.key, port, (value) => use(value, step));
  }

  async view(id: string, view: View): Promise<P | undefined> {
    const step = this.plan?.steps.get(id);
    return (
      step && this.withValue(step.key, view.port ?? firstPort(step), (value, type) => this.render(type, value, view))
    );
  }

  /**
   * A node's preview in a variation of the document, such as with another seed. It waits for the evaluation under way,
   * starts no solver, and gives up as soon as an update comes. What it computes is cached.
   */
  async previewIn(document: GraphDocument, id: string): Promise<P | undefined> {
    let preview: P | undefined;
    const plan = (): Promise<Plan> => makePlan(document, this.registry, this.environment.host);
    await this.evaluateInBackground(plan, id, undefined, async (step, outputs) => {
      preview = await this.previews.thumbnail(step, outputs);
    });
    return preview;
  }

  /** Lends an output of any document, once the evaluation under way has ended. */
  withOutputIn<T>(document: GraphDocument, source: Source, use: (value: unknown) => Promise<T>): Promise<T> {
    return this.evaluationLock.runExclusive(async () =>
      withOutput(await makePlan(document, this.registry, this.environment.host), this.environment, source, use),
    );
  }

  /**
   * The large preview of a solver's first output after `done` steps. It waits for the evaluation under way, and gives up
   * at an update, a stop or the next such call.
   */
  viewAtStep(id: string, done: number): Promise<P | undefined> {
    const { environment } = this;
    this.stopReplay();
    const { signal } = this.replaying;
    return this.evaluationLock.runExclusive(async () => {
      const { plan } = this;
      const step = plan?.steps.get(id);
      if (!plan || !step || signal.aborted) return undefined;
      const port = firstPort(step);
      const replay = replayTo(done, environment.cache, signal, (outputs) =>
        this.render(step.definition.outputs[port].type, outputs[port], { large: true }),
      );
      return runApart(plan, id, environment, signal, replay);
    });
  }

  stopReplay(): void {
    this.replaying.abort();
    this.replaying = new AbortController();
  }

  /** Calls a function in place of a node, once the evaluation under way has ended. Undefined if an update comes first. */
  callInPlaceOf<T>(plan: Plan, id: string, substitute: Substitute<T>): Promise<T | undefined> {
    const { signal } = this.background;
    return this.evaluationLock.runExclusive(async () =>
      signal.aborted ? undefined : runApart(plan, id, this.environment, signal, substitute),
    );
  }

  /** Lends a deferred node with its solver's latest or initial candidate. Undefined if it feeds no solver. */
  async withObjective<T>(
    id: string,
    from: 'start' | 'latest',
    use: (trial: ObjectiveAt) => Promise<T>,
  ): Promise<T | undefined> {
    const { plan } = this;
    const solver =
      plan?.steps.get(id)?.deferred &&
      [...plan.steps.values()].find(
        ({ node, definition }) => definition.role === 'solver' && upstreamOf(plan.analysis, [node.id]).has(id),
      );
    if (!solver) return undefined;
    const tryOn = (source: Source, atStart: boolean): Promise<T | undefined> =>
      this.withOutput(source, (candidate) =>
        this.withProgram(plan, id, (objective) => use({ objective, candidate, solver, atStart })),
      );
    const { node, definition } = solver;
    const { startPort, candidatePort = firstPort(solver) } = definition;
    const latest =
      from === 'latest' || !startPort ? await tryOn({ node: node.id, port: candidatePort }, false) : undefined;
    return latest ?? (startPort ? tryOn(node.inputs[startPort], true) : undefined);
  }

  /** The document with a change of weights recorded, so that the solver goes on from the step that it had reached. */
  async continueRun(id: string, now: GraphDocument): Promise<{ document: GraphDocument; step: number } | undefined> {
    const position = this.positions.get(id);
    const document = position && (await continueRun(id, position, now, this.registry, this.environment.host));
    return document && { document, step: position.step };
  }

  private abort(): void {
    this.foreground.abort();
    this.background.abort();
    this.background = new AbortController();
    this.stopAside();
    this.stopReplay();
  }

  /** Lends one output of a node, by default its first, to `use`. */
  private evaluateInBackground(
    planned: () => Promise<Plan> | Plan,
    id: string,
    port: string | undefined,
    use: (step: Step, outputs: Values) => Promise<void> | void,
  ): Promise<void> {
    const { signal } = this.background;
    return this.evaluationLock.runExclusive(async () => {
      if (signal.aborted) return;
      const plan = await planned();
      const observer: Observer = {
        ports: (step) => (step.node.id === id ? [port ?? firstPort(step)] : []),
        result: async (_, outputs) => use(plan.steps.get(id) as Step, outputs),
      };
      await evaluate(plan, this.environment, {
        targets: [id],
        solve: (step) => !mustWait(step, 'follow'),
        signal,
        observer,
      });
    });
  }

  /** An output that the editor has a preview of, and that has since been evicted. It is retained for the caller. */
  private async recompute(key: string, port: string): Promise<unknown> {
    const { plan } = this;
    const step = [...(plan?.steps.values() ?? [])].find((other) => other.key === key && this.previews.hasSent(other));
    if (!plan || !step) return undefined;
    const others = this.viewed.filter((other) => other.key !== key || other.port !== port);
    this.viewed = [...others, { key, port }].slice(-VIEWED_OUTPUTS);
    this.pinInMemory(plan);
    let value: unknown;
    await this.evaluateInBackground(
      () => plan,
      step.node.id,
      port,
      (_, outputs) => void (value = retain(outputs[port])),
    );
    return value;
  }

  /** The graph's outputs, and what was computed again to be viewed, stay in memory beyond the budget. */
  private pinInMemory({ steps }: Plan): void {
    const all = [...steps.values()];
    const outputs = all
      .filter(({ definition }) => definition.role === 'output')
      .map((step) => ({ key: step.key, port: firstPort(step) }));
    this.viewed = this.viewed.filter(({ key }) => all.some((step) => step.key === key));
    this.environment.cache.memory.pin([...outputs, ...this.viewed].map(({ key, port }) => outputKey(key, port)));
  }

  /** A running solver lets no other node load, so its own calls are borrowed. */
  private async withProgram<T>(plan: Plan, id: string, use: (program: Program) => Promise<T>): Promise<T | undefined> {
    const lend = (call: DeferredCall): Promise<T> => {
      const program = new Program({ call, port: firstPort(call.step) });
      return use(program).finally(() => program.dispose());
    };
    if (this.calls) {
      const call = this.calls.get(id);
      return call && lend(call);
    }
    let lent: Promise<T> | undefined;
    const deferred = async (other: string, call: DeferredCall): Promise<void> =>
      void (other === id && (await Promise.allSettled([(lent = lend(call))])));
    const solve = (step: Step): boolean => !mustWait(step, 'initial');
    await this.evaluationLock.runExclusive(() =>
      evaluate(plan, this.environment, { targets: [id], solve, observer: { deferred } }),
    );
    return lent;
  }

  private async run(
    document: GraphDocument,
    mode: RunMode,
    controller: AbortController,
    owner?: string,
  ): Promise<SessionRun[]> {
    const { signal } = controller;
    const plan = (this.plan = await makePlan(document, this.registry, this.environment.host));
    for (const { key, definition } of plan.steps.values()) this.definitions.set(key, definition);
    this.pinInMemory(plan);
    const keys = [...plan.steps.values()].map(({ key }) => key);
    const { step: stepped, perSecond } = typeof mode === 'object' ? mode : {};
    const results = resultSteps(plan);
    const underWay = this.started.size > 0 ? this.startedIn : undefined;
    this.startedIn = new Map(results.map((step) => runId(plan, step)).map((id) => [id, underWay?.get(id) ?? document]));
    const resumed = new Map<string, number>();
    this.started = new Set(mode === 'run' ? keys : keys.filter((key) => !stepped && this.started.has(key)));
    this.calls = new Map();
    const statuses = await evaluate(plan, this.environment, {
      targets: [...plan.analysis.keys()],
      solve: (step) => this.started.has(step.key) || step.node.id === stepped || !mustWait(step, mode),
      signal,
      afterOneStep: stepped && !perSecond ? (): void => controller.abort() : undefined,
      stepMs: perSecond && 1000 / perSecond,
      observer: this.observer(plan, document, resumed, owner),
    }).finally(() => (this.calls = undefined));
    const runs = results
      .flatMap((step) => finishedRun(plan, step, statuses, resumed) ?? [])
      .map((run) => ({ ...run, document: this.startedIn.get(run.id) ?? document }));
    if (signal.aborted) return runs;
    this.started.clear();
    const bypassed = new Set(document.nodes.filter((node) => node.bypassed).map(({ id }) => id));
    if (owner) void this.environment.cache.updatePins(owner, (pins) => withoutDeletedSolvers(pins, plan, bypassed));
    return runs;
  }

  private observer(plan: Plan, document: GraphDocument, resumed: Map<string, number>, owner?: string): Observer {
    const reach = (id: string, step = 0): void => {
      if (step > 0)
        this.positions.set(id, { document, step, checkpointKey: (plan.steps.get(id) as Step).checkpointKey });
    };
    return {
      ...this.previews.observer(plan),
      status: (id, status) => {
        const step = plan.steps.get(id);
        if (owner && step?.definition.role === 'solver' && ['running', 'computed', 'cached'].includes(status.state))
          void this.environment.cache.updatePins(owner, (pins) => withSolverState(pins, step, status.state));
        reach(id, status.report?.evaluations);
        this.emit({ type: 'status', id, status });
      },
      progress: (id, progress) => {
        reach(id, progress.done);
        resumed.set(id, progress.estimate?.from ?? 0);
        this.emit({ type: 'progress', id, progress });
      },
      warning: (id, message) => this.emit({ type: 'warning', message: `${id}: ${message}` }),
      deferred: (id, call) => void this.calls?.set(id, call),
    };
  }
}
