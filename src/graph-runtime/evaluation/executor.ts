import * as tf from '@tensorflow/tfjs-core';
import type { Cache } from '../cache/cache.ts';
import type { LoadContext, Values } from '../node-api/define.ts';
import type { Host } from '../node-api/host.ts';
import type { ParamValue } from '../node-api/params.ts';
import { own } from '../node-api/spec.ts';
import { isFinite, release, retain } from '../values/tensor-tree.ts';
import { invoke, NOT_FINITE, OUTSIDE_SOLVER } from './invocation.ts';
import { LongTask, type Watch } from './long-task.ts';
import type { Step } from './plan.ts';
import { Program } from './program.ts';
import type { DeferredCall, DeferredValue, Entry } from './status.ts';

export interface Environment {
  host: Host;
  cache: Cache;
  /** The backend's name, recorded with each result. */
  backend: string;
  /** If that is a GPU, the name of what runs the nodes that do not use it. */
  cpuBackend?: string;
}

export interface Inputs {
  known: Values;
  pending: Map<string, DeferredValue>;
}

/** Tensor scopes are a single stack, so only one node at a time may have one open across an await. */
let turn: Promise<unknown> = Promise.resolve();

function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const result = turn.then(async () => {
    tf.engine().startScope();
    try {
      return await work();
    } finally {
      tf.engine().endScope();
    }
  });
  turn = result.catch(() => undefined);
  return result;
}

/** Runs single nodes for one evaluation, and holds the values that the evaluation uses until it is disposed. */
export class Executor {
  private readonly held: unknown[] = [];
  private readonly remembered = new Map<string, unknown>();

  constructor(
    private readonly environment: Environment,
    private readonly watch: Watch,
  ) {}

  /** Takes over a retained value. */
  hold<T>(value: T): T {
    this.held.push(value);
    return value;
  }

  dispose(): void {
    release(this.held.splice(0));
  }

  /** Readies a deferred node, so that what it lacks shows before any solver runs. */
  defer(step: Step, { known, pending }: Inputs): Promise<DeferredCall> {
    return inTurn(async () => {
      this.watch.signal?.throwIfAborted();
      const notes = new Set<string>();
      const loaded = this.hold(retain(await step.definition.load?.(known, step.params, this.loadContext(notes))));
      return { step, known, pending, origins: new Map(), loaded, notes, ms: 0 };
    });
  }

  /** Returns the result, and the deferred calls that went into it. */
  compute(step: Step, { known, pending }: Inputs): Promise<{ entry: Entry; calls: DeferredCall[] }> {
    const { definition, node, key } = step;
    const { cache, cpuBackend } = this.environment;
    const backend = (definition.onCpu && cpuBackend) || this.environment.backend;
    return inTurn(async () => {
      this.watch.signal?.throwIfAborted();
      this.watch.observer.status?.(node.id, { state: 'running', key });
      const start = performance.now();
      const notes = new Set<string>();
      const programs = new Map([...pending].map(([name, value]) => [name, new Program(value)]));
      const task = new LongTask(step, [...programs.values()], cache, this.watch);
      try {
        const loading = this.loadContext(notes);
        const loaded = await definition.load?.(known, step.params, loading);
        const resolved: Record<string, ParamValue> = {};
        const warnings: string[] = [];
        const context = {
          ...OUTSIDE_SOLVER,
          loaded,
          note: (text: string) => loading.note(text),
          warn(text: string): void {
            warnings.push(text);
            loading.note(text);
          },
          resolved: (param: string, value: ParamValue) => void (resolved[param] = value),
        };
        const outputs = await invoke(step, { ...known, ...Object.fromEntries(programs) }, context, task);
        for (const [port, value] of Object.entries(outputs)) {
          if (own(definition.outputs, port)?.finite && !(await isFinite(value))) throw new Error(NOT_FINITE);
        }
        const entry = {
          outputs: this.hold(retain(outputs)),
          ms: performance.now() - start,
          notes: [...notes],
          backend,
          report: task.result,
          resolved,
          warnings,
        };
        return { entry, calls: [...programs.values()].flatMap((program) => program.calls) };
      } finally {
        for (const program of programs.values()) program.dispose();
      }
    });
  }

  private loadContext(notes: Set<string>): LoadContext {
    const { host, cache } = this.environment;
    const remember = async <T>(key: string, load: () => Promise<T>): Promise<T> => {
      if (!this.remembered.has(key)) {
        const value = this.hold(cache.memory.get(key) ?? retain(await load()));
        cache.memory.set(key, value);
        this.remembered.set(key, value);
      }
      return this.remembered.get(key) as T;
    };
    return { host, remember, note: (text) => void notes.add(text) };
  }
}
