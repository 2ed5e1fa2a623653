import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { loadKernels, type StartHelper } from '../ops/kernels/pool.ts';

/** Starts helpers from `script`, the built helper.ts. They do not keep the process alive. */
export function nodeHelpers(script: URL): StartHelper {
  return async (invitation) => {
    const worker = new Worker(script, { workerData: invitation, execArgv: [] });
    await once(worker, 'message');
    worker.unref();
  };
}

const HELPER = 'helper.js';

/** `beside` is the address of a built script. */
export async function startThreads(threads: number | undefined, beside: string): Promise<void> {
  await (await loadKernels()).growTo(threads ?? availableParallelism(), nodeHelpers(new URL(HELPER, beside)));
}
