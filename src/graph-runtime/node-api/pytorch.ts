// What a node's PyTorch form is given. A form writes the node as one Python expression.
import type { Host } from './host.ts';
import type { ParamValue } from './params.ts';

/** An array of the layout [1, height, width, channels]. */
export interface PictureData {
  shape: readonly number[];
  data: Float32Array;
}

/** Every string that it takes or gives is Python, unless it says otherwise. User text must go through `literal` or `comment`. */
export interface PytorchWriter<Row = unknown, InputName = string> {
  /** As in `run`, with each input as an expression. */
  rows: Row[];
  /** The solver's step. Outside a solver it is 0. */
  readonly step: string;
  /** The candidate's pixels, the tensor that the gradient is taken of. It is undefined for a node that does not vary. */
  candidate: string | undefined;
  /** The scale at which the solver is working. It is undefined where that is always 1. */
  zoom: string | undefined;
  /** Whether the exemplar's side is worked out again at each step, from its Random triplet nodes on. */
  redraws: boolean;
  host: Host;
  /** Whether an input depends on the candidate. */
  varies(input: InputName): boolean;
  /** An input's wire type and value, before its port adapts it. */
  wire(input: InputName): { type: string; value: string } | undefined;
  /** The parameters of the nearest node of a type that feeds an input. */
  upstream(input: InputName, type: string): Record<string, ParamValue> | undefined;
  literal(value: ParamValue): string;
  /** Any text as comment lines. */
  comment(text: string): string;
  /** An identifier like `hint`, which is any text, that nothing else in the file has. */
  name(hint: string): string;
  /**
   * A call with expressions, where `undefined` is None, and then plain values as keywords in snake case. A parameter that
   * the script takes as a flag, such as the seed, becomes that variable.
   */
  call(callee: string, args: (string | undefined)[], keywords?: Record<string, ParamValue | undefined>): string;
  /**
   * Adds top-level functions and classes to the file, once however many nodes add them, and gives the name of the last.
   * Common indentation is removed. They may use the helpers in `nodes/pytorch/library`.
   */
  define(source: string): string;
  /** Evaluates an expression of inputs that do not vary in the constructor. Its tensors follow `.to(device)`. */
  once(expression: string): string;
  /** An optional picture that the script takes as a flag, as an `Image` or None. Without the flag it is `stored`. */
  picture(hint: string, stored?: PictureData): string;
  /** Tells the user, in plain text, where the export differs from Texloom. */
  depart(text: string): void;
}
