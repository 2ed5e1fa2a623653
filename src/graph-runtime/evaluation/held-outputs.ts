import { release } from '../values/tensor-tree.ts';
import type { Plan, Step } from './plan.ts';

interface Output {
  /** Keys of steps, or names of other readers. */
  readers: Set<string>;
  value?: unknown;
}

/** The outputs that one evaluation holds. Each is released when its last reader is done with it. */
export class HeldOutputs {
  /** By the key of their step, then by port. An output is listed only while it has readers. */
  private readonly outputs = new Map<string, Map<string, Output>>();

  constructor(private readonly steps: Plan['steps']) {}

  addReader({ key }: Step, port: string, reader: string): void {
    const ports = this.outputs.get(key) ?? new Map<string, Output>();
    const output = ports.get(port) ?? { readers: new Set() };
    output.readers.add(reader);
    this.outputs.set(key, ports.set(port, output));
  }

  /** Makes a step a reader of its inputs. */
  expectRun(step: Step): void {
    for (const [source, port] of this.sourcesOf(step)) this.addReader(source, port, step.key);
  }

  /** It is lent for as long as the caller is a reader. */
  get({ key }: Step, port: string): unknown {
    return this.outputs.get(key)?.get(port)?.value;
  }

  /** Takes over a retained value. */
  put({ key }: Step, port: string, value: unknown): void {
    const output = this.outputs.get(key)?.get(port);
    if (output && output.value === undefined) output.value = value;
    else release(value);
  }

  /** A step that is left without readers will not run, so it stops being a reader too. */
  removeReader(step: Step, port: string, reader: string): void {
    const pending: [Step, string, string][] = [[step, port, reader]];
    for (const [source, name, done] of pending) {
      const ports = this.outputs.get(source.key);
      const output = ports?.get(name);
      if (!ports || !output?.readers.delete(done) || output.readers.size > 0) continue;
      release(output.value);
      ports.delete(name);
      if (ports.size === 0) for (const input of this.sourcesOf(source)) pending.push([...input, source.key]);
    }
  }

  /** The step no longer needs its inputs. */
  finishRun(step: Step): void {
    for (const [source, port] of this.sourcesOf(step)) this.removeReader(source, port, step.key);
  }

  dispose(): void {
    for (const ports of this.outputs.values()) for (const { value } of ports.values()) release(value);
    this.outputs.clear();
  }

  private sourcesOf({ node }: Step): [Step, string][] {
    return Object.values(node.inputs).map((wire) => [this.steps.get(wire.node) as Step, wire.port]);
  }
}
