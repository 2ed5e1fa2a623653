import * as tf from '@tensorflow/tfjs-core';
import type { Footprint } from '../networks/footprint.ts';
import type { Loss } from '../values.ts';
import { FirstOrder, type FirstOrderOptions } from './first-order.ts';
import { Lbfgs, LBFGS_VECTORS } from './lbfgs.ts';
import { measure, read } from './measured.ts';
import type { Optimizer } from './stepper.ts';
import { Vectors } from './vectors.ts';

export interface PixelOptions extends Omit<FirstOrderOptions, 'method'> {
  method: 'lbfgs' | FirstOrderOptions['method'];
}

export interface PixelStart {
  shape: tf.Tensor4D['shape'];
  values: Float32Array;
  /** 1 for each value that may change, 0 for each that is held. */
  free?: Float32Array;
}

export interface Pass {
  /** The loss of the best point so far. */
  loss: number;
  /** The terms of this evaluation; absent for a line-search trial that was rejected. */
  terms?: { name: string; value: number }[];
  /** The gradient was zero although the loss was not. */
  flat: boolean;
  random: boolean;
}

export function optimizerFootprint(method: PixelOptions['method']): Footprint {
  return { fixed: 0, perPixel: 12 * (method === 'lbfgs' ? LBFGS_VECTORS : 4) };
}

/** Minimises a loss over an image's pixels, within 0..1. Its state is in kernel memory whatever the backend. */
export class PixelRun {
  readonly stepper: Optimizer;
  private readonly shape: tf.Tensor4D['shape'];
  private readonly vectors: Vectors;
  private readonly free: Float32Array | undefined;

  constructor({ shape, values, free }: PixelStart, { method, ...options }: PixelOptions) {
    this.shape = shape;
    this.vectors = new Vectors(values.length, { low: 0, high: 1 });
    this.free = free && this.vectors.create(free);
    this.stepper =
      method === 'lbfgs'
        ? new Lbfgs(this.vectors, values)
        : new FirstOrder(this.vectors, values, { method, ...options });
  }

  best(): tf.Tensor4D {
    return tf.tensor4d(this.stepper.best, this.shape);
  }

  trial(): tf.Tensor4D {
    return tf.tensor4d(this.stepper.trial, this.shape);
  }

  /** One evaluation and optimizer step. Returns undefined, and takes no step, if the loss or gradient is not finite. */
  async step(lossAt: (pixels: tf.Tensor4D) => Loss, rateFactor: number): Promise<Pass | undefined> {
    const { stepper, vectors, free } = this;
    const pixels = this.trial();
    const measured = measure(lossAt, pixels);
    try {
      const [{ loss, terms }, gradient] = await Promise.all([read(measured), measured.gradient.data()]);
      stepper.gradient.set(gradient);
      const size = vectors.rms(stepper.gradient);
      if (!Number.isFinite(loss + size)) return undefined;
      if (free) vectors.multiply(stepper.gradient, free);
      stepper.advance(loss, rateFactor);
      return {
        loss: stepper.loss,
        terms: stepper.loss === loss ? terms : undefined,
        flat: size === 0 && loss !== 0,
        random: measured.random,
      };
    } finally {
      tf.dispose([pixels, measured.gradient, measured.values]);
    }
  }

  dispose(): void {
    this.vectors.dispose();
  }
}
