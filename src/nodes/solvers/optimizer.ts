import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { autoNumber, choice, integer, number, text } from '../../graph-runtime/node-api/params.ts';
import { formatBytes } from '../../ops/errors.ts';
import { mapNames } from '../../ops/image/channels.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { frames } from '../wire-types/frames.ts';
import { colourFor, image, multichannel } from '../wire-types/image/index.ts';
import { tile } from '../wire-types/image/params.ts';
import { objective } from '../wire-types/loss.ts';
import { DEFAULT_BUDGET } from './blockwise/memory-plan.ts';
import { areShares } from './level-steps.ts';
import { pixelSolver, type PixelState } from './pixel-solver.ts';
import { pixelWorkload, withStepOverhead } from './pixel-workload.ts';
import { withTripletsRedrawn } from './redrawn-loss.ts';
import { FRAME_SIDE } from './run-history.ts';
import { solve } from './solve.ts';
import { learningRate, schedule, stepCount } from './solver-params.ts';

const firstOrder = { method: ['adam', 'gradient-descent'] };

export default defineNode({
  id: 'optimizer',
  version: 1,
  title: 'Optimizer',
  summary: 'Changes the pixels of a starting picture until the loss is low.',
  help: `The result has the size of the start, and its pixels stay within 0 to 1. Where Hold is bright, they stay as in the start. A run that was stopped, or given more steps, goes on from where it was. A picture that is too large for its loss is taken in blocks, with the same gradient. Timeline has some of the pictures on the way, at up to ${FRAME_SIDE} px.`,
  formula: String.raw`\min_{0 \le x \le 1} L(x)`,
  inputs: { start: multichannel('Start'), loss: objective(), hold: optional(image('Hold')) },
  params: {
    method: choice({
      label: 'Method',
      help: 'L-BFGS learns the curvature and needs the fewest steps. Adam gives each pixel its own step size. Gradient descent is the plain method.',
      options: { lbfgs: 'L-BFGS', adam: 'Adam', 'gradient-descent': 'Gradient descent' },
      default: 'lbfgs',
      main: true,
    }),
    steps: {
      ...stepCount('Steps', 'How often the loss and its gradient are evaluated, on all levels together.', 200),
      main: true,
    },
    learningRate: {
      ...learningRate('About how far a pixel moves in the first step.', 0.02, [0.001, 0.2]),
      when: firstOrder,
    },
    ...schedule('constant', 200, firstOrder),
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
      when: { levelSteps: [''] },
    }),
    coarseSteps: {
      ...stepCount('Coarse steps', 'The steps spent on each level before the full size.', 50),
      when: { levels: [2, 3, 4, 5, 6], levelSteps: [''] },
    },
    levelSteps: text({
      label: 'Steps per level',
      help: 'In place of Levels: the steps of each level from the coarsest to the full size, such as 200 60 30. The last level goes on until Steps are used up, and levels after it with 0 are skipped. Shares such as 70% 20% 10% divide Steps, and then a run with more steps starts again.',
      default: '',
      maxLength: 100,
      added: true,
    }),
    carry: choice({
      label: 'Next level',
      help: "What a finer level starts from: the last level's picture, enlarged, or the start at the finer size plus the enlarged change. The second keeps the start's fine detail.",
      options: { picture: 'Enlarged picture', change: 'Start and change' },
      default: 'picture',
      added: true,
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
    channels: choice({
      label: 'Channels',
      help: "Which of the start's maps are optimized. With All the candidate is a whole material, and a loss reaches its other maps through Random triplet or Pick map. The result's normals have unit length.",
      options: { colour: 'Colour', all: 'All' },
      default: 'colour',
      added: true,
    }),
    memory: autoNumber({
      label: 'Memory',
      help: `The run keeps within about this much, by working in blocks and shortening the history of L-BFGS. Automatic takes the picture whole if WebAssembly has room for that, and otherwise keeps within ${formatBytes(DEFAULT_BUDGET)}.`,
      min: 0.01,
      max: 4,
      unit: 'GB',
      slider: [0.25, 3],
      added: true,
    }),
  },
  outputs: { image: image(), timeline: frames('Timeline') },
  role: 'solver',
  lengthParam: 'steps',
  startPort: 'start',
  rescales: true,
  extensible: ({ levelSteps }) => !areShares(levelSteps),
  run(wired, settings, context, task) {
    const isMaterial = settings.channels === 'all' && mapNames(wired.start).length > 1;
    const inputs = {
      start: isMaterial ? wired.start : colourFor('Start', wired.start, (text) => context.note(text)),
      loss: withTripletsRedrawn(wired.loss),
      hold: wired.hold,
    };
    const start = (saved?: PixelState): ReturnType<typeof pixelSolver> =>
      pixelSolver(inputs, settings, saved, context).then(withStepOverhead);
    const workload = (): ReturnType<typeof pixelWorkload> => pixelWorkload(inputs, settings);
    const advice = 'Lower the weights, or use relative scaling.';
    return solve(
      { loss: inputs.loss, steps: settings.steps, size: sizeOfImage(inputs.start), advice, workload, start },
      context,
      task,
    ).finally(() => inputs.loss.dispose());
  },
});
