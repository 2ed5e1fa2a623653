import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { ALONE, BROWSER, SLOW } from './scripts/suites.js';

/** One file of the slow suite imports these, so that they share one Python process. */
const PYTORCH = { file: 'test/pytorch.test.ts', parts: 'test/pytorch/**' };

/** The long files go first, so that the run does not end with one of them alone. */
class LongestFirst extends BaseSequencer {
  sort(files) {
    const rank = ({ moduleId, project }) =>
      /(browser\/(gpu-gradients|presets)|install|test\/pytorch)\.test\.ts$/.test(moduleId)
        ? -2
        : /test\/browser\//.test(moduleId)
          ? -1
          : ['slow', 'alone', 'quick'].indexOf(project.name);
    const usesCli = ({ moduleId }) => Number(/test\/cli\/[^/]+$/.test(moduleId));
    return files.toSorted((a, b) => rank(a) - rank(b) || usesCli(b) - usesCli(a));
  }
}

/** Loading TensorFlow.js and the nodes takes seconds. It is done once for each worker and project, so projects are few. */
const project = (name, options) => ({ extends: true, test: { name, isolate: false, ...options } });

export default defineConfig({
  test: {
    projects: [
      project('quick', {
        include: ['test/**/*.test.ts'],
        exclude: [...BROWSER, ...SLOW, ...ALONE, PYTORCH.file, PYTORCH.parts],
      }),
      project('slow', { include: [...BROWSER, ...SLOW, PYTORCH.file] }),
      project('alone', { include: ALONE, isolate: true }),
    ],
    sequence: { sequencer: LongestFirst },
    // Browser and queue tests spend part of their time waiting, so two cores have room for three.
    maxWorkers: Math.max(3, Math.min(4, availableParallelism() - 1)),
    testTimeout: 240_000,
    hookTimeout: 60_000,
    // TensorFlow.js ships its gradients only as modules that need a bundler.
    deps: {
      optimizer: {
        ssr: {
          enabled: true,
          include: [
            '@tensorflow/tfjs-core',
            '@tensorflow/tfjs-core/dist/register_all_gradients.js',
            '@tensorflow/tfjs-backend-cpu',
          ],
        },
      },
    },
  },
  ssr: { resolve: { mainFields: ['module', 'main'] } },
});
