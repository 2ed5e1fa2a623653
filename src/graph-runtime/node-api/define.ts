import type { ValueStorage, WireType } from '../values/wire-type.ts';
import type { Host } from './host.ts';
import type { Footprint, Locality, Objective } from './objective.ts';
import type { ParamSpec, ParamValue } from './params.ts';
import type { PytorchWriter } from './pytorch.ts';
import type { NodeSpec, PortSpec } from './spec.ts';
import type { Workload } from './workload.ts';

/** A port that carries a T. `value` only holds the type. */
export interface Port<T> extends PortSpec {
  readonly value?: [T];
  /** Turns a value of any type that the port takes into a T. */
  adapt?(value: unknown, note: (text: string) => void): T;
  /** How an output's values are cached. By default they are stored as they are. */
  storage?: ValueStorage<unknown>;
}

export function portOf<T>({ id, storage }: WireType<T, unknown, never>, label: string): Port<T> {
  return { type: id, label, storage };
}

export function optional<T>(port: Port<T>): Port<T | undefined> {
  return { ...port, optional: true };
}

export function constant<T>(port: Port<T>): Port<T> {
  return { ...port, constant: true };
}

export type { Footprint, Objective };

export interface Curves {
  /** The loss after each evaluation. */
  curve: number[];
  terms: { name: string; values: number[] }[];
}

/** What a solver's result says of how it was made. */
export interface Report extends Curves {
  /** Loss-and-gradient passes. */
  evaluations: number;
  loss: number;
}

export interface Tick<Outputs> {
  done: number;
  total: number;
  /** The fraction of the run's work that is done, where steps differ in cost or one is under way. */
  fraction?: number;
  curves?: Curves;
  /** The outputs so far, for the live preview. Called inside a tensor scope. */
  preview?: () => Partial<Outputs>;
  /** The current candidate, so that the nodes on deferred wires can show their values. */
  candidate?: () => unknown;
  /** In place of that, the values themselves by node id, where the whole candidate is too large to evaluate at once. */
  values?: () => [string, Values][];
  /** A copy of all that the run needs to go on from here, or a promise of it: plain data and Float32Arrays. */
  checkpoint?: () => unknown;
  /** The last tick of the run, which always saves a checkpoint and shows a preview. */
  last?: boolean;
}

export interface LoadContext {
  host: Host;
  /** Tells the user something about this node's result. */
  note(text: string): void;
  /** Keeps tensors that are slow to load in the memory cache, under a key that names their content. */
  remember<T>(key: string, load: () => Promise<T>): Promise<T>;
}

export interface RunContext<Loaded = unknown, Row = unknown, InputName = string> {
  loaded: Loaded;
  rows: Row[];
  /** The solver's step, or undefined outside a solver. A loss with a node that reads it is never replayed. */
  step: number | undefined;
  note(text: string): void;
  /** A note that the input is unsuitable, and what would help. */
  warn(text: string): void;
  /** Reports the value that the node used for a parameter that may be automatic. */
  resolved(param: string, value: ParamValue): void;
  /** The scale at which a solver is working. Sizes in pixels are to be multiplied by it. */
  zoom: number;
  /** Whether an input depends on the candidate. */
  varies(input: InputName): boolean;
  /** Computes something from inputs that do not vary. In a solver it is done once, not each step. */
  once<T>(compute: () => T): T;
}

interface LocalityContext<Loaded = unknown> extends Pick<RunContext<Loaded>, 'loaded' | 'zoom'> {
  /** The inputs that have a wire. */
  wired: string[];
}

/** The `locality` of a node that treats each position alone, or sums over them. */
export function pointwise(): Locality {
  return { margin: 0, stride: 1 };
}

/** For nodes that take long. Differentiable nodes are synchronous and get none. */
export interface Task<Outputs = unknown> {
  /**
   * A solver calls it once its settings are checked, before any long work. While the solver waits for Run, only its
   * estimate is wanted, and this throws to end the call. A trial run has none.
   */
  estimate?(workload: Workload<Outputs>): Promise<void>;
  /** Call between steps: reports progress, yields to the event loop, saves checkpoints, and throws when the run is stopped. */
  tick(tick: Tick<Outputs>): Promise<void>;
  /** The latest checkpoint at or before `total` steps. */
  resume<State>(total: number): Promise<State | undefined>;
  report(report: Report): void;
}

type PortValues<Ports> = { [Name in keyof Ports]: Ports[Name] extends Port<infer T> ? T : never };
type PortExpressions<Ports> = {
  [Name in keyof Ports]: Ports[Name] extends Port<infer T>
    ? undefined extends T
      ? string | undefined
      : string
    : never;
};
export type ParamValues<Params> = { [Name in keyof Params]: Params[Name] extends { default: infer T } ? T : never };
type Ports = Record<string, Port<unknown>>;
type Params = Record<string, ParamSpec>;

interface Declaration<
  I extends Ports,
  O extends Ports,
  P extends Params,
  RowI extends Ports,
  RowP extends Params,
  Loaded,
> extends Omit<NodeSpec, 'category' | 'inputs' | 'outputs' | 'params' | 'rows'> {
  inputs: I;
  outputs: O;
  params: P;
  rows?: { inputs: RowI; params: RowP };
  /** Names whatever the result depends on outside the graph. It becomes part of the key. */
  fingerprint?(params: ParamValues<P>, host: Host): Promise<string | undefined>;
  /** Fetches what `run` needs and cannot wait for. It sees only the inputs that are not deferred. */
  load?(inputs: Partial<PortValues<I>>, params: ParamValues<P>, context: LoadContext): Promise<Loaded>;
  footprint?(loaded: Loaded): Footprint;
  /**
   * Lets a solver run a differentiable node on blocks of a large picture. The node must then take every sum over
   * positions through `ops/tensor/position-sums.ts`, and must not depend on the picture's size in any other way.
   */
  locality?(params: ParamValues<P>, context: LocalityContext<Loaded>): Locality | undefined;
  /** False if a step depends on the step count, so that a run of another length cannot be continued. */
  extensible?(params: ParamValues<P>): boolean;
  /** How many times more work a pixel is than in most nodes, where that depends on the parameters. */
  effort?(params: ParamValues<P>): number;
  /** Lines that a run's summary has for the node, even if it did not have to run. */
  describe?(params: ParamValues<P>): string[];
  /** Tensors need no disposing: the runtime keeps the outputs and frees the rest. Only the candidate has no `run`. */
  run?(
    inputs: PortValues<I>,
    params: ParamValues<P>,
    context: RunContext<Loaded, PortValues<RowI> & ParamValues<RowP> & { row: number }, keyof I>,
    task: Task<PortValues<O>>,
  ): PortValues<O> | Promise<PortValues<O>>;
  /** The node in PyTorch: a Python expression for its output, or for a tuple of its outputs. Each input is an expression. */
  pytorch?(
    inputs: PortExpressions<I>,
    params: ParamValues<P>,
    py: PytorchWriter<PortExpressions<RowI> & ParamValues<RowP> & { row: number }, keyof I>,
  ): string | Promise<string>;
}

export type Values = Record<string, unknown>;

/** A declaration as the runtime sees it, with its types erased. */
export interface NodeDefinition extends NodeSpec {
  inputs: Ports;
  outputs: Ports;
  rows?: { inputs: Ports; params: Params };
  fingerprint?(params: Record<string, ParamValue>, host: Host): Promise<string | undefined>;
  load?(inputs: Values, params: Record<string, ParamValue>, context: LoadContext): Promise<unknown>;
  footprint?(loaded: unknown): Footprint;
  locality?(params: Record<string, ParamValue>, context: LocalityContext): Locality | undefined;
  extensible?(params: Record<string, ParamValue>): boolean;
  effort?(params: Record<string, ParamValue>): number;
  describe?(params: Record<string, ParamValue>): string[];
  run?(
    inputs: Values,
    params: Record<string, ParamValue>,
    context: RunContext,
    task?: Task<Values>,
  ): Values | Promise<Values>;
  pytorch?(
    inputs: Record<string, string>,
    params: Record<string, ParamValue>,
    py: PytorchWriter,
  ): string | Promise<string>;
}

export type Registry = ReadonlyMap<string, NodeDefinition>;

/** The types of `run`'s arguments follow from the ports and parameters. The category is the file's folder. */
export function defineNode<
  I extends Ports,
  O extends Ports,
  P extends Params,
  RowI extends Ports,
  RowP extends Params,
  Loaded = undefined,
>(declaration: Declaration<I, O, P, RowI, RowP, Loaded>): Omit<NodeDefinition, 'category'> {
  if (!declaration.run && declaration.role !== 'candidate')
    throw new Error(`The node "${declaration.id}" has no run function.`);
  return declaration as unknown as NodeDefinition;
}

/** The declaration without its functions, fit to cross to another thread. */
export function specOf(definition: NodeDefinition): NodeSpec {
  return JSON.parse(
    JSON.stringify(definition, (name, value: unknown) => (name === 'storage' ? undefined : value)),
  ) as NodeSpec;
}
