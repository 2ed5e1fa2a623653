// Functions over named axes.
import * as tf from '@tensorflow/tfjs-core';
import { meanAlong, sumAlong } from '../../tensor/basics.ts';
import { meanOverPositions, sumOverPositions } from '../../tensor/position-sums.ts';
import { detach, withGradient } from '../../tensor/with-gradient.ts';
import { AXES, type Axis, POSITIONS } from '../shapes.ts';
import { squareRoot } from './arithmetic.ts';
import { type Implementations, onBothParts, type Operand, real } from './implementation.ts';

type Map4 = tf.Tensor4D;
type Axes = readonly Axis[];

function dimensionsOf(axes: Axes): number[] {
  return axes.map((axis) => AXES.indexOf(axis) + 1);
}

function coversPositions(axes: Axes): boolean {
  return POSITIONS.every((axis) => axes.includes(axis));
}

function sum(x: Map4, axes: Axes): Map4 {
  const along = (part: Map4): Map4 => sumAlong(part, dimensionsOf(axes));
  return coversPositions(axes) ? sumOverPositions([x], along) : along(x);
}

function mean(x: Map4, axes: Axes): Map4 {
  const along = (part: Map4): Map4 => meanAlong(part, dimensionsOf(axes));
  return coversPositions(axes) ? meanOverPositions(x, along) : along(x);
}

function centre(x: Map4, axes: Axes): Map4 {
  return tf.sub(x, mean(x, axes));
}

function variance(x: Map4, axes: Axes): Map4 {
  return mean(tf.square(centre(x, axes)), axes);
}

function norm(x: Map4, axes: Axes): Map4 {
  return squareRoot(sum(tf.square(x), axes));
}

/** Halves an axis until one value is left. Unlike tf.min, these ops have SIMD kernels, so a step can be replayed. */
function leastAlong(x: Map4, dimension: number): Map4 {
  const length = x.shape[dimension];
  if (length === 1) return x;
  const half = length >> 1;
  const [first, second, ...odd] = tf.split<Map4>(x, length % 2 ? [half, half, 1] : [half, half], dimension);
  return leastAlong(tf.concat([tf.minimum<Map4>(first, second), ...odd], dimension), dimension);
}

/** Equal values share the gradient. */
function least(x: Map4, axes: Axes): Map4 {
  const dimensions = dimensionsOf(axes);
  return withGradient<Map4, Map4>(
    x,
    (input) => tf.clone(dimensions.reduce(leastAlong, input)),
    (dy, input, y) => {
      const isLeast = tf.sub(1, tf.step(tf.sub(input, y)));
      return tf.mul(isLeast, tf.div(dy, tf.sum(isLeast, dimensions, true)));
    },
  );
}

function greatest(x: Map4, axes: Axes): Map4 {
  return tf.neg(least(tf.neg(x), axes));
}

export const REDUCTIONS = {
  sum: onBothParts('(x, dim): return x.sum(dim, keepdim=True)', (x, { axes }) => sum(x, axes)),
  mean: onBothParts('(x, dim): return x.mean(dim, keepdim=True)', (x, { axes }) => mean(x, axes)),
  var: real('(x, dim): return x.var(dim, unbiased=False, keepdim=True)', (x, { axes }) => variance(x, axes)),
  std: real('(x, dim): return (x.var(dim, unbiased=False, keepdim=True) + 1e-12).sqrt()', (x, { axes }) =>
    squareRoot(variance(x, axes)),
  ),
  norm: real('(x, dim): return (x.square().sum(dim, keepdim=True) + 1e-12).sqrt()', (x, { axes }) => norm(x, axes)),
  min: real('(x, dim): return x.amin(dim, keepdim=True)', (x, { axes }) => least(x, axes)),
  max: real('(x, dim): return x.amax(dim, keepdim=True)', (x, { axes }) => greatest(x, axes)),
  centre: real('(x, dim): return x - x.mean(dim, keepdim=True)', (x, { axes }) => centre(x, axes)),
  standardize: real(
    '(x, dim): return (x - x.mean(dim, keepdim=True)) / (x.var(dim, unbiased=False, keepdim=True) + 1e-5).sqrt()',
    (x, { axes }) => {
      const centred = centre(x, axes);
      return tf.div(centred, tf.sqrt(tf.add(mean(tf.square(centred), axes), 1e-5)));
    },
  ),
  normalize: real('(x, dim): return x / (x.square().sum(dim, keepdim=True) + 1e-12).sqrt()', (x, { axes }) =>
    tf.div(x, norm(x, axes)),
  ),
  softmax: real('(x, dim): return (x - x.logsumexp(dim, keepdim=True)).exp()', (x, { axes }) => {
    const weights = tf.exp(tf.sub<Map4>(x, greatest(detach(x), axes)));
    return tf.div(weights, sum(weights, axes));
  }),
  cosine: real(
    `(x, y, dim):
    x, y = (z / (z.square().sum(dim, keepdim=True) + 1e-12).sqrt() for z in torch.broadcast_tensors(x, y))
    return (x * y).sum(dim, keepdim=True)`,
    (_, { maps: [x, y], axes }) => {
      // An operand that is repeated along one of the axes is longer for it.
      const lengthOf = (one: Operand, other: Operand): Map4 => {
        const repeated = axes.some((axis) => one.shape[axis] < other.shape[axis]);
        return norm(repeated ? tf.add(one.map, tf.zerosLike(other.map)) : one.map, axes);
      };
      return tf.div(tf.div(sum(tf.mul(x.map, y.map), axes), lengthOf(x, y)), lengthOf(y, x));
    },
  ),
} satisfies Implementations;
