import { paramsAt } from '../document/history.ts';
import type { Values } from '../node-api/define.ts';
import type {
  Footprint,
  Objective,
  ObjectiveNode,
  ObjectiveWire,
  ParamOverrides,
  Params,
} from '../node-api/objective.ts';
import { isFinite, release, retain, retained } from '../values/tensor-tree.ts';
import { type CallContext, callsBehind, objectiveNodes, runCall } from './calls.ts';
import { NOT_FINITE, OUTSIDE_SOLVER } from './invocation.ts';
import { AttributedError, type DeferredCall, type DeferredValue } from './status.ts';

/** The deferred calls behind one value, or behind a list of them, as a function of the candidate. */
export class Program<Result = unknown> implements Objective<unknown, Result> {
  readonly calls: DeferredCall[];
  readonly footprints: Footprint[];
  readonly changes: number[];
  private zoom = 1;
  /** Each call's inputs that do not depend on the candidate, at that zoom. */
  private known: Values[] | undefined;
  /** What `once` computed, by call and by the place of the `once` within the call. */
  private readonly constants = new Map<DeferredCall, unknown[]>();
  /** Whether each segment that has been evaluated is the same function at all its steps. */
  private readonly repeats = new Map<number, boolean>();
  private nodes: Map<DeferredCall, ObjectiveNode> | undefined;

  constructor(
    private readonly result: DeferredValue | DeferredValue[],
    /** Shared with its parts. */
    private readonly shared: { overrides: ParamOverrides } = { overrides: new Map() },
  ) {
    this.calls = callsBehind(
      [result].flat().map(({ call }) => call),
      'pending',
    );
    this.changes = this.calls.flatMap(({ step }) => step.segments.map(({ until }) => until));
    this.footprints = this.calls.flatMap(({ step, loaded }) => step.definition.footprint?.(loaded) ?? []);
  }

  evaluate(candidate: unknown, step: number): Result {
    const outputs = this.runAll(candidate, step);
    const valueOf = ({ call, port }: DeferredValue): unknown => outputs.get(call)?.[port];
    return (Array.isArray(this.result) ? this.result.map(valueOf) : valueOf(this.result)) as Result;
  }

  segmentAt(step: number): number | undefined {
    const segment = this.segmentOf(step);
    return this.repeats.get(segment) ? segment : undefined;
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

  assertFinite(candidate: unknown, step: number): Promise<void> {
    return this.inspect(candidate, step, async (outputs) => {
      for (const [call, values] of outputs) {
        if (!(await isFinite(values))) throw new AttributedError(call.step.node.id, { message: NOT_FINITE });
      }
    });
  }

  rescale(zoom: number, shrink: (value: unknown) => unknown): void {
    this.dispose();
    this.zoom = zoom;
    this.known = this.knownAt(zoom, shrink);
  }

  graph(): { nodes: ObjectiveNode[]; result: ObjectiveWire } {
    const [{ call, port }] = [this.result].flat();
    this.nodes ??= this.overridableNodes();
    return { nodes: [...this.nodes.values()], result: { node: this.nodes.get(call) as ObjectiveNode, port } };
  }

  part(wires: ObjectiveWire[]): Program<unknown[]> {
    const callOf = new Map([...(this.nodes ?? [])].map(([call, node]) => [node, call]));
    return new Program(
      wires.map(({ node, port }) => ({ call: callOf.get(node) as DeferredCall, port })),
      this.shared,
    );
  }

  paramsOf(id: string, step: number): Params | undefined {
    const call = this.calls.find((other) => other.step.node.id === id);
    return call && paramsAt(call.step.segments, call.step.params, step);
  }

  override(overrides: ParamOverrides): void {
    this.shared.overrides = overrides;
    this.repeats.clear();
  }

  dispose(): void {
    release([...this.constants.values(), this.known]);
    this.known = undefined;
    this.zoom = 1;
    this.constants.clear();
    this.repeats.clear();
  }

  /** The call itself, or a copy with its overridden parameters. */
  private overridden(call: DeferredCall, step: number): DeferredCall {
    const { node, segments, params } = call.step;
    const change = this.shared.overrides.get(node.id);
    if (!change) return call;
    return { ...call, step: { ...call.step, params: change(paramsAt(segments, params, step)), segments: [] } };
  }

  private overridableNodes(): Map<DeferredCall, ObjectiveNode> {
    const nodes = objectiveNodes(this.calls);
    for (const [call, node] of nodes) {
      const varies = (input: string): boolean => call.pending.has(input);
      node.run = (inputs, step, zoom): Values =>
        runCall(this.overridden(call, step), inputs, { ...OUTSIDE_SOLVER, step, zoom, varies });
    }
    return nodes;
  }

  private segmentOf(step: number): number {
    return this.changes.filter((change) => change <= step).length;
  }

  /** At the full size, only the inputs whose computing was left to the solver are worked out. */
  private knownAt(zoom: number, shrink: (value: unknown) => unknown): Values[] {
    return retained(() => {
      const remade = new Map<DeferredCall, Values>();
      const inputsOf = ({ known, origins }: DeferredCall): Values => {
        const given = Object.entries(known).filter(([name]) => zoom === 1 || !origins.has(name));
        const inputs = Object.fromEntries(given.map(([name, value]) => [name, zoom === 1 ? value : shrink(value)]));
        for (const [name, { call, port }] of origins) inputs[name] ??= outputsOf(call)[port];
        return inputs;
      };
      const outputsOf = (call: DeferredCall): Values => {
        const outputs = remade.get(call) ?? runCall(call, inputsOf(call), { ...OUTSIDE_SOLVER, zoom });
        remade.set(call, outputs);
        return outputs;
      };
      return this.calls.map(inputsOf);
    });
  }

  private runAll(candidate: unknown, step: number): Map<DeferredCall, Values> {
    const known = (this.known ??= this.knownAt(1, (value) => value));
    const outputs = new Map<DeferredCall, Values>();
    let repeats = true;
    const onStepRead = (): void => void (repeats = false);
    for (const [index, call] of this.calls.entries()) {
      const { definition } = call.step;
      if (definition.role === 'candidate') {
        outputs.set(call, { [Object.keys(definition.outputs)[0]]: candidate });
        continue;
      }
      const inputs = { ...known[index] };
      for (const [name, value] of call.pending) inputs[name] = outputs.get(value.call)?.[value.port];
      outputs.set(call, runCall(this.overridden(call, step), inputs, { ...this.contextOf(call, step), onStepRead }));
    }
    this.repeats.set(this.segmentOf(step), repeats);
    return outputs;
  }

  private contextOf(call: DeferredCall, step: number): CallContext {
    const constants = this.constants.get(call) ?? [];
    this.constants.set(call, constants);
    let place = 0;
    const once = <T>(compute: () => T): T => (constants[place++] ??= retain(compute())) as T;
    return { ...OUTSIDE_SOLVER, step, zoom: this.zoom, varies: (input) => call.pending.has(input), once };
  }
}
