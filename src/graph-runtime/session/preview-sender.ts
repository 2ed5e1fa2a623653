import type { Cache } from '../cache/cache.ts';
import type { Plan, Step } from '../evaluation/plan.ts';
import type { Observer } from '../evaluation/status.ts';
import type { Values } from '../node-api/define.ts';
import type { View } from '../values/wire-type.ts';
import type { SessionEvent } from './protocol.ts';

export type Render<P> = (type: string, value: unknown, view: View) => Promise<P>;

/** The last previews of a solver's deferred nodes, by their keys. They are cached, so that a cached solver shows them too. */
type DeferredPreviews<P> = { key: string; preview: P }[];

export function firstPort({ definition }: Step): string {
  return Object.keys(definition.outputs)[0];
}

/** Where the memory tier has a node's outputs from a solver that is running, or was stopped. */
export function liveKey(key: string): string {
  return `live-${key}`;
}

/** Sends the editor a small preview of each node, unless it has that one already. */
export class PreviewSender<P> {
  /** By node: the key of the finished preview that the editor has, and for a solver the ids of the deferred nodes. */
  private readonly sent = new Map<string, string>();

  constructor(
    private readonly cache: Cache,
    private readonly render: Render<P>,
    private readonly emit: (event: SessionEvent<P>) => void,
  ) {}

  hasSent({ node, key }: Step): boolean {
    return this.sent.get(node.id)?.startsWith(key) === true;
  }

  forget(): void {
    this.sent.clear();
  }

  thumbnail(step: Step, outputs: Values): Promise<P> {
    const port = firstPort(step);
    return this.render(step.definition.outputs[port].type, outputs[port], { large: false });
  }

  observer({ steps, analysis }: Plan): Pick<Observer, 'ports' | 'result' | 'live'> {
    const { cache, sent } = this;
    for (const id of sent.keys()) if (!analysis.has(id)) sent.delete(id);
    const stepOf = (id: string): Step => steps.get(id) as Step;
    // Deferred nodes get other ids when they are grouped, and then need their previews again.
    const deferredIds = [...steps].flatMap(([id, { deferred }]) => (deferred ? id : [])).join();
    const versionOf = ({ key, definition }: Step): string => (definition.role === 'solver' ? key + deferredIds : key);
    const sendToAll = (key: string, preview: P, live: boolean): void => {
      for (const [id, step] of steps) {
        if (step.key !== key) continue;
        sent.delete(id);
        this.emit({ type: 'preview', id, key, preview, live });
      }
    };
    return {
      ports: (step) => (sent.get(step.node.id) === versionOf(step) ? [] : [firstPort(step)]),
      result: async (id, outputs) => {
        const step = stepOf(id);
        cache.memory.delete(liveKey(step.key));
        this.emit({ type: 'preview', id, key: step.key, preview: await this.thumbnail(step, outputs), live: false });
        sent.set(id, versionOf(step));
        if (step.definition.role !== 'solver') return;
        for (const { key, preview } of (await cache.get<DeferredPreviews<P>>(`workings-${step.key}`)) ?? [])
          sendToAll(key, preview, false);
      },
      live: async (by, values, last) => {
        const previews: DeferredPreviews<P> = [];
        for (const [id, outputs] of values) {
          const { key } = stepOf(id);
          const preview = await this.thumbnail(stepOf(id), outputs);
          cache.memory.set(liveKey(key), outputs);
          previews.push({ key, preview });
          sendToAll(key, preview, true);
        }
        if (last) await cache.set(`workings-${stepOf(by).key}`, previews);
      },
    };
  }
}
