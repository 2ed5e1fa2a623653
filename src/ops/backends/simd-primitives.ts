import * as tf from '@tensorflow/tfjs-core';
import { convolve, packedFilterBytes, packFilters } from '../kernels/convolution.ts';
import { fft2 } from '../kernels/fft.ts';
import { gram, gramGradient } from '../kernels/matrix.ts';
import { kernels, split } from '../kernels/pool.ts';
import { resampleArray } from '../kernels/resample.ts';
import { combine, dot } from '../kernels/vector.ts';
import { packedWaveletFilters } from '../networks/wavelet-filters.ts';
import { paddedIndices, paddingsOf, padTaps, type Taps } from '../tensor/taps.ts';
import { portablePrimitives } from './portable-primitives.ts';
import type { Primitives } from './primitives.ts';
import type { SimdBackend } from './simd-backend.ts';

function backend(): SimdBackend {
  return tf.backend() as SimdBackend;
}

function at(x: tf.Tensor): number {
  return backend().addressOf(x);
}

/** A new tensor, written by `fill`, which may borrow blocks of kernel memory meanwhile. */
function output<T extends tf.Tensor>(
  shape: number[],
  fill: (out: number, borrow: (bytes: number) => number) => void,
): T {
  const info = backend().output(shape, (out) => kernels().heap.withBlocks((borrow) => fill(out, borrow)));
  return tf.engine().makeTensorFromTensorInfo(info) as T;
}

function packed(filters: tf.Tensor4D, forGradient: boolean): { filters: number; inputs: number; outputs: number } {
  const [outputs, inputs] = filters.shape;
  const shape = forGradient ? { inputs: outputs, outputs: inputs } : { inputs, outputs };
  const name = forGradient ? 'backward' : 'forward';
  const fill = (target: number): void => packFilters(at(filters), target, shape, forGradient);
  return { ...shape, filters: backend().attached(filters.dataId, name, packedFilterBytes(shape), fill) };
}

let waveletTables: { filters: number; toAxes: number; toRgb: number } | undefined;

function waveletAddresses(): NonNullable<typeof waveletTables> {
  if (waveletTables) return waveletTables;
  const { heap } = kernels();
  const [filters, toAxes, toRgb] = packedWaveletFilters().map((values) => {
    const block = heap.floats(heap.allocate(values.length * 4), values.length);
    block.set(values);
    return block.byteOffset;
  });
  return (waveletTables = { filters, toAxes, toRgb });
}

function resample(x: tf.Tensor4D, rows: Taps, columns: Taps): tf.Tensor4D {
  const [batch, , width, channels] = x.shape;
  const work = split(batch * rows.outputs, 4096 / (Math.max(width, columns.outputs) * Math.max(8, channels)));
  return output([batch, rows.outputs, columns.outputs, channels], (out) =>
    resampleArray(at(x), out, x.shape, rows, columns, work),
  );
}

export const simdPrimitives: Primitives = {
  resample,

  convolve(x, layer, edges) {
    const [batch, height, width] = x.shape;
    const [down, across] = paddingsOf(edges);
    const rows = paddedIndices(height, 1, down);
    const columns = paddedIndices(width, 1, across);
    const job = {
      ...packed(layer.filters, false),
      input: at(x),
      bias: at(layer.bias),
      batch,
      height,
      width,
      rows,
      columns,
    };
    return output([batch, height, width, job.outputs], (out) => convolve({ ...job, output: out }));
  },

  convolveGradient(dy, y, filters, edges) {
    const [batch, height, width] = dy.shape;
    // Zero and wrap padding are their own adjoints. A mirror needs the gradient of the padded map, folded back in.
    const [down, across] = paddingsOf(edges);
    const folds = down === 'mirror' || across === 'mirror';
    const [rows, columns] = [height, width].map((side) =>
      folds ? paddedIndices(side, 2, 'zero') : paddedIndices(side, 1, down),
    );
    const job = { ...packed(filters, true), input: at(dy), gate: at(y), batch, height, width, rows, columns };
    const shape = [batch, rows.length - 2, columns.length - 2, job.outputs];
    const dx = output<tf.Tensor4D>(shape, (out) => convolve({ ...job, output: out }));
    return folds ? resample(dx, padTaps(height, 1, down).adjoint, padTaps(width, 1, across).adjoint) : dx;
  },

  maxPool(x) {
    const [batch, height, width, channels] = x.shape;
    if (channels % 4) return portablePrimitives.maxPool(x);
    return output([batch, height >> 1, width >> 1, channels], (out) =>
      kernels().run('maxPool', { tasks: batch * (height >> 1) }, at(x), out, height, width, channels),
    );
  },

  maxPoolGradient(dy, x) {
    const [batch, height, width, channels] = x.shape;
    if (channels % 4) return portablePrimitives.maxPoolGradient(dy, x);
    return output(x.shape, (out) =>
      kernels().run('maxPoolGradient', { tasks: batch * (height >> 1) }, at(x), at(dy), out, height, width, channels),
    );
  },

  wavelets(padded) {
    const batch = padded.shape[0];
    const height = padded.shape[1] - 6;
    const width = padded.shape[2] - 6;
    const { filters, toAxes } = waveletAddresses();
    return output([batch, height, width, 60], (out, borrow) => {
      const colours = borrow((padded.size / 3) * 16);
      kernels().run('waveletColours', { tasks: batch * (height + 6) }, at(padded), colours, toAxes, width + 6);
      kernels().run('waveletFilter', { tasks: batch * height }, colours, filters, out, height, width);
    });
  },

  waveletsGradient(dy, y) {
    const [batch, height, width] = y.shape;
    const { filters, toRgb } = waveletAddresses();
    return output([batch, height + 6, width + 6, 3], (out, borrow) => {
      const signed = borrow(batch * (height + 12) * (width + 12) * 128);
      kernels().run('waveletReluBackward', { tasks: batch * (height + 12) }, at(dy), at(y), signed, height, width);
      kernels().run(
        'waveletFilterBackward',
        { tasks: batch * (height + 6) },
        signed,
        filters,
        toRgb,
        out,
        height,
        width,
      );
    });
  },

  gram(x) {
    const [batch, height, width, channels] = x.shape;
    const positions = height * width;
    return output([batch, channels, channels], (out) => {
      for (let i = 0; i < batch; i++) {
        gram(at(x) + i * positions * channels * 4, out + i * channels * channels * 4, positions, channels);
      }
    });
  },

  gramGradient(dy, x, offset) {
    const [batch, height, width, channels] = x.shape;
    const positions = height * width;
    return output(x.shape, (out) => {
      for (let i = 0; i < batch; i++) {
        const start = i * positions * channels * 4;
        gramGradient(
          at(dy) + i * channels * channels * 4,
          at(x) + start,
          out + start,
          positions,
          channels,
          offset && at(offset) + i * channels * 4,
        );
      }
    });
  },

  inKernelMemory: (inputs, shape, fill) => output(shape, (out) => fill(out, inputs.map(at))),

  dot: (x, y) => tf.scalar(dot(at(x), at(y), x.size)),

  fft2(complex, inverse) {
    const shape = complex.shape.with(0, complex.shape[0] / 2);
    return output(complex.shape, (re) => {
      const im = re + complex.size * 2;
      combine(re, 1, at(complex), 0, at(complex), complex.size);
      if (inverse) fft2(im, re, shape);
      else fft2(re, im, shape);
    });
  },
};
