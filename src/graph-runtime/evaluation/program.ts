import type { Footprint, Objective, Values } from '../define.ts';
import { isFinite, release, retain, retained } from '../tensor-tree.ts';
import { blame, invoke, NOT_FINITE } from './invocation.ts';
import type { Step } from './plan.ts';
import { Blamed } from './status.ts';

/** A node whose inputs are not all known yet: the call that a solver will make for each candidate. */
export interface DeferredCall {
  step: Step;
  known: Values;
  pending: ReadonlyMap<string, DeferredValue>;
  loaded: unknown;
  notes: Set<string>;
  /** Time in its forward passes so far. */
  ms: number;
}

/** What a deferred wire carries. */
export interface DeferredValue {
  call: DeferredCall;
  port: string;
}

/** The deferred calls behind one value, in an order in which they can run. */
export class Program implements Objective<unknown, unknown> {
  readonly calls: DeferredCall[];
  readonly footprints: Footprint[];
  /** What `once` computed, by call and by the place of the `once` within the call. */
  private readonly constants = new Map<DeferredCall, unknown[]>();

  constructor(private readonly result: DeferredValue) {
    const ordered = new Set<DeferredCall>();
    for (let stack = [result.call], call; (call = stack.at(-1));) {
      const waiting = [...call.pending.values()].map((value) => value.call).filter((input) => !ordered.has(input));
      if (waiting.length > 0) stack.push(...waiting);
      else ordered.add(stack.pop() ?? call);
    }
    this.calls = [...ordered];
    this.footprints = this.calls.flatMap(({ step, loaded }) => step.definition.footprint?.(loaded) ?? []);
  }

  evaluate(candidate: unknown, step: number): unknown {
    return this.runAll(candidate, step).get(this.result.call)?.[this.result.port];
  }

  /** Lends every call's outputs to `use`. */
  async inspect(
    candidate: unknown,
    step: number,
    use: (outputs: Map<DeferredCall, Values>) => Promise<void>,
  ): Promise<void> {
    const outputs = retained(() => [...this.runAll(candidate, step).values()]);
    try {
      await use(new Map(this.calls.map((call, i) => [call, outputs[i]])));
    } finally {
      release(outputs);
    }
  }

  blameNonFinite(candidate: unknown, step: number): Promise<void> {
    return this.inspect(candidate, step, async (outputs) => {
      for (const [call, values] of outputs) {
        if (!(await isFinite(values))) throw new Blamed(call.step.node.id, { message: NOT_FINITE });
      }
    });
  }

  dispose(): void {
    release([...this.constants.values()]);
  }

  private runAll(candidate: unknown, step: number): Map<DeferredCall, Values> {
    const outputs = new Map<DeferredCall, Values>();
    for (const call of this.calls) {
      const { definition } = call.step;
      if (definition.role === 'candidate') {
        outputs.set(call, { [Object.keys(definition.outputs)[0]]: candidate });
        continue;
      }
      const inputs = { ...call.known };
      for (const [name, value] of call.pending) inputs[name] = outputs.get(value.call)?.[value.port];
      outputs.set(call, this.runCall(call, inputs, step));
    }
    return outputs;
  }

  private runCall(call: DeferredCall, inputs: Values, step: number): Values {
    const constants = this.constants.get(call) ?? [];
    this.constants.set(call, constants);
    let place = 0;
    const once = <T>(input: string, compute: () => T): T =>
      call.pending.has(input) ? compute() : ((constants[place++] ??= retain(compute())) as T);
    const start = performance.now();
    try {
      const outputs = invoke(call.step, inputs, {
        loaded: call.loaded,
        step,
        once,
        note: (text) => void call.notes.add(text),
      });
      if (outputs instanceof Promise) throw new Error('A differentiable node cannot be asynchronous.');
      return outputs;
    } catch (error) {
      throw blame(call.step, error);
    } finally {
      call.ms += performance.now() - start;
    }
  }
}
