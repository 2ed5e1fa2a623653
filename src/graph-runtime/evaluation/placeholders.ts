// While solvers are only estimated, a solver's outputs before its first step stand in for its result. They have the
// result's size, so later solvers can be estimated too.
import type { Values } from '../node-api/define.ts';
import { own } from '../node-api/spec.ts';
import { release } from '../values/tensor-tree.ts';
import type { Step } from './plan.ts';

/** Those outputs, and what is computed from them. They are not what their keys name, so they are never cached. */
export class Placeholders {
  private readonly outputs = new Map<string, Values>();

  /** Takes over retained values. */
  put({ key }: Step, outputs: Values): void {
    release(this.outputs.get(key));
    this.outputs.set(key, outputs);
  }

  get({ key }: Step, port: string): unknown {
    return own(this.outputs.get(key) ?? {}, port);
  }

  dispose(): void {
    release([...this.outputs.values()]);
    this.outputs.clear();
  }
}
