// What a solver is given for a deferred wire.
import type { ParamValue } from './params.ts';
import type { NodeSpec } from './spec.ts';

type Values = Record<string, unknown>;

export type Params = Record<string, ParamValue>;

/** By node id: the parameters to run it with, given those that the document has for the step. */
export type ParamOverrides = ReadonlyMap<string, (params: Params) => Params>;

/** Memory at the peak of one loss-and-gradient pass, in bytes. */
export interface Footprint {
  fixed: number;
  perPixel: number;
}

/** How far a node's output reaches into its input, in positions of the input. */
export interface Locality {
  /** An output position depends on nothing further than this from the positions that it covers. */
  margin: number;
  /** The input positions per side of the coarsest output position, a power of two. */
  stride: number;
}

export interface ObjectiveWire {
  node: ObjectiveNode;
  port: string;
}

/** One node of an objective, for a solver that evaluates it in its own order. */
export interface ObjectiveNode {
  id: string;
  spec: NodeSpec;
  wires: ReadonlyMap<string, ObjectiveWire>;
  /** The inputs that no node of the objective makes: pictures, networks and numbers. */
  constants: Values;
  footprint: Footprint | undefined;
  /** Undefined if the node needs the whole picture. */
  locality(zoom: number): Locality | undefined;
  note(text: string): void;
  /** Nothing is kept between calls, so `context.once` computes each time. */
  run(inputs: Values, step: number, zoom: number): Values;
}

/** The part of the graph between Candidate and a solver, as a function. */
export interface Objective<Candidate, Result> {
  /** Runs each node once. Call it inside a tensor scope. `step` lets a random loss redraw, reproducibly. */
  evaluate(candidate: Candidate, step: number): Result;
  /** Throws an error on the first node whose output is not finite for this candidate, if there is one. */
  assertFinite(candidate: Candidate, step: number): Promise<void>;
  /** The memory that its nodes expect to need for one gradient. */
  readonly footprints: Footprint[];
  /** The steps at which the document changes a parameter of one of its nodes. */
  readonly changes: number[];
  /**
   * Steps with the same segment run the same ops on the same constants. It is undefined if a node reads `context.step`,
   * and before the segment's first evaluation.
   */
  segmentAt(step: number): number | undefined;
  /**
   * From now on, works at `zoom` times the size: `shrink` is given each constant that goes in, and what is derived
   * from those is worked out again. The solver must declare `rescales`.
   */
  rescale(zoom: number, shrink: (value: unknown) => unknown): void;
  /** Its nodes from the pictures on, the exemplar's side included, each after its inputs. The solver must declare `rescales`. */
  graph(): { nodes: ObjectiveNode[]; result: ObjectiveWire };
  /** The values on some of its wires, as an objective of their own. The caller disposes of it. */
  part(wires: ObjectiveWire[]): Objective<Candidate, unknown[]>;
  /** A node's parameters at a step, as the document has them. Undefined unless the node depends on the candidate. */
  paramsOf(id: string, step: number): Params | undefined;
  /** From now on it, its parts and its graph run with these, in place of any earlier ones. Constants are not affected. */
  override(overrides: ParamOverrides): void;
  /** Frees the constants that it has worked out. */
  dispose(): void;
}
