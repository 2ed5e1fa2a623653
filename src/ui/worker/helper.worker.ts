import { type Invitation, joinPool } from '../../ops/kernels/job-board.ts';

self.onmessage = ({ data }: MessageEvent<Invitation>): void => {
  joinPool(data, () => self.postMessage('ready')).catch(reportError);
};
