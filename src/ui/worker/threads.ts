import type { StartHelper } from '../../ops/kernels/pool.ts';

export const startHelper: StartHelper = (invitation) =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./helper.worker.ts', import.meta.url), { type: 'module', name: 'helper' });
    worker.onmessage = (): void => resolve();
    worker.onerror = (event): void => reject(new Error(`A helper thread did not start. ${event.message || ''}`));
    worker.postMessage(invitation);
  });
