import * as tf from '@tensorflow/tfjs-core';
import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import { copyOf, emptyLogBook, type LogBook, logFrame, logPass } from '../../ops/optimizers/log-book.ts';
import { measure, read } from '../../ops/optimizers/measured.ts';
import { adamStep, lengthOf, type Moments, restingMoments } from '../../ops/optimizers/parameter-adam.ts';
import { learningRateFactor } from '../../ops/optimizers/schedules.ts';
import { drawRows, gradientOfDrawing, type SineNetwork } from '../../ops/sine/network.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import type { Frames, Image } from '../../ops/values.ts';
import { learningRate, schedule, stepCount } from '../solvers/solver-params.ts';
import { frames } from '../wire-types/frames.ts';
import { image } from '../wire-types/image/index.ts';
import { side } from '../wire-types/image/params.ts';
import { objective } from '../wire-types/loss.ts';
import { model } from '../wire-types/model/index.ts';

interface Checkpoint {
  numbers: Float32Array;
  moments: Moments;
  book: LogBook;
}

export default defineNode({
  id: 'sine-fit',
  version: 1,
  title: 'Sine fit',
  summary: 'Trains a sine network on any loss, in place of seed points.',
  help: "The candidate is the network's grey picture. To fit a colour photo, put a Colour ramp between Candidate and the loss. A few numbers can follow only a regular texture; give the network more units for more.",
  formula: String.raw`\min_w L(z_w)`,
  inputs: { model: model('Network', 'sine'), loss: objective() },
  params: {
    steps: { ...stepCount('Steps', 'How often the numbers are improved.', 300), main: true },
    size: side('Training size', 'Of the picture that the loss sees.', 64, 512),
    learningRate: learningRate("Adam's step size.", 0.02, [0.001, 0.2]),
    ...schedule('cosine', 300),
  },
  outputs: { image: image(), model: model('Network', 'sine'), timeline: frames('Timeline') },
  role: 'solver',
  lengthParam: 'steps',
  async run({ model: { hidden, activation, ...start }, loss }, { steps, size, ...settings }, context, task) {
    assertFitsInMemory(loss.footprints, size, size);
    const saved = await task.resume<Checkpoint>(steps);
    const book = saved ? copyOf(saved.book) : emptyLogBook({ width: size, height: size });
    let { numbers, moments } = saved ?? { numbers: start.numbers, moments: restingMoments([start.numbers]) };
    if (saved) context.note(`Continued from step ${book.curve.length}.`);
    const network = (): SineNetwork => ({ kind: 'sine', hidden, activation, numbers });
    const grey = (): tf.Tensor4D => tf.tensor4d(drawRows(network(), size, 0, size), [1, size, size, 1]);
    const candidate = (pixels = grey()): Image => ({ pixels: asRgb(pixels), tiles: false });
    const preview = (): { image: Image; model: SineNetwork; timeline: Frames } => ({
      image: candidate(),
      model: network(),
      timeline: book.timeline,
    });
    const { curve } = book;
    for (let done = curve.length; ; done++) {
      const last = done === steps;
      const checkpoint = (): Checkpoint => ({ numbers, moments, book: copyOf(book) });
      await logFrame(book, candidate, last);
      await task.tick({
        done,
        total: steps,
        last,
        curves: { curve, terms: book.terms },
        candidate,
        preview,
        checkpoint,
      });
      if (last) break;
      const pixels = grey();
      const measured = measure((x) => loss.evaluate(candidate(x), done), pixels);
      const [reading, slopes] = await Promise.all([read(measured), measured.gradient.data<'float32'>()]);
      tf.dispose([pixels, measured.gradient, measured.values]);
      const gradient = gradientOfDrawing(network(), size, slopes);
      if (!Number.isFinite(reading.loss + lengthOf(gradient))) {
        await loss.blameNonFinite(candidate(), done);
        throw new InputError('The loss or its gradient is not a finite number. Lower the weights.');
      }
      const rate = settings.learningRate * learningRateFactor(settings.schedule, done, settings.scheduleSteps);
      const stepped = adamStep([numbers], [gradient], moments, rate);
      [[numbers], moments] = [stepped.parameters, stepped.moments];
      logPass(book, reading);
    }
    task.report({ evaluations: curve.length, loss: curve[curve.length - 1], curve, terms: book.terms });
    return preview();
  },
});
