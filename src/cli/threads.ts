import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { StartHelper } from '../ops/kernels/pool.ts';

/** Starts helpers from `script`, the built helper.ts. They do not keep the process alive. */
export function nodeHelpers(script: URL): StartHelper {
  return async (invitation) => {
    const worker = new Worker(script, { workerData: invitation, execArgv: [] });
    await once(worker, 'message');
    worker.unref();
  };
}
