import * as tf from '@tensorflow/tfjs-core';
import type { Footprint } from '../networks/footprint.ts';
import { valueAndGradient } from '../tensor/with-gradient.ts';
import { FirstOrder, type FirstOrderOptions } from './first-order.ts';
import { Lbfgs, LBFGS_VECTORS } from './lbfgs.ts';
import type { Stepper, StepperState } from './stepper.ts';
import { Vectors } from './vectors.ts';

export const OPTIMIZERS = ['lbfgs', 'adam', 'gradient-descent'] as const;

export interface PixelOptions extends Omit<FirstOrderOptions, 'method'> {
  method: (typeof OPTIMIZERS)[number];
}

export interface PixelRunState {
  stepper: StepperState;
  curve: number[];
}

export function optimizerFootprint(method: PixelOptions['method']): Footprint {
  return { fixed: 0, perPixel: 12 * (method === 'lbfgs' ? LBFGS_VECTORS : 4) };
}

/** Minimises a loss over an image's pixels, within 0..1. Its state is in kernel memory whatever the backend. */
export class PixelRun {
  /** The loss after each evaluation. */
  curve: number[] = [];
  private readonly vectors: Vectors;
  private readonly stepper: Stepper;

  constructor(
    start: Float32Array,
    private readonly shape: tf.Tensor4D['shape'],
    { method, ...options }: PixelOptions,
  ) {
    this.vectors = new Vectors(start.length, { low: 0, high: 1 });
    this.stepper =
      method === 'lbfgs' ? new Lbfgs(this.vectors, start) : new FirstOrder(this.vectors, start, { method, ...options });
  }

  get converged(): boolean {
    return this.stepper.converged;
  }

  best(): tf.Tensor4D {
    return tf.tensor4d(this.stepper.best, this.shape);
  }

  trial(): tf.Tensor4D {
    return tf.tensor4d(this.stepper.trial, this.shape);
  }

  /** One loss-and-gradient pass. Unless the outcome is 'moved', the run is left as it was. */
  async step(lossAt: (pixels: tf.Tensor4D) => tf.Scalar): Promise<'moved' | 'not-finite' | 'no-gradient'> {
    const { stepper } = this;
    const pass = tf.tidy(() => valueAndGradient(lossAt, this.trial()));
    try {
      const [[loss], gradient] = await Promise.all([pass.value.data(), pass.gradient.data()]);
      stepper.gradient.set(gradient);
      const size = this.vectors.rms(stepper.gradient);
      if (!Number.isFinite(loss + size)) return 'not-finite';
      if (size === 0 && loss !== 0 && this.curve.length === 0) return 'no-gradient';
      stepper.advance(loss);
      this.curve.push(stepper.loss);
      return 'moved';
    } finally {
      tf.dispose(pass);
    }
  }

  save(): PixelRunState {
    return { stepper: this.stepper.save(), curve: [...this.curve] };
  }

  restore({ stepper, curve }: PixelRunState): void {
    this.stepper.restore(stepper);
    this.curve = [...curve];
  }

  dispose(): void {
    this.vectors.dispose();
  }
}
