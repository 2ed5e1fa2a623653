import { type HelperInit, joinPool } from '../../ops/kernels/task-queue.ts';

self.onmessage = ({ data }: MessageEvent<HelperInit>): void => {
  joinPool(data, () => self.postMessage('ready')).catch(reportError);
};
