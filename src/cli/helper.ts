import { parentPort, workerData } from 'node:worker_threads';
import { type Invitation, joinPool } from '../ops/kernels/job-board.ts';

await joinPool(workerData as Invitation, () => parentPort?.postMessage('ready'));
