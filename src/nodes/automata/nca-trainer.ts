import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, seed, toggle } from '../../graph-runtime/node-api/params.ts';
import { MAX_CELL_SIZE } from '../../ops/automata/decoder.ts';
import { MAX_CHANNELS, MAX_LAYERS, MAX_UNITS } from '../../ops/automata/model.ts';
import type { Training } from '../../ops/automata/training.ts';
import { papers } from '../catalog/papers.ts';
import { solve } from '../solvers/solve.ts';
import { learningRate, schedule, stepCount } from '../solvers/solver-params.ts';
import { frames } from '../wire-types/frames.ts';
import { image } from '../wire-types/image/index.ts';
import { side } from '../wire-types/image/params.ts';
import { objective } from '../wire-types/loss.ts';
import { model } from '../wire-types/model/index.ts';
import { automatonSolver, checkedFootprints } from './automaton-solver.ts';
import { trainingWorkload } from './training-workload.ts';

const updates = { min: 1, max: 1000, slider: [8, 128] } as const;
const decoding = { when: { decoder: ['sine'] }, added: true };

export default defineNode({
  id: 'nca-trainer',
  version: 1,
  title: 'NCA trainer',
  summary: 'Teaches a neural cellular automaton to grow pictures with a low loss.',
  help: 'Each cell holds a few channels, the first three being its colour, and changes them by one small network that sees only its neighbours. A step draws states from a pool, runs them, takes the loss, and sends its gradient back through time. The states go back into the pool, so the rule also learns to keep a texture, not only to grow one. With a decoder, a cell covers several pixels, so the same rule reaches further and shapes larger things. The decoder D reads the state interpolated at a pixel, and optionally the position u of that pixel within its cell.',
  formula: String.raw`\min_\theta\ L(\mathrm{rgb}(s_T)) + \lambda\, \overline{|s_T - \mathrm{clip}(s_T, -1, 1)|}, \quad \mathrm{rgb}(s) = \tfrac12 + \bar s_{1:3} + D(\bar s, u)`,
  source: papers.mordvintsev2021,
  departures:
    'The defaults suit a laptop. The `nca-vgg` preset has the published ones. The decoder follows Pajouheshgar et al. (2025), "Neural Cellular Automata: From Cells to Pixels". Here its output is added to the interpolated colour, and the loss sees the whole picture at one scale, not crops at three.',
  inputs: {
    loss: objective(),
    perception: optional(model('Perception', 'perception')),
    rule: optional(model('Rule', 'rule')),
  },
  params: {
    steps: { ...stepCount('Steps', 'How often the rule is improved.', 2000), main: true },
    size: side('Training size', 'Of the pictures that the loss sees. The trained rule runs at any size.', 48, 512),
    channels: integer({
      label: 'Channels',
      help: 'What a cell holds: three colours, and hidden channels to signal with.',
      default: 12,
      min: 3,
      max: MAX_CHANNELS,
    }),
    layers: integer({ label: 'Layers', help: "Of a cell's network.", default: 2, min: 2, max: MAX_LAYERS }),
    units: integer({
      label: 'Units',
      help: 'In each hidden layer. More can learn more, and take longer.',
      default: 96,
      min: 4,
      max: MAX_UNITS,
    }),
    decoder: choice({
      label: 'Decoder',
      help: 'Without one, a cell is a pixel. A small sine network, trained with the rule, draws several pixels from each cell.',
      options: { none: 'None', sine: 'Sine network' },
      default: 'none',
      added: true,
    }),
    cellSize: integer({
      label: 'Cell size',
      help: 'The pixels along a side of a cell. Larger cells are faster and reach further, and lose fine detail.',
      default: 2,
      min: 1,
      max: MAX_CELL_SIZE,
      unit: 'px',
      ...decoding,
    }),
    decoderUnits: integer({
      label: 'Decoder units',
      help: "In each of the decoder's two hidden layers.",
      default: 32,
      min: 4,
      max: 128,
      ...decoding,
    }),
    decoderPosition: toggle({
      label: 'Position in cell',
      help: 'Tells the decoder where a pixel lies within its cell, as in the paper. It can then draw finer detail, but with the built-in network it draws a grid of dots.',
      default: false,
      ...decoding,
    }),
    pool: integer({
      label: 'Pool',
      help: 'The states that are kept between steps. In a smaller pool they grow older.',
      default: 64,
      min: 1,
      max: 1024,
      logarithmic: true,
    }),
    batch: integer({ label: 'Batch', help: 'The states drawn in each step.', default: 2, min: 1, max: 16 }),
    fewestUpdates: integer({ label: 'Fewest updates', help: 'The shortest rollout.', default: 24, ...updates }),
    mostUpdates: integer({ label: 'Most updates', help: 'The longest rollout.', default: 48, ...updates }),
    reseed: integer({
      label: 'Reseed every',
      help: 'Once in so many steps a drawn state starts afresh, so that growing is not forgotten.',
      default: 8,
      min: 1,
      max: 1000,
      slider: [1, 32],
    }),
    overflow: number({
      label: 'Overflow',
      help: 'The weight of a penalty on channels outside ±1, which keeps long runs stable.',
      default: 10,
      min: 0,
      max: 1e9,
      slider: [0, 100],
    }),
    discard: number({
      label: 'Discard above',
      help: 'A state with a value beyond ± this leaves the pool, before it can grow without bound. When the automaton is played, the cells around such a value are seeded afresh, and heal. 0 keeps every state.',
      default: 0,
      min: 0,
      max: 1000,
      slider: [0, 10],
      added: true,
    }),
    learningRate: learningRate("Adam's step size.", 0.002, [0.0001, 0.02]),
    ...schedule('cosine', 2000),
    seed: seed(),
  },
  outputs: {
    pool: image('Pool'),
    model: model('Model', 'automaton'),
    sample: image('Sample'),
    timeline: frames('Timeline'),
  },
  role: 'solver',
  lengthParam: 'steps',
  candidatePort: 'sample',
  run(inputs, params, context, task) {
    const cellSize = params.decoder === 'none' ? 1 : params.cellSize;
    const settings = { ...params, cellSize, size: Math.ceil(params.size / cellSize) * cellSize };
    const { steps, size } = settings;
    if (size !== params.size) context.note(`Trained at ${size} px, a whole number of cells.`);
    const start = (saved?: Training): ReturnType<typeof automatonSolver> => automatonSolver(inputs, settings, saved);
    const workload = (): ReturnType<typeof trainingWorkload> =>
      trainingWorkload(inputs, settings, checkedFootprints(inputs, settings));
    const advice = 'Lower the learning rate, raise Overflow, or set Discard above.';
    return solve(
      { loss: inputs.loss, steps, size: { width: size, height: size }, advice, workload, start },
      context,
      task,
    );
  },
});
