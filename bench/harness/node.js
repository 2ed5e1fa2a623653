// One measurement in a process of its own, so that its peak memory is its own.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
import { fileReader } from '../../src/cli/file-host.ts';
import { nodeHelpers } from '../../src/cli/threads.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { measure, weightsHost } from './workloads.js';

const job = JSON.parse(process.argv[2]);
const require = createRequire(import.meta.url);
// The stock backend's loader expects CommonJS.
Object.assign(globalThis, { require, __dirname: '.', __filename: '' });
setWasmPaths(`${dirname(require.resolve('@tensorflow/tfjs-backend-wasm'))}/`);
const helper = 'helper.js';
await startBackend(job.threads, nodeHelpers(new URL(helper, import.meta.url)));
const result = await measure(await weightsHost(fileReader(job.weights)), job);
console.log(JSON.stringify({ ...result, processBytes: process.resourceUsage().maxRSS * 1024 }));
