import * as tf from '@tensorflow/tfjs-core';
import { detached } from '../../ops/backends/simd-backend.ts';

/** Why the work has to move to the CPU. */
export interface GpuFailure {
  /** Follows the backend's name, as in "lost its device". */
  cause: string;
  /** The GPU is sound, but cannot run the open document. */
  documentOnly?: boolean;
}

export interface Gpu {
  /** TensorFlow.js's name for the backend. */
  id: string;
  /** What the browser says of the hardware, which may be nothing. */
  description: string;
  /** It is emulated on the CPU, and slower than WebAssembly. */
  software: boolean;
  /** Loads the backend and makes it the active one. */
  activate(onFailure: (failure: GpuFailure) => void): Promise<void>;
  /** Resolves once `onFailure` has been called for any error in the work submitted so far. */
  collectErrors(): Promise<void>;
  /** Resolves when the device has run that work, or has reported its loss. */
  finish?(): Promise<void>;
  /** For a GPU that cannot be read synchronously: calls `then` once all its tensors are in main memory too. */
  download?(then: () => void): Promise<void>;
  /** Destroys most of the buffers that no tensor uses. */
  freeBuffers?(): void;
}

export const LOST: GpuFailure = { cause: 'lost its device' };
export const OUT_OF_MEMORY: GpuFailure = { cause: 'ran out of memory' };

export async function switchTo(name: string): Promise<void> {
  if (!(await tf.setBackend(name))) throw new Error('it did not start');
  // A GPU backend keeps a new tensor's array until it is uploaded. A view of kernel memory may be freed before that.
  const backend = tf.backend();
  const write = backend.write.bind(backend);
  backend.write = (values, shape, dtype): object => write(detached(values), shape, dtype);
}
