import type * as tf from '@tensorflow/tfjs-core';
import type { Random } from '../../random.ts';
import type { Tiling } from '../../values.ts';
import type { Shape } from '../shapes.ts';
import type { Arguments, FunctionName } from '../signatures.ts';

/** A value on one layer. */
export interface Maps {
  map: tf.Tensor4D;
  /** A real value has none. */
  imaginary?: tf.Tensor4D;
}

/** An operand that only lends its shape has no maps. */
export interface Operand extends Maps {
  shape: Shape;
  tiles: Tiling;
}

export interface Call extends Arguments<Operand> {
  random: () => Random;
}

/** A function on one layer. Its operands have passed its signature's checks. */
export interface Implementation {
  apply(call: Call): Maps;
  /**
   * The same in PyTorch, on [N, C, H, W]: a parameter list, a colon and a body. Axes arrive as `dim`, and a parameter
   * `tiles` gets the first operand's tiling.
   */
  python: string;
}

export type Implementations = Partial<Record<FunctionName, Implementation>>;

/** The gradient of a root or a logarithm has no bound at zero. */
export const TINY = 1e-12;

/** A function whose result is real. */
export function real(python: string, compute: (x: tf.Tensor4D, call: Call) => tf.Tensor4D): Implementation {
  return { python, apply: (call) => ({ map: compute(call.maps[0].map, call) }) };
}

/** A function that acts on the real and on the imaginary part alike. */
export function onBothParts(python: string, compute: (x: tf.Tensor4D, call: Call) => tf.Tensor4D): Implementation {
  const apply = (call: Call): Maps => {
    const [{ map, imaginary }] = call.maps;
    return { map: compute(map, call), imaginary: imaginary && compute(imaginary, call) };
  };
  return { python, apply };
}
