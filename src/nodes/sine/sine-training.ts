import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { readOnce } from '../../ops/image/tensors.ts';
import { atStep } from '../../ops/sine/network.ts';
import { descend, generationPeriod, pointsOf } from '../../ops/sine/seed-training.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import { papers } from '../catalog/papers.ts';
import { learningRate } from '../solvers/solver-params.ts';
import { image } from '../wire-types/image/index.ts';
import { model } from '../wire-types/model/index.ts';

const MAX_STEPS = 2000;

export default defineNode({
  id: 'sine-training',
  version: 1,
  title: 'Sine training',
  summary: 'Trains a sine network on seed points, which gives a gallery: one texture for each step.',
  help: 'The network cannot fit the points, and is not meant to. Its numbers jump about, and after each step they are another texture, until their movement dies down at the end of the generation period. Click a texture in the viewer to pick it.',
  formula: String.raw`w \leftarrow w - \eta\, \nabla_w \tfrac12 \sum_k (z_k - y_k)^2`,
  source: papers.wu2000,
  departures:
    'The generation period is taken to end where the movement over ten steps stays below a quarter of its peak.',
  inputs: { model: model('Network', 'sine'), points: image('Points') },
  params: {
    steps: integer({ label: 'Steps', help: 'The textures in the gallery.', default: 96, min: 1, max: MAX_STEPS }),
    learningRate: learningRate('Higher rates jump further, and for longer.', 0.015, [0.001, 0.05]),
    pick: integer({
      label: 'Pick',
      help: 'The step whose texture goes on.',
      default: 1,
      min: 0,
      max: MAX_STEPS,
      slider: [0, 96],
      picks: 'gallery',
      main: true,
    }),
  },
  outputs: { model: model('Network', 'sine') },
  async run({ model, points: picture }, { steps, learningRate, pick }, context, task) {
    const { data, shape } = await readOnce(() => asGrey(picture.pixels));
    const points = pointsOf(data, shape[2]);
    if (points.length === 0) throw new InputError('There are no seed points: the picture is all mid-grey. Place some.');
    let { numbers } = model;
    const all = new Float32Array((steps + 1) * numbers.length);
    const errors: number[] = [];
    const movements: number[] = [];
    all.set(numbers);
    for (let step = 1; step <= steps; step++) {
      await task.tick({ done: step - 1, total: steps });
      const next = descend({ ...model, numbers }, points, learningRate);
      all.set((numbers = next.numbers), step * numbers.length);
      errors.push(next.error);
      movements.push(next.movement);
    }
    if (!numbers.every(Number.isFinite))
      throw new InputError('The numbers grew without bound. Lower the learning rate.');
    const terms = [
      { name: 'error', values: errors },
      { name: 'movement', values: movements },
    ];
    task.report({ evaluations: steps, loss: errors[steps - 1], curve: errors, terms });
    const gallery = { numbers: all, steps, period: generationPeriod(movements), picked: Math.min(pick, steps) };
    if (pick > steps) context.note(`There is no step ${pick}, so this is the last, ${steps}.`);
    context.note(
      `${points.length} points. The generation period ${gallery.period ? `ends at step ${gallery.period}` : 'has not ended'}.`,
    );
    return { model: { ...atStep({ ...model, gallery }, gallery.picked), gallery } };
  },
});
