import { type Provenance, readOutput, readProvenance, writeResult } from '../cache/results.ts';
import type { Values } from '../node-api/define.ts';
import type { Failure } from '../node-api/errors.ts';
import { release } from '../values/tensor-tree.ts';
import { upstreamOf } from './analysis.ts';
import { trackingBackends } from './backend-names.ts';
import { callsBehind } from './calls.ts';
import { estimateWaiting } from './estimating.ts';
import { type Environment, Executor, type Inputs } from './executor.ts';
import { HeldOutputs } from './held-outputs.ts';
import { attributeError } from './invocation.ts';
import { Estimated, type Request } from './long-task.ts';
import { Placeholders } from './placeholders.ts';
import type { Plan, Step } from './plan.ts';
import { feedingObjectivesOnly, isLarge, POSTPONED_NOTE } from './postponing.ts';
import { lazyPull } from './pull.ts';
import type { DeferredCall, DeferredValue, Estimate, NodeStatus, Observer } from './status.ts';

type Unfinished =
  { state: 'waiting'; estimate?: Estimate } | { state: 'stopped' | 'blocked' } | { state: 'failed'; failure: Failure };
type Deferred = { state: 'deferred'; call: DeferredCall };
type Outcome = { state: 'computed' | 'cached'; provenance: Provenance } | Deferred | Unfinished;

type Gathered = Inputs & { postponed: Map<string, DeferredValue>; hasPlaceholder?: boolean };

/** Stands for a port when a reader needs only the step's outcome. */
const OUTCOME = '';

function statusOf(outcome: Outcome, key: string): NodeStatus {
  if ('call' in outcome) return { state: outcome.state, key, ms: outcome.call.ms, notes: [...outcome.call.notes] };
  return 'provenance' in outcome ? { state: outcome.state, key, ...outcome.provenance } : { ...outcome, key };
}

class Evaluation {
  readonly statuses = new Map<string, NodeStatus>();
  private readonly observer: Observer;
  private readonly executor: Executor;
  private readonly held: HeldOutputs;
  private readonly placeholders = new Placeholders();
  private readonly pull: (id: string) => Promise<Outcome>;
  private readonly inputPulls = new Map<string, () => Promise<Map<string, Outcome>>>();
  /** Nodes with equal recipes share one outcome. */
  private readonly outcomes = new Map<string, Promise<Outcome>>();
  /** By key: the read or recomputation under way, or one that did not finish. */
  private readonly loads = new Map<string, Promise<Unfinished | Deferred | undefined>>();
  /** Nodes that failed because of what a later node found. Their status is final. */
  private readonly failedLater = new Set<string>();
  /** The keys of the steps that may be left to a solver. */
  private postponable = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly environment: Environment,
    private readonly request: Request,
  ) {
    this.observer = request.observer ?? {};
    const { tracked, backendOf } = trackingBackends(environment);
    this.executor = new Executor(tracked, { ...request, observer: this.observer, backendOf });
    this.held = new HeldOutputs(plan.steps);
    this.pull = lazyPull<Outcome>(
      [...plan.steps.values()].map(({ node }) => node),
      (id, pullInputs) => {
        this.inputPulls.set(id, pullInputs);
        return this.resolve(this.stepOf(id));
      },
    );
  }

  async run(): Promise<void> {
    const { analysis, steps, failures } = this.plan;
    const { cache } = this.environment;
    const needed = upstreamOf(analysis, this.request.targets);
    this.postponable = feedingObjectivesOnly([...steps.values()].filter(({ node }) => needed.has(node.id)));
    for (const id of needed) {
      const step = steps.get(id);
      const failure = failures.get(id);
      if (step) this.held.expectRun(step);
      else if (analysis.has(id)) this.report(id, failure ? { state: 'failed', failure } : { state: 'blocked' });
    }
    const wanted = new Set(this.request.targets);
    const targets = [...steps.values()].filter(({ node }) => wanted.has(node.id));
    for (const step of targets) this.held.addReader(step, OUTCOME, `observer:${step.node.id}`);
    const solvers = [...steps.values()].filter(({ definition }) => definition.role === 'solver');
    cache.markInUse(
      'results',
      solvers.map(({ key }) => key),
    );

    try {
      // One target at a time keeps few values in memory. What needs no solver to run goes first.
      const slow: string[] = [];
      for (const { node, key, afterSolver } of targets) {
        if (afterSolver && !(await readProvenance(cache, key))) {
          this.report(node.id, { state: 'waiting', key });
          slow.push(node.id);
        } else await this.pull(node.id);
      }
      for (const id of slow) await this.pull(id);
      if (this.observer.status && !this.request.estimateOnly) await this.estimate(solvers);
    } finally {
      this.held.dispose();
      this.placeholders.dispose();
      this.executor.dispose();
    }
  }

  /** Comes last, so that no preview waits for it. */
  private estimate(solvers: Step[]): Promise<void> {
    const { plan, environment } = this;
    const waiting = solvers.filter(({ node }) => this.statuses.get(node.id)?.state === 'waiting');
    const report = this.report.bind(this);
    return estimateWaiting(waiting, plan, this.request, report, (request) => evaluate(plan, environment, request));
  }

  private stepOf(id: string): Step {
    return this.plan.steps.get(id) as Step;
  }

  private report(id: string, status: NodeStatus): void {
    if (this.failedLater.has(id)) return;
    this.statuses.set(id, status);
    this.observer.status?.(id, status);
  }

  private async resolve(step: Step): Promise<Outcome> {
    const { observer, held } = this;
    const { id } = step.node;
    const reader = `observer:${id}`;
    const ports =
      observer.result && !step.deferred ? (observer.ports?.(step) ?? Object.keys(step.definition.outputs)) : [];
    for (const port of ports) held.addReader(step, port, reader);

    const isDuplicate = this.outcomes.has(step.key);
    if (!isDuplicate) this.outcomes.set(step.key, this.lookUp(step));
    let outcome = await (this.outcomes.get(step.key) as Promise<Outcome>);
    if ('provenance' in outcome && ports.length > 0 && !this.request.signal?.aborted)
      outcome = (await this.lendToObserver(step, ports)) ?? (await (this.outcomes.get(step.key) as Promise<Outcome>));
    if (isDuplicate && outcome.state === 'computed') outcome = { ...outcome, state: 'cached' };
    if ('call' in outcome && observer.deferred) {
      // Whoever asks for this value alone evaluates it, perhaps on other pictures.
      if (this.request.targets.every((target) => target === id))
        await this.traceOrigins([outcome.call]).catch((error: unknown) => this.fail(step, error));
      await observer.deferred(id, outcome.call);
    }

    for (const port of [...ports, OUTCOME]) held.removeReader(step, port, reader);
    this.report(id, statusOf(outcome, step.key));
    return outcome;
  }

  private async lendToObserver(step: Step, ports: string[]): Promise<Unfinished | Deferred | undefined> {
    const outputs: Values = {};
    for (const port of ports) {
      const unfinished = await this.load(step, port);
      if (unfinished) return unfinished;
      outputs[port] = this.held.get(step, port);
    }
    try {
      return void (await this.observer.result?.(step.node.id, outputs));
    } catch (error) {
      return this.fail(step, error);
    }
  }

  private fail(step: Step, error: unknown): Unfinished {
    if (error instanceof Estimated) this.placeholders.put(step, error.outputs);
    if (this.request.signal?.aborted) return { state: 'stopped' };
    if (error instanceof Estimated) return { state: 'waiting', estimate: error.estimate };
    const { nodeId, failure } = attributeError(step, error);
    if (nodeId === step.node.id) return { state: 'failed', failure };
    this.report(nodeId, { state: 'failed', failure, key: this.plan.steps.get(nodeId)?.key });
    this.failedLater.add(nodeId);
    return { state: 'blocked' };
  }

  /** A cache hit reads no output. */
  private async lookUp(step: Step): Promise<Outcome> {
    const provenance = step.deferred ? undefined : await readProvenance(this.environment.cache, step.key);
    if (!provenance) return this.compute(step);
    this.held.finishRun(step);
    return { state: 'cached', provenance };
  }

  /** Makes sure that an output is held, from the cache or by computing the step again. The caller must be a reader. */
  private async load(step: Step, port: string): Promise<Unfinished | Deferred | undefined> {
    const { loads } = this;
    while (this.held.get(step, port) === undefined) {
      const loading = loads.get(step.key) ?? this.readOrCompute(step, port);
      const unfinished = await (loads.set(step.key, loading), loading);
      if (unfinished) return unfinished;
      if (loads.get(step.key) === loading) loads.delete(step.key);
    }
    return undefined;
  }

  private async readOrCompute(step: Step, port: string): Promise<Unfinished | Deferred | undefined> {
    const { cache } = this.environment;
    const value = await readOutput(cache, step, port);
    if (value !== undefined) return void this.held.put(step, port, value);
    await cache.delete(step.key);
    const outcome = await this.compute(step);
    this.outcomes.set(step.key, Promise.resolve(outcome));
    this.report(step.node.id, statusOf(outcome, step.key));
    return 'provenance' in outcome ? undefined : outcome;
  }

  private async compute(step: Step): Promise<Outcome> {
    const { cache } = this.environment;
    try {
      if (step.afterSolver) this.report(step.node.id, { state: 'waiting', key: step.key });
      if (step.definition.role === 'solver' && !this.request.estimateOnly)
        cache.markInUse('checkpoints', [step.checkpointKey]);
      const mayRun = step.deferred || this.request.solve?.(step) !== false;
      const inputs = await this.gather(step, mayRun);
      if ('state' in inputs) return inputs;
      if (step.deferred) return { state: 'deferred', call: await this.defer(step, inputs) };
      if (inputs.postponed.size > 0 || (this.postponable.has(step.key) && isLarge(step, inputs.known))) {
        const call = await this.defer(step, inputs);
        call.notes.add(POSTPONED_NOTE);
        return { state: 'deferred', call };
      }
      const roots = [...inputs.pending.values()].map(({ call }) => call);
      const unfinished = step.definition.rescales && (await this.traceOrigins(roots));
      if (unfinished) return unfinished;

      const { provenance, outputs, calls } = await this.executor.compute(step, inputs);
      this.held.finishRun(step);
      if (inputs.hasPlaceholder || (this.request.estimateOnly && inputs.pending.size > 0)) {
        this.placeholders.put(step, outputs);
        return { state: 'waiting' };
      }
      await writeResult(cache, step, provenance, outputs).catch((error: unknown) => {
        release(outputs);
        throw error;
      });
      for (const [port, value] of Object.entries(outputs)) this.held.put(step, port, value);
      for (const call of calls) this.report(call.step.node.id, statusOf({ state: 'deferred', call }, call.step.key));
      return { state: 'computed', provenance };
    } catch (error) {
      return this.fail(step, error);
    } finally {
      this.held.finishRun(step);
    }
  }

  private async defer(step: Step, inputs: Gathered): Promise<DeferredCall> {
    const call = await this.executor.defer(step, inputs);
    for (const [name, value] of inputs.postponed) call.origins.set(name, value);
    return call;
  }

  /** A step's inputs, lent until `finishRun`; or the outcome that their lack gives it. */
  private async gather(step: Step, mayRun = true): Promise<Gathered | Unfinished> {
    const blockedBy = (outcomes: (Outcome | undefined)[]): Unfinished | undefined => {
      const states = new Set(outcomes.map((outcome) => outcome?.state));
      if (states.has('failed') || states.has('blocked')) return { state: 'blocked' };
      this.request.signal?.throwIfAborted();
      return states.has('waiting') || !mayRun ? { state: 'waiting' } : undefined;
    };
    this.held.expectRun(step);
    const sources = new Map(await this.inputPulls.get(step.node.id)?.());
    const inputs: Gathered = { known: {}, pending: new Map(), postponed: new Map() };
    for (const [name, { node, port }] of Object.entries(step.node.inputs)) {
      const placeholder = this.placeholders.get(this.stepOf(node), port);
      if (placeholder === undefined) continue;
      inputs.known[name] = placeholder;
      inputs.hasPlaceholder = sources.delete(name);
    }
    let unfinished = blockedBy([...sources.values()]);
    for (const [name, outcome] of sources) {
      const { node, port } = step.node.inputs[name];
      // An output that has left the cache may be postponed when it is asked for again.
      const found: Outcome | undefined =
        'call' in outcome ? outcome : unfinished ? undefined : await this.load(this.stepOf(node), port);
      if (found && 'call' in found)
        inputs[found.call.step.deferred ? 'pending' : 'postponed'].set(name, { call: found.call, port });
      else if (!(unfinished ??= blockedBy([found]))) inputs.known[name] = this.held.get(this.stepOf(node), port);
    }
    return unfinished ?? inputs;
  }

  /** Prepares the nodes that derive an objective's constants from pictures, so that they can run at another scale. */
  private async traceOrigins(roots: DeferredCall[]): Promise<Unfinished | undefined> {
    const calls = callsBehind(roots, 'pending', 'origins');
    const prepared = new Map<Step, DeferredCall>();
    for (const { step, known, origins } of calls) {
      for (const name of Object.keys(known)) {
        const { node, port } = step.node.inputs[name];
        const source = this.stepOf(node);
        if (origins.has(name) || !source.definition.differentiable || !source.definition.outputs[port].derived)
          continue;
        let call = prepared.get(source);
        if (!call) {
          const inputs = await this.gather(source);
          if ('state' in inputs) return inputs;
          prepared.set(source, (call = await this.defer(source, inputs)));
          calls.push(call);
        }
        origins.set(name, { call, port });
      }
    }
    return undefined;
  }
}

/**
 * Pulls the targets. It does not throw for what goes wrong in a node: that is the node's status, and other branches
 * still run. A node that is missing from the result was not needed, because something after it was cached.
 * An observer of statuses also gets the estimates of the solvers that are left waiting.
 */
export async function evaluate(
  plan: Plan,
  environment: Environment,
  request: Request,
): Promise<Map<string, NodeStatus>> {
  const evaluation = new Evaluation(plan, environment, request);
  await evaluation.run();
  return evaluation.statuses;
}
