import type { GpuBackend } from '../../ops/gpu/backend.ts';
import { type Gpu, type GpuFailure, LOST, OUT_OF_MEMORY, switchTo } from './gpu.ts';
import { isSoftware } from './software-renderer.ts';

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
 * A command that fails throws nothing and leaves its output as it was. So error scopes are always open. Returns a
 * function that reports what they hold and opens new ones.
 */
function watchErrors(backend: GpuBackend, onFailure: OnFailure): () => Promise<void> {
  const { device } = backend;
  const openScopes = (): void => ERROR_FILTERS.forEach((filter) => device.pushErrorScope(filter));
  let collected: Promise<void> = Promise.resolve();
  device.addEventListener('uncapturederror', (event) => onFailure(failureOf(event.error)));
  void device.lost.then(() => onFailure(LOST));
  openScopes();
  return () => {
    // Recorded commands are validated when they are submitted.
    backend.commands.submit();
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
  let backend: GpuBackend | undefined;
  const description = [info?.vendor, info?.architecture, info?.description].filter(Boolean).join(' ');
  return {
    id: 'webgpu',
    description,
    software: info?.isFallbackAdapter === true || isSoftware(description),
    collectErrors: async () => collect?.(),
    async finish() {
      await Promise.allSettled([backend?.queue.onSubmittedWorkDone()]);
      await new Promise((resolve) => setTimeout(resolve));
    },
    download: async (then) => backend?.download(then),
    freeBuffers: () => backend?.commands.trim(),
    async activate(onFailure) {
      const { registerGpuBackend } = await import('../../ops/gpu/register.ts');
      backend = await registerGpuBackend(adapter, info as GPUAdapterInfo | undefined);
      await switchTo('webgpu');
      backend.onSyncRead = (): void => onFailure(NEEDS_SYNC_READ);
      collect = watchErrors(backend, onFailure);
    },
  };
}
