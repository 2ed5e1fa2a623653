// The test files that `npm test` leaves to `npm run test:all`. Any other file is in the quick suite.

export const BROWSER = ['test/browser/**/*.test.ts'];

/** These need more than Node, or too much of the quick suite's two minutes. */
export const SLOW = [
  'test/project/install.test.ts',
  'test/nodes/texture.test.ts',
  'test/nodes/blockwise.test.ts',
  'test/runtime/estimates.test.ts',
  'test/nodes/portilla-simoncelli-loss.test.ts',
  'test/nodes/high-resolution.test.ts',
  'test/nodes/texture-mending.test.ts',
  'test/cli/presets.test.ts',
  'test/ops/parametric.test.ts',
  'test/nodes/photo-analysis.test.ts',
  'test/nodes/copying.test.ts',
  'test/cli/interruption.test.ts',
  'test/cli/mending.test.ts',
  'test/cli/sharing.test.ts',
  'test/cli/results.test.ts',
  'test/nodes/automata.test.ts',
  'test/cli/texture.test.ts',
  'test/nodes/study.test.ts',
  'test/cli/queue.test.ts',
  'test/cli/queue-faults.test.ts',
  'test/cli/weights.test.ts',
  'test/cli/batch-weights.test.ts',
  'test/cli/own-files.test.ts',
  'test/ops/reference.test.ts',
  'test/nodes/balance.test.ts',
  'test/ui/inspection.test.ts',
  'test/cli/collection.test.ts',
  'test/nodes/copy-steps.test.ts',
  'test/nodes/correspondence.test.ts',
  'test/runtime/replay.test.ts',
  'test/nodes/projections.test.ts',
  'test/ops/pixel-engine.test.ts',
  'test/nodes/parts.test.ts',
  'test/ops/lay-patches.test.ts',
  'test/nodes/material-downloads.test.ts',
  'test/nodes/material-source.test.ts',
  'test/nodes/material-synthesis.test.ts',
  'test/nodes/material-loss.test.ts',
  'test/cli/materials.test.ts',
];

/** These count the kernels' memory or start their threads, so they need a process of their own. They are slow too. */
export const ALONE = ['test/ops/threads.test.ts', 'test/runtime/incremental.test.ts'];
