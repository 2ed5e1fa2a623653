import * as tf from '@tensorflow/tfjs-core';
import { InputError } from '../errors.ts';
import { sumOfSquares } from '../tensor/products.ts';
import type { Features, Loss } from '../values.ts';

export const SCALINGS = ['relative', 'paper'] as const;
export type Scaling = (typeof SCALINGS)[number];

/** Keeps a relative loss finite on a flat exemplar. */
const FLOOR = 1e-10;

/** 1 / Σ target²: the factor that makes a squared error relative. */
export function relativeFactor(target: tf.Tensor): tf.Scalar {
  return tf.div(1, tf.add(sumOfSquares(target), FLOOR));
}

/** Turns a sum over a batch into its mean. */
export function perImage(sum: tf.Scalar, { shape: [batch] }: tf.Tensor): tf.Scalar {
  return batch === 1 ? sum : tf.div(sum, batch);
}

export function totalOf({ terms }: Loss): tf.Scalar {
  return terms.length > 0 ? terms.map(({ value }) => value).reduce((sum, value) => tf.add(sum, value)) : tf.scalar(0);
}

export function weighted({ terms }: Loss, weight: number): Loss {
  if (weight === 1) return { terms };
  return { terms: terms.map(({ name, value }) => ({ name, value: tf.mul(value, weight) })) };
}

export function requireSameLayers(candidate: Features, exemplar: Features): void {
  const [ours, theirs] = [candidate, exemplar].map(
    ({ source, layers }) => `${layers.map(({ name }) => name).join(', ')} of ${source}`,
  );
  if (ours !== theirs)
    throw new InputError(`The candidate has ${ours}, but the exemplar has ${theirs}. Choose the same layers on both.`);
}
