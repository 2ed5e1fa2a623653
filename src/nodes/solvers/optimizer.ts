import { defineNode } from '../../graph-runtime/define.ts';
import { choice, integer, number } from '../../graph-runtime/params.ts';
import { requireRoom } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import { totalOf } from '../../ops/losses/common.ts';
import { optimizerFootprint, PixelRun, type PixelRunState } from '../../ops/optimizers/pixel-run.ts';
import type { Image } from '../../ops/values.ts';
import { tile } from '../support/params.ts';
import { image, objective } from '../support/ports.ts';

const firstOrder = { method: ['adam', 'gradient-descent'] };

const STALLS = {
  'not-finite': 'The loss or its gradient is not a finite number. Lower the weights, or use relative scaling.',
  'no-gradient':
    'The gradient is zero at the start, so nothing can change. A flat picture has no features: start from noise.',
};

export default defineNode({
  id: 'optimizer',
  version: 1,
  title: 'Optimizer',
  summary: 'Changes the pixels of a starting picture until the loss is low.',
  help: 'The result has the size of the start, and its pixels stay within 0 to 1. A run that was stopped, or given more steps, goes on from where it was.',
  formula: String.raw`\min_{0 \le x \le 1} L(x)`,
  inputs: { start: image('Start'), loss: objective() },
  params: {
    method: choice({
      label: 'Method',
      help: 'L-BFGS learns the curvature and needs the fewest steps. Adam gives each pixel its own step size. Gradient descent is the plain method.',
      options: { lbfgs: 'L-BFGS', adam: 'Adam', 'gradient-descent': 'Gradient descent' },
      default: 'lbfgs',
      main: true,
    }),
    steps: integer({
      label: 'Steps',
      help: 'How often the loss and its gradient are evaluated.',
      default: 200,
      min: 1,
      max: 100_000,
      slider: [10, 2000],
      logarithmic: true,
      main: true,
    }),
    learningRate: number({
      label: 'Learning rate',
      help: 'About how far a pixel moves in the first step.',
      default: 0.02,
      min: 1e-6,
      max: 1,
      slider: [0.001, 0.2],
      logarithmic: true,
      when: firstOrder,
    }),
    clip: number({
      label: 'Gradient clip',
      help: 'Holds each entry of the gradient within ± this. 0 turns it off.',
      default: 0,
      min: 0,
      max: 1e30,
      slider: [0, 2],
      when: firstOrder,
    }),
    tile: tile(),
  },
  outputs: { image: image() },
  role: 'solver',
  lengthParam: 'steps',
  async run({ start, loss }, { steps, tile: tiles, ...options }, context, task) {
    const { shape } = start.pixels;
    requireRoom([...loss.footprints, optimizerFootprint(options.method)], shape[1], shape[2]);
    const run = new PixelRun(await start.pixels.data<'float32'>(), shape, options);
    try {
      const saved = await task.resume<PixelRunState>(steps);
      if (saved) run.restore(saved);
      if (saved) context.note(`Continued from step ${run.curve.length}.`);
      const candidate = (): Image => ({ pixels: run.best(), tiles });
      for (let done = run.curve.length; ; done++) {
        const last = done === steps || run.converged;
        const preview = (): { image: Image } => ({ image: candidate() });
        await task.tick({
          done,
          total: steps,
          last,
          curve: run.curve,
          candidate,
          preview,
          checkpoint: () => run.save(),
        });
        if (last) break;
        const outcome = await run.step((pixels) => totalOf(loss.evaluate({ pixels, tiles }, done)));
        if (outcome === 'not-finite') await loss.blameNonFinite({ pixels: run.trial(), tiles }, done);
        if (outcome !== 'moved') throw new InputError(STALLS[outcome]);
      }
      const { curve } = run;
      if (run.converged) context.note(`Stopped after ${curve.length} steps: the loss cannot go lower from here.`);
      task.report({ evaluations: curve.length, loss: curve[curve.length - 1], curve });
      return { image: candidate() };
    } finally {
      run.dispose();
    }
  },
});
