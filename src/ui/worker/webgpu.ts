import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import * as tf from '@tensorflow/tfjs-core';
import { type Gpu, type GpuFailure, isSoftware, LOST, OUT_OF_MEMORY, switchTo } from './gpu.ts';

type OnFailure = (failure: GpuFailure) => void;

const ERROR_FILTERS: GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

const NEEDS_SYNC_READ: GpuFailure = {
  cause: 'cannot run this graph: one of its nodes, such as Patch loss, works on the CPU in the middle of a step',
  documentOnly: true,
};

function failureOf(error: GPUError): GpuFailure {
  if (error instanceof GPUOutOfMemoryError) return OUT_OF_MEMORY;
  return { cause: `reported an error (${error.message.split('\n')[0].replace(/\.$/, '')})` };
}

/**
 * TensorFlow.js reads a buffer synchronously by drawing it on a canvas, to which privacy browsers add noise. After
 * this, `readSync` returns only values that are already in main memory.
 */
function forbidSyncReads(backend: WebGPUBackend, onFailure: OnFailure): void {
  const readSync = backend.readSync.bind(backend);
  backend.readSync = (dataId): tf.backend_util.BackendValues => {
    const { values, dtype } = backend.tensorMap.get(dataId);
    // The parts of a complex tensor come through here in turn.
    if ((values as typeof values | null) || dtype === 'complex64') return readSync(dataId);
    onFailure(NEEDS_SYNC_READ);
    throw new Error('A WebGPU tensor cannot be read synchronously.');
  };
}

/**
 * A command that fails throws nothing and leaves zeros in its output. So error scopes are always open. Returns a
 * function that reports what they hold and opens new ones.
 */
function watchErrors(backend: WebGPUBackend, onFailure: OnFailure): () => Promise<void> {
  const { device } = backend;
  const openScopes = (): void => ERROR_FILTERS.forEach((filter) => device.pushErrorScope(filter));
  let collected: Promise<void> = Promise.resolve();
  device.addEventListener('uncapturederror', (event) => onFailure(failureOf(event.error)));
  void device.lost.then(() => onFailure(LOST));
  openScopes();
  return () => {
    // Recorded commands are validated when they are submitted.
    backend.ensureCommandEncoderReady();
    backend.endComputePassEncoder();
    backend.submitQueue();
    // The innermost scope comes first: a failed allocation also causes validation errors.
    const scopes = Promise.all(ERROR_FILTERS.map(() => device.popErrorScope()));
    openScopes();
    // An earlier call may have taken the error that concerns this caller.
    collected = Promise.all([scopes, collected]).then(
      ([errors]) => errors.forEach((error) => error && onFailure(failureOf(error))),
      () => onFailure(LOST),
    );
    return collected;
  };
}

export async function findWebGpu(): Promise<Gpu | undefined> {
  const adapter =
    'gpu' in navigator ? await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' }) : null;
  if (!adapter) return undefined;
  const { info } = adapter as unknown as { info?: Record<string, string | boolean> };
  let collect: (() => Promise<void>) | undefined;
  let device: GPUDevice | undefined;
  return {
    software:
      info?.isFallbackAdapter === true || isSoftware([info?.vendor, info?.architecture, info?.description].join()),
    collectErrors: async () => collect?.(),
    async finish() {
      await Promise.allSettled([device?.queue.onSubmittedWorkDone()]);
      await new Promise((resolve) => setTimeout(resolve));
    },
    async activate(onFailure) {
      await import('@tensorflow/tfjs-backend-webgpu');
      await switchTo('webgpu');
      const backend = tf.backend() as WebGPUBackend;
      ({ device } = backend);
      forbidSyncReads(backend, onFailure);
      collect = watchErrors(backend, onFailure);
    },
  };
}
