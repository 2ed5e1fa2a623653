import { nodeHelpers } from '../../src/cli/threads.ts';
import { startBackend } from '../../src/ops/backends/start.ts';

export function startThreads(threads) {
  return startBackend(threads, nodeHelpers(new URL('../../dist/cli/helper.js', import.meta.url)));
}
