import { parentPort, workerData } from 'node:worker_threads';
import { type HelperInit, joinPool } from '../ops/kernels/task-queue.ts';

await joinPool(workerData as HelperInit, () => parentPort?.postMessage('ready'));
