// The package's types for nodes on tensors. They refer to no other file, since the build appends them to api.d.ts.

/** 32-bit floats. Maps are [batch, height, width, channels]. It is valid only during the call of `run` that got or made it. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly dtype: string;
}

export type Operand = Tensor | number;

/** Whether opposite edges continue each other: all, none, or only left and right (x) or top and bottom (y). */
export type Tiling = boolean | 'x' | 'y';

export interface TensorImage {
  /** Grey or RGB, in 0..1. */
  readonly pixels: Tensor;
  readonly tiles: Tiling;
}

export interface TensorFeatures {
  /** Maps by name. A picture is the one layer `pixels`. */
  readonly layers: Readonly<Record<string, Tensor>>;
  readonly tiles: Tiling;
  /** The pyramid or the statistic that the maps are, if any. Hand it on if they still are that. */
  readonly kind?: string;
}

type Unary = (x: Tensor) => Tensor;
/** It broadcasts as NumPy does. */
type Binary = (a: Operand, b: Operand) => Tensor;
/** Over the given axes, which keep a length of 1; or without any, over all, to a scalar. */
type Reduction = (x: Tensor, axes?: readonly number[]) => Tensor;

/** All have gradients. Nothing needs disposing. */
export interface Ops
  extends
    Record<'neg' | 'abs' | 'square' | 'sqrt' | 'exp' | 'log' | 'sin' | 'cos' | 'tanh' | 'sigmoid' | 'relu', Unary>,
    Record<'add' | 'sub' | 'mul' | 'div' | 'minimum' | 'maximum', Binary>,
    Record<'sum' | 'mean' | 'min' | 'max', Reduction> {
  tensor(values: ArrayLike<number>, shape?: readonly number[]): Tensor;
  pow(x: Tensor, exponent: number): Tensor;
  clamp(x: Tensor, low: number, high: number): Tensor;
  /** One side may be -1. */
  reshape(x: Tensor, shape: readonly number[]): Tensor;
  transpose(x: Tensor, order: readonly number[]): Tensor;
  concat(parts: readonly Tensor[], axis: number): Tensor;
  /** From `start` up to, but not including, `end`. */
  slice(x: Tensor, axis: number, start: number, end: number): Tensor;
  matMul(a: Tensor, b: Tensor): Tensor;
  /** The same values, held constant. */
  detach(x: Tensor): Tensor;
  /** [batch, channels, channels]: the mean product of every two channels of a map. */
  gram(map: Tensor): Tensor;
  /** A Gaussian blur. It wraps along the axes that tile, and mirrors the others. */
  blur(map: Tensor, deviation: number, tiles: Tiling): Tensor;
  /** Moves a map down and to the right, around its edges. */
  roll(map: Tensor, down: number, right: number): Tensor;
  /** The squared magnitude of each channel's DFT over the map's area, with frequency 0 in the middle. */
  powerSpectrum(map: Tensor): Tensor;
  /** Gives each channel of `map` the histogram of that of `like`, which is of one picture. It is held constant. */
  matchHistograms(map: Tensor, like: Tensor): Tensor;
}

/** What `run` gets for an input of each type. A `features` input also takes a picture, and a loss arrives as its sum. */
export interface InputValues {
  image: TensorImage;
  features: TensorFeatures;
  loss: Tensor;
  number: number;
}

/** What `run` gives for an output of each type. A loss is one number, or several named terms, averaged over the batch. */
export interface OutputValues {
  image: TensorImage;
  features: TensorFeatures;
  loss: Tensor | Readonly<Record<string, Tensor>>;
}

export type OutputType = keyof OutputValues;
export type NodeInputs = Readonly<Record<string, keyof InputValues>>;

export type NodeParam =
  | { readonly default: number; readonly min: number; readonly max: number; readonly integer?: boolean }
  | { readonly default: string; readonly options: readonly string[] }
  | { readonly default: boolean };
export type NodeParams = Readonly<Record<string, NodeParam>>;

type ValueOfParam<Param> = Param extends { options: readonly (infer Option)[] }
  ? Option
  : Param extends { default: number }
    ? number
    : boolean;

export interface NodeContext {
  readonly ops: Ops;
  /** The solver's step, or 0. `run` must depend on nothing else that changes, since a solver replays recorded steps. */
  readonly step: number;
  /** The scale at which a coarse-to-fine solver is working. Sizes in pixels are to be multiplied by it. */
  readonly zoom: number;
  /** Computes plain data with tensors from inputs that do not depend on the candidate. A solver does it once, not each step. */
  readonly once: <T>(compute: () => T) => T;
}

export interface TensorNode<Inputs extends NodeInputs, Output extends OutputType, Params extends NodeParams> {
  /** The type that graphs know it by. */
  id: string;
  /** Raise it when the same inputs would give another result, since results are cached. */
  version: number;
  /** Names its term in a Combine. By default it is the id. */
  title?: string;
  /** These two, the second in TeX, become comments in a PyTorch export. */
  summary?: string;
  formula?: string;
  inputs: Inputs;
  params?: Params;
  /** The type of its output, and that port's name. */
  output: Output;
  /** The batch may be above 1, as it is for the NCA trainer. */
  run(
    inputs: { [Name in keyof Inputs]: InputValues[Inputs[Name]] },
    params: { [Name in keyof Params]: ValueOfParam<Params[Name]> },
    context: NodeContext,
  ): OutputValues[Output];
  /**
   * Python whose last function does what `run` does, on [batch, channels, height, width] tensors. It is called with the
   * inputs and then the parameters, in the order of their declaration, and with `step` and `zoom` if it names them.
   */
  pytorch?: string;
}
