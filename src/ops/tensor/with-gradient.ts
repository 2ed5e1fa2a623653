import * as tf from '@tensorflow/tfjs-core';

/**
 * Joins a computation and its gradient into one op on TensorFlow.js's tape. Any other tensor that `backward` reads goes
 * through `constants`: one that it merely closes over may be freed by then.
 */
export function withGradient<X extends tf.Tensor, Y extends tf.Tensor>(
  x: X,
  forward: (x: X) => Y,
  backward: (dy: Y, x: X, y: Y, constants: tf.Tensor[]) => X,
  constants: tf.Tensor[] = [],
): Y {
  return tf.customGrad<Y>((input, save) => {
    const value = forward(input as X);
    (save as tf.GradSaveFunc)([input as X, value, ...constants]);
    return {
      value,
      gradFunc: (dy, saved) => tf.tidy(() => backward(dy, saved[0] as X, saved[1] as Y, saved.slice(2))),
    };
  })(x);
}

/** The same for a linear map, whose gradient needs neither input nor output, so neither is kept in memory. */
export function linear<X extends tf.Tensor, Y extends tf.Tensor>(x: X, forward: (x: X) => Y, adjoint: (dy: Y) => X): Y {
  return tf.customGrad<Y>((input) => ({ value: forward(input as X), gradFunc: (dy) => tf.tidy(() => adjoint(dy)) }))(x);
}

/** Like tf.valueAndGrad, but it leaks nothing when `f` throws, and an `f` that ignores x has a zero gradient. */
export function valueAndGradient<X extends tf.Tensor>(f: (x: X) => tf.Scalar, x: X): { value: tf.Scalar; gradient: X } {
  const failures: unknown[] = [];
  const guarded = (): tf.Scalar => {
    try {
      return f(x);
    } catch (error) {
      failures.push(error);
      return tf.scalar(0);
    }
  };
  const { value, grads } = tf.engine().gradients(guarded, [x], undefined, true);
  if (failures.length === 0) return { value, gradient: (grads.at(0) as X | undefined) ?? tf.zerosLike(x) };
  value.dispose();
  throw failures[0];
}

/** For a loss whose gradient is computed together with its value. */
export function withKnownGradient<X extends tf.Tensor>(
  x: X,
  compute: (x: X) => { value: tf.Scalar; gradient: X },
): tf.Scalar {
  return tf.customGrad<tf.Scalar>((input, save) => {
    const { value, gradient } = compute(input as X);
    (save as tf.GradSaveFunc)([gradient]);
    return { value, gradFunc: (dy, saved) => tf.mul(saved[0], dy) };
  })(x);
}

/** The same data under a handle that the tape has never seen, so no gradient flows back through it, or is computed. */
export function detach<X extends tf.Tensor>({ dataId, shape, dtype }: X): X {
  tf.backend().incRef(dataId);
  return tf.engine().makeTensorFromTensorInfo({ dataId, shape, dtype }) as X;
}
