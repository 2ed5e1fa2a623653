import * as tf from '@tensorflow/tfjs-core';
import { loadKernels, type StartHelper } from '../kernels/pool.ts';
import { SimdBackend } from './simd-backend.ts';
import { registerStandardOps } from './simd-standard-ops.ts';

export const SIMD_BACKEND = 'simd';

/** Makes the WebAssembly backend the active one, on `threads` threads. Returns the name to show. */
export async function startBackend(threads = 1, startHelper?: StartHelper): Promise<string> {
  const pool = await loadKernels();
  if (startHelper) await pool.growTo(threads, startHelper);
  if (!tf.findBackendFactory(SIMD_BACKEND)) {
    registerStandardOps(SIMD_BACKEND);
    tf.registerBackend(SIMD_BACKEND, () => new SimdBackend(pool.heap));
  }
  await tf.setBackend(SIMD_BACKEND);
  return `WebAssembly, ${pool.threads} ${pool.threads === 1 ? 'thread' : 'threads'}`;
}
