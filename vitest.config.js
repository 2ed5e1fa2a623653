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
        ? -1
        : ['browser', 'slow', 'alone', 'quick'].indexOf(project.name);
    const usesCli = ({ moduleId }) => Number(/test\/cli\/[^/]+$/.test(moduleId));
    return files.toSorted((a, b) => rank(a) - rank(b) || usesCli(b) - usesCli(a));
  }
}

/** Loading TensorFlow.js and the nodes anew for each file would take a minute in all. */
const project = (name, options) => ({ extends: true, test: { name, isolate: false, ...options } });

export default defineConfig({
  test: {
    projects: [
      project('quick', {
        include: ['test/**/*.test.ts'],
        exclude: [...BROWSER, ...SLOW, ...ALONE, PYTORCH.file, PYTORCH.parts],
      }),
      project('slow', { include: [...SLOW, PYTORCH.file] }),
      project('alone', { include: ALONE, isolate: true }),
      project('browser', { include: BROWSER }),
    ],
    sequence: { sequencer: LongestFirst },
    // Browser and queue tests spend part of their time waiting, so two cores have room for four.
    maxWorkers: 4,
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
