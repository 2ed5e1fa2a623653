// SIMD versions of standard TensorFlow.js ops. Each returns undefined for a case that it leaves to the JavaScript
// kernel.
import * as tf from '@tensorflow/tfjs-core';
import { repeatTo, sumTo } from '../kernels/axes.ts';
import { matMul, transpose } from '../kernels/matrix.ts';
import { kernels } from '../kernels/pool.ts';
import { binary, type BINARY_OPS, combine, copyRows, unary, type UNARY_OPS } from '../kernels/vector.ts';
import type { SimdBackend } from './simd-backend.ts';

interface Attributes {
  transposeA: boolean;
  transposeB: boolean;
  perm: number[];
  axis: number;
  keepDims: boolean;
  reps: number[];
  alpha?: number;
  numOrSizeSplits: number | number[];
  begin: number | number[];
  size: number | number[];
}

type FastOp = (
  backend: SimdBackend,
  inputs: tf.NamedTensorInfoMap & Record<string, tf.TensorInfo>,
  attributes: Attributes,
) => tf.TensorInfo | tf.TensorInfo[] | undefined;

const sizeOf = tf.util.sizeFromShape;

/** Whether broadcasting `shape` to `whole` only repeats it end to end. */
function repeatsInto(shape: number[], whole: number[]): boolean {
  const first = shape.findIndex((side) => side !== 1);
  return first < 0 || tf.util.arraysEqual(shape.slice(first), whole.slice(first - shape.length));
}

function elementwise(op: (typeof BINARY_OPS)[number], onNumbers: (a: number, b: number) => number): FastOp {
  return (backend, { a, b }) => {
    // A loss is mostly arithmetic on scalars, for which a kernel call is all overhead.
    if (a.shape.length + b.shape.length === 0 && !backend.varies(a.dataId) && !backend.varies(b.dataId)) {
      const [left] = backend.data.get(a.dataId).values as Float32Array;
      const [right] = backend.data.get(b.dataId).values as Float32Array;
      return backend.makeTensorInfo([], 'float32', Float32Array.of(onNumbers(left, right)));
    }
    const shape = tf.backend_util.assertAndGetBroadcastShape(a.shape, b.shape);
    return backend.output(shape, (out) =>
      backend.heap.withBlocks((borrow) => {
        const [left, right] = [a, b].map((x) => {
          if (repeatsInto(x.shape, shape)) return { address: backend.addressOf(x), count: sizeOf(x.shape) };
          const address = borrow(sizeOf(shape) * 4);
          repeatTo(
            backend.addressOf(x),
            shape.map((_, axis) => x.shape.at(axis - shape.length) ?? 1),
            address,
            shape,
          );
          return { address, count: sizeOf(shape) };
        });
        binary(op, out, left, right);
      }),
    );
  };
}

function eachValue(op: (typeof UNARY_OPS)[number]): FastOp {
  return (backend, { x }, attributes) =>
    backend.output(x.shape, (out) => unary(op, out, backend.addressOf(x), sizeOf(x.shape), attributes.alpha));
}

const zeros: FastOp = (backend, { x }) =>
  backend.output(x.shape, (out) => copyRows(0, 0, out, 0, 1, 0, sizeOf(x.shape)));

const sum: FastOp = (backend, { x }, { axis, keepDims }) => {
  const axes = tf.util.parseAxisParam(axis, x.shape);
  const reduced = x.shape.map((side, i) => (axes.includes(i) ? 1 : side));
  return backend.output(keepDims ? reduced : x.shape.filter((_, i) => !axes.includes(i)), (out) =>
    sumTo(backend.addressOf(x), x.shape, out, reduced),
  );
};

const broadcast: FastOp = (backend, { x }, { reps }) => {
  if (sizeOf(reps) <= 1 || reps.some((count, axis) => count > 1 && x.shape[axis] > 1)) return undefined;
  const shape = x.shape.map((side, axis) => side * reps[axis]);
  return backend.output(shape, (out) => repeatTo(backend.addressOf(x), x.shape, out, shape));
};

const negate: FastOp = (backend, { x }) =>
  backend.output(x.shape, (out) => combine(out, -1, backend.addressOf(x), 0, backend.addressOf(x), sizeOf(x.shape)));

const batchMatMul: FastOp = (backend, { a, b }, { transposeA, transposeB }) => {
  const batch = a.shape.slice(0, -2);
  const [rows, depth] = transposeA ? a.shape.slice(-2).reverse() : a.shape.slice(-2);
  const [bDepth, columns] = transposeB ? b.shape.slice(-2).reverse() : b.shape.slice(-2);
  if (depth !== bDepth || !tf.util.arraysEqual(batch, b.shape.slice(0, -2))) return undefined;
  const product = { rows, depth, columns, transposeA, transposeB };
  return backend.output([...batch, rows, columns], (out) => {
    for (let i = 0; i < sizeOf(batch); i++) {
      const left = backend.addressOf(a) + i * rows * depth * 4;
      matMul(left, backend.addressOf(b) + i * depth * columns * 4, out + i * rows * columns * 4, product);
    }
  });
};

const transposeMatrices: FastOp = (backend, { x }, { perm }) => {
  const batch = x.shape.slice(0, -2);
  if (!tf.util.arraysEqual(perm, [...batch.keys(), batch.length + 1, batch.length])) return undefined;
  const [rows, columns] = x.shape.slice(-2);
  return backend.output([...batch, columns, rows], (out) => {
    for (let at = 0; at < sizeOf(x.shape) * 4; at += rows * columns * 4) {
      transpose(backend.addressOf(x) + at, out + at, rows, columns);
    }
  });
};

const concat: FastOp = (backend, inputs, attributes) => {
  const parts = Object.values<tf.TensorInfo>(inputs);
  const shapes = parts.map((part) => part.shape);
  const [axis] = tf.util.parseAxisParam(attributes.axis, shapes[0]);
  tf.backend_util.assertParamsConsistent(shapes, axis);
  const shape = tf.backend_util.computeOutShape(shapes, axis);
  return backend.output(shape, (out) => {
    for (const part of parts) {
      const count = sizeOf(part.shape.slice(axis));
      copyRows(backend.addressOf(part), count, out, sizeOf(shape.slice(axis)), sizeOf(shape.slice(0, axis)), count);
      out += count * 4;
    }
  });
};

const stack: FastOp = (backend, inputs, attributes) => {
  const parts = Object.values<tf.TensorInfo>(inputs);
  const axis = attributes.axis < 0 ? attributes.axis + parts[0].shape.length + 1 : attributes.axis;
  if (parts.some(({ shape }) => !tf.util.arraysEqual(shape, parts[0].shape))) return undefined;
  const raised = parts.map(({ dataId, dtype, shape }) => ({ dataId, dtype, shape: shape.toSpliced(axis, 0, 1) }));
  return concat(backend, Object.fromEntries(raised.entries()), { ...attributes, axis });
};

const splitApart: FastOp = (backend, { x }, attributes) => {
  const [axis] = tf.util.parseAxisParam(attributes.axis, x.shape);
  let source = backend.addressOf(x);
  return tf.backend_util.prepareSplitSize(x, attributes.numOrSizeSplits, axis).map((side) => {
    const shape = x.shape.with(axis, side);
    const count = sizeOf(shape.slice(axis));
    return backend.output(shape, (out) => {
      copyRows(source, sizeOf(x.shape.slice(axis)), out, count, sizeOf(shape.slice(0, axis)), count);
      source += count * 4;
    });
  });
};

/** Only of the last axis, as when one map is taken from an image. */
const sliceChannels: FastOp = (backend, { x }, attributes) => {
  const [begin, shape] = tf.slice_util.parseSliceParams(x, attributes.begin, attributes.size);
  const last = shape.length - 1;
  if (last < 1 || sizeOf(shape) === 0 || shape.some((side, axis) => axis < last && side !== x.shape[axis]))
    return undefined;
  tf.slice_util.assertParamsValid(x, begin, shape);
  return backend.output(shape, (out) =>
    copyRows(
      backend.addressOf(x) + 4 * begin[last],
      x.shape[last],
      out,
      shape[last],
      sizeOf(shape.slice(0, last)),
      shape[last],
    ),
  );
};

const FAST_OPS = new Map<string, FastOp>([
  [tf.Add, elementwise('add', (a, b) => a + b)],
  [tf.Sub, elementwise('subtract', (a, b) => a - b)],
  [tf.Multiply, elementwise('multiply', (a, b) => a * b)],
  [tf.RealDiv, elementwise('divide', (a, b) => a / b)],
  [tf.Minimum, elementwise('minimum', Math.min)],
  [tf.Abs, eachValue('abs')],
  [tf.Square, eachValue('square')],
  [tf.Sqrt, eachValue('sqrt')],
  [tf.Relu, eachValue('relu')],
  [tf.Sign, eachValue('sign')],
  [tf.Step, eachValue('step')],
  [tf.Exp, eachValue('exp')],
  [tf.Expm1, eachValue('expm1')],
  [tf.Log, eachValue('log')],
  [tf.Log1p, eachValue('log1p')],
  [tf.Tanh, eachValue('tanh')],
  [tf.ZerosLike, zeros],
  [tf.Sum, sum],
  [tf.Tile, broadcast],
  [tf.Neg, negate],
  [tf.BatchMatMul, batchMatMul],
  [tf.Transpose, transposeMatrices],
  [tf.Concat, concat],
  [tf.Pack, stack],
  [tf.SplitV, splitApart],
  [tf.Slice, sliceChannels],
]);

/** These give a new handle on the same values, or use only the shape. */
const READS_NO_VALUES = new Set<string>([tf.Identity, tf.Reshape, tf.ExpandDims, tf.OnesLike]);

/** Gives `backendName` every kernel of the JavaScript backend, with the SIMD versions in front. */
export function registerStandardOps(backendName: string): void {
  for (const plain of tf.getKernelsForBackend('cpu')) {
    const { kernelName } = plain;
    const fast = FAST_OPS.get(kernelName);
    const kernelFunc: tf.KernelFunc = (call) => {
      const backend = call.backend as SimdBackend;
      const inputs = call.inputs as Record<string, tf.TensorInfo>;
      const suits = fast && Object.values(inputs).every((x) => x.dtype === 'float32' && sizeOf(x.shape) > 0);
      const result = suits ? fast(backend, inputs, (call.attrs ?? {}) as unknown as Attributes) : undefined;
      if (result) return result;
      const { recording } = kernels();
      const keepsValues =
        READS_NO_VALUES.has(kernelName) || (kernelName === tf.Cast && call.attrs?.dtype === 'float32');
      if (recording && !keepsValues && Object.values(call.inputs).some((x) => x && backend.varies(x.dataId)))
        recording.refuse(`${kernelName} ran in JavaScript`);
      return plain.kernelFunc(call);
    };
    tf.registerKernel({ ...plain, backendName, kernelFunc });
  }
}
