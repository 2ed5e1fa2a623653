import { defineNode } from '../../graph-runtime/define.ts';
import { choice, integer, number } from '../../graph-runtime/params.ts';
import { requireRoom } from '../../ops/backends/memory.ts';
import { FRAME_SIDE } from '../../ops/optimizers/log-book.ts';
import { optimizerFootprint } from '../../ops/optimizers/pixel-run.ts';
import { optimize } from '../support/optimize.ts';
import { tile } from '../support/params.ts';
import { frames, image, objective, optional } from '../support/ports.ts';

const firstOrder = { method: ['adam', 'gradient-descent'] };

const count = { min: 1, max: 100_000, slider: [10, 2000], logarithmic: true } as const;

export default defineNode({
  id: 'optimizer',
  version: 1,
  title: 'Optimizer',
  summary: 'Changes the pixels of a starting picture until the loss is low.',
  help: `The result has the size of the start, and its pixels stay within 0 to 1. Where Hold is bright, they stay as in the start. A run that was stopped, or given more steps, goes on from where it was. Timeline has some of the pictures on the way, at up to ${FRAME_SIDE} px.`,
  formula: String.raw`\min_{0 \le x \le 1} L(x)`,
  inputs: { start: image('Start'), loss: objective(), hold: optional(image('Hold')) },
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
      help: 'How often the loss and its gradient are evaluated, on all levels together.',
      default: 200,
      ...count,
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
    schedule: choice({
      label: 'Schedule',
      help: 'How the learning rate falls: smoothly to a fiftieth, steadily to a tenth, or to 0.3 times at half and three quarters of the way.',
      options: { constant: 'Constant', cosine: 'Cosine', exponential: 'Exponential', stairs: 'Stairs' },
      default: 'constant',
      when: firstOrder,
    }),
    scheduleSteps: integer({
      label: 'Falls over',
      help: 'The steps that the schedule takes; then the rate stays low. It is apart from Steps, so that a run can be lengthened.',
      default: 200,
      ...count,
      when: { ...firstOrder, schedule: ['cosine', 'exponential', 'stairs'] },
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
    levels: integer({
      label: 'Levels',
      help: 'Coarse to fine: each level more begins at half the size again, with the exemplar shrunk alike. It lays out large shapes first, and saves time on large pictures.',
      default: 1,
      min: 1,
      max: 6,
    }),
    coarseSteps: integer({
      label: 'Coarse steps',
      help: 'The steps spent on each level before the full size.',
      default: 50,
      ...count,
      when: { levels: [2, 3, 4, 5, 6] },
    }),
    plateau: number({
      label: 'Plateau',
      help: 'Stops early once the loss gains less than this many per cent within Patience steps. 0 turns it off.',
      default: 0,
      min: 0,
      max: 100,
      unit: '%',
      slider: [0, 10],
    }),
    patience: integer({
      label: 'Patience',
      help: 'The steps over which a plateau is judged.',
      default: 20,
      min: 1,
      max: 10_000,
      slider: [5, 200],
      logarithmic: true,
    }),
    tile: tile(),
  },
  outputs: { image: image(), timeline: frames('Timeline') },
  role: 'solver',
  lengthParam: 'steps',
  startPort: 'start',
  rescales: ({ levels }) => levels > 1,
  run(inputs, settings, context, task) {
    const { shape } = inputs.start.pixels;
    requireRoom([...inputs.loss.footprints, optimizerFootprint(settings.method)], shape[1], shape[2]);
    return optimize(inputs, settings, context, task);
  },
});
