import { upstreamOf } from './analysis.ts';
import { type Environment, Executor, type Inputs } from './executor.ts';
import { blame } from './invocation.ts';
import type { Watch } from './long-task.ts';
import type { Plan, Step } from './plan.ts';
import { callsBehind } from './program.ts';
import { lazyPull } from './pull.ts';
import type { DeferredCall, Entry, NodeStatus, Observer } from './status.ts';

export interface Request extends Partial<Watch> {
  targets: string[];
  /** Whether a node that is not cached may run. By default all may. */
  solve?: (step: Step) => boolean;
}

type Outcome =
  | { state: 'computed' | 'cached'; entry: Entry }
  | { state: 'deferred'; call: DeferredCall }
  | { state: 'waiting' | 'stopped' | 'blocked' }
  | { state: 'failed'; failure: NodeStatus['failure'] };

function statusOf(outcome: Outcome, key: string): NodeStatus {
  if ('call' in outcome) return { state: outcome.state, key, ms: outcome.call.ms, notes: [...outcome.call.notes] };
  if (!('entry' in outcome)) return { ...outcome, key };
  const { ms, notes, warnings, backend, report, resolved } = outcome.entry;
  return { state: outcome.state, key, ms, notes, warnings, backend, report, resolved };
}

class Evaluation {
  readonly statuses = new Map<string, NodeStatus>();
  private readonly observer: Observer;
  private readonly executor: Executor;
  private readonly pull: (id: string) => Promise<Outcome>;
  /** Nodes with equal recipes share one outcome. */
  private readonly byKey = new Map<string, Promise<Outcome>>();
  /** Nodes that failed because of what a later node found. */
  private readonly blamed = new Set<string>();

  constructor(
    private readonly plan: Plan,
    private readonly environment: Environment,
    private readonly request: Request,
  ) {
    this.observer = request.observer ?? {};
    this.executor = new Executor(environment, { ...request, observer: this.observer });
    this.pull = lazyPull<Outcome>(
      [...plan.steps.values()].map(({ node }) => node),
      (id, inputs) => this.resolve(plan.steps.get(id) as Step, inputs),
    );
  }

  async run(): Promise<void> {
    const { analysis, steps, failures } = this.plan;
    for (const id of upstreamOf(analysis, this.request.targets)) {
      const failure = failures.get(id);
      if (analysis.has(id) && !steps.has(id))
        this.report(id, failure ? { state: 'failed', failure } : { state: 'blocked' });
    }

    try {
      // Quick nodes first, so that they do not wait behind a solver.
      for (const late of [false, true]) {
        await Promise.all(this.request.targets.filter((id) => steps.get(id)?.late === late).map(this.pull));
      }
    } finally {
      this.executor.dispose();
    }
  }

  private report(id: string, status: NodeStatus): void {
    if (this.blamed.has(id)) return;
    this.statuses.set(id, status);
    this.observer.status?.(id, status);
  }

  private async resolve(step: Step, inputs: () => Promise<Map<string, Outcome>>): Promise<Outcome> {
    const twin = this.byKey.get(step.key);
    const producing = twin ?? this.produce(step, inputs).catch((error: unknown) => this.fail(step, error));
    this.byKey.set(step.key, producing);
    let outcome = await producing;
    if (twin && outcome.state === 'computed') outcome = { ...outcome, state: 'cached' };
    if ('entry' in outcome && !this.request.signal?.aborted) {
      try {
        await this.observer.result?.(step.node.id, outcome.entry.outputs);
      } catch (error) {
        outcome = this.fail(step, error);
      }
    }
    if ('call' in outcome) await this.observer.deferred?.(step.node.id, outcome.call);
    this.report(step.node.id, statusOf(outcome, step.key));
    return outcome;
  }

  private fail(step: Step, error: unknown): Outcome {
    if (this.request.signal?.aborted) return { state: 'stopped' };
    const { nodeId, failure } = blame(step, error);
    if (nodeId === step.node.id) return { state: 'failed', failure };
    this.report(nodeId, { state: 'failed', failure, key: this.plan.steps.get(nodeId)?.key });
    this.blamed.add(nodeId);
    return { state: 'blocked' };
  }

  private async produce(step: Step, pullInputs: () => Promise<Map<string, Outcome>>): Promise<Outcome> {
    const { executor, request } = this;
    const { cache } = this.environment;
    const hit = step.deferred ? undefined : await cache.get<Entry>(step.key);
    if (hit) return { state: 'cached', entry: executor.hold(hit) };

    if (step.late) this.report(step.node.id, { state: 'waiting', key: step.key });
    const inputs = this.gather(step, await pullInputs());
    if ('state' in inputs) return inputs;
    if (step.deferred) return { state: 'deferred', call: await executor.defer(step, inputs) };
    if (request.solve?.(step) === false) return { state: 'waiting' };
    const hindrance = step.definition.rescales?.(step.params) && (await this.traceOrigins(inputs));
    if (hindrance) return hindrance;

    const { entry, calls } = await executor.compute(step, inputs);
    await (step.definition.cheap ? cache.setCheap(step.key, entry) : cache.set(step.key, entry));
    for (const call of calls) this.report(call.step.node.id, statusOf({ state: 'deferred', call }, call.step.key));
    return { state: 'computed', entry };
  }

  /** A node's inputs, or the outcome that their lack gives it. */
  private gather({ node }: Step, sources: Map<string, Outcome>): Inputs | Outcome {
    const states = new Set([...sources.values()].map(({ state }) => state));
    if (states.has('failed') || states.has('blocked')) return { state: 'blocked' };
    this.request.signal?.throwIfAborted();
    if (states.has('waiting')) return { state: 'waiting' };
    const inputs: Inputs = { known: {}, pending: new Map() };
    for (const [name, source] of sources) {
      const { port } = node.inputs[name];
      if ('call' in source) inputs.pending.set(name, { call: source.call, port });
      if ('entry' in source) inputs.known[name] = source.entry.outputs[port];
    }
    return inputs;
  }

  /** Readies the nodes that derive an objective's constants from pictures, so that they can run at another scale. */
  private async traceOrigins({ pending }: Inputs): Promise<Outcome | undefined> {
    const calls = callsBehind(
      [...pending.values()].map(({ call }) => call),
      'pending',
    );
    const readied = new Map<Step, DeferredCall>();
    for (const { step, known, origins } of calls) {
      for (const name of Object.keys(known)) {
        const { node, port } = step.node.inputs[name];
        const source = this.plan.steps.get(node) as Step;
        if (!source.definition.differentiable || !source.definition.outputs[port].derived) continue;
        let call = readied.get(source);
        if (!call) {
          const pulls = Object.entries(source.node.inputs).map(
            async ([input, wire]) => [input, await this.pull(wire.node)] as const,
          );
          const inputs = this.gather(source, new Map(await Promise.all(pulls)));
          if ('state' in inputs) return inputs;
          readied.set(source, (call = await this.executor.defer(source, inputs)));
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
