import type { StartHelper } from '../../ops/kernels/pool.ts';
import { LOAD_FAILURE } from '../shell/load-failure.ts';

export const startHelper: StartHelper = (invitation) =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./helper.worker.ts', import.meta.url), { type: 'module', name: 'helper' });
    worker.onmessage = (): void => resolve();
    // The event has no message if the script could not be fetched.
    worker.onerror = (event): void =>
      reject(new Error(`A helper thread did not start. ${event.message || LOAD_FAILURE}`));
    worker.postMessage(invitation);
  });
