import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These count the kernels' memory or start their threads, so they need a process of their own. */
const ALONE = ['test/ops/threads.test.ts', 'test/runtime/incremental.test.ts'];

/** The long files go first, so that the run does not end with one of them alone. */
class LongestFirst extends BaseSequencer {
  sort(files) {
    const rank = ({ moduleId }) =>
      [/presets|gpu|install/, /browser|cli/, /./].findIndex((name) => name.test(moduleId.split('/test/').at(-1)));
    return files.toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    projects: [
      // Loading TensorFlow.js and the nodes anew for each file would take a minute in all.
      { extends: true, test: { name: 'together', include: ['test/**/*.test.ts'], exclude: ALONE, isolate: false } },
      { extends: true, test: { name: 'alone', include: ALONE } },
    ],
    sequence: { sequencer: LongestFirst },
    // Browser tests spend part of their time waiting, so two cores have room for three.
    maxWorkers: Math.max(3, Math.min(4, availableParallelism() - 1)),
    testTimeout: 120_000,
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
