import type { Registry, Values } from './define.ts';
import type { GraphDocument } from './document/schema.ts';
import { evaluate } from './evaluation/evaluate.ts';
import type { Environment } from './evaluation/executor.ts';
import { makePlan, type Plan, type Step } from './evaluation/plan.ts';
import type { Entry, Observer } from './evaluation/status.ts';
import type { RunMode, SessionEvent, View } from './protocol.ts';
import { release } from './tensor-tree.ts';

export type Render<P> = (type: string, value: unknown, view: View) => Promise<P>;

/** The last previews of a solver's deferred nodes, by their keys. Kept so that a cached solver still shows its workings. */
type Workings<P> = { key: string; preview: P }[];

/** Follows an editor's document: one evaluation at a time, each edit replacing the one before. */
export class Session<P> {
  private plan: Plan | undefined;
  private stopper = new AbortController();
  private latest: Promise<void> = Promise.resolve();
  /** The solvers that Run started, by key. An edit elsewhere in the graph lets them go on from their checkpoints. */
  private armed = new Set<string>();
  /** The key of the finished preview that the editor has for each node. */
  private readonly shown = new Map<string, string>();

  constructor(
    private readonly registry: Registry,
    private readonly environment: Environment,
    private readonly render: Render<P>,
    private readonly emit: (event: SessionEvent<P>) => void,
  ) {}

  /** Settles when this document is evaluated and stored, or as soon as a newer one has taken over. */
  async update(document: GraphDocument, mode: RunMode): Promise<void> {
    this.stopper.abort();
    const { signal } = (this.stopper = new AbortController());
    const run = this.latest.then(() =>
      signal.aborted && mode === 'follow' ? undefined : this.run(document, mode, signal),
    );
    this.latest = run.catch(() => undefined);
    await run;
    await this.environment.cache.flush();
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await (this.latest = this.latest.then(() => this.armed.clear()));
  }

  /** Makes the next update send every preview again. */
  forgetPreviews(): void {
    this.shown.clear();
  }

  /** Lends a node's outputs to `use`: its result, or else the last value that it had in a solver. */
  async withOutputs<T>(id: string, use: (outputs: Values, step: Step) => Promise<T>): Promise<T | undefined> {
    const step = this.plan?.steps.get(id);
    if (!step) return undefined;
    const { cache } = this.environment;
    const outputs =
      (await cache.get<Entry>(step.key))?.outputs ?? (cache.memory.get(`live-${step.key}`) as Values | undefined);
    return outputs && use(outputs, step).finally(() => release(outputs));
  }

  view(id: string, view: View): Promise<P | undefined> {
    return this.withOutputs(id, (outputs, step) => this.preview(step, outputs, view));
  }

  private async run(document: GraphDocument, mode: RunMode, signal: AbortSignal): Promise<void> {
    const plan = (this.plan = await makePlan(document, this.registry, this.environment.host));
    const keys = [...plan.steps.values()].map(({ key }) => key);
    this.armed = new Set(mode === 'run' ? keys : keys.filter((key) => this.armed.has(key)));
    for (const id of this.shown.keys()) if (!plan.analysis.has(id)) this.shown.delete(id);
    const request = { targets: [...plan.analysis.keys()], solve: ({ key }: Step) => this.armed.has(key), signal };
    await evaluate(plan, this.environment, { ...request, observer: this.observer(plan) });
    if (!signal.aborted) this.armed.clear();
  }

  private preview({ definition }: Step, outputs: Values, view: View): Promise<P> {
    const [[port, { type }]] = Object.entries(definition.outputs);
    return this.render(type, outputs[port], view);
  }

  private observer({ steps }: Plan): Observer {
    const { cache } = this.environment;
    const stepOf = (id: string): Step => steps.get(id) as Step;
    const show = (key: string, preview: P, live: boolean): void => {
      for (const [id, step] of steps) {
        if (step.key !== key) continue;
        this.shown.delete(id);
        this.emit({ type: 'preview', id, key, preview, live });
      }
    };
    return {
      status: (id, status) => this.emit({ type: 'status', id, status }),
      progress: (id, progress) => this.emit({ type: 'progress', id, progress }),
      result: async (id, outputs) => {
        const step = stepOf(id);
        if (this.shown.get(id) === step.key) return;
        cache.memory.delete(`live-${step.key}`);
        this.emit({
          type: 'preview',
          id,
          key: step.key,
          preview: await this.preview(step, outputs, { large: false }),
          live: false,
        });
        this.shown.set(id, step.key);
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
