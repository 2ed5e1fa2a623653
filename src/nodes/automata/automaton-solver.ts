// The NCA trainer's loop. As in the Optimizer's, nothing depends on how many steps remain.
import type { Objective, RunContext, Task } from '../../graph-runtime/node-api/define.ts';
import * as automata from '../../ops/automata/model.ts';
import { spacingFor, statesHeld } from '../../ops/automata/rollout.ts';
import { startTraining, type Training, type TrainingOptions, trainingStep } from '../../ops/automata/training.ts';
import { TAPE_BUDGET } from '../../ops/automata/updaters.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import type { Bitmap } from '../../ops/image/bitmap.ts';
import { mosaic } from '../../ops/image/mosaic.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { copyOf, emptyLogBook, type LogBook, logFrame, logPass } from '../../ops/optimizers/log-book.ts';
import { learningRateFactor, type Schedule } from '../../ops/optimizers/schedules.ts';
import { Random } from '../../ops/random.ts';
import type { Frames, Image, Loss } from '../../ops/values.ts';

interface Settings extends TrainingOptions, automata.Architecture {
  steps: number;
  learningRate: number;
  schedule: Schedule;
  scheduleSteps: number;
}

interface Inputs {
  loss: Objective<Image, Loss>;
  perception: automata.Perception | undefined;
  rule: automata.Rule | undefined;
}

type Outputs = { pool: Image; model: automata.Automaton; sample: Image; timeline: Frames };

const SHOWN_STATES = 9;

function check(settings: Settings, loss: Inputs['loss']): void {
  const { size, pool, batch, fewestUpdates, mostUpdates } = settings;
  if (batch > pool) throw new InputError(`A batch of ${batch} cannot be drawn from a pool of ${pool}.`);
  if (fewestUpdates > mostUpdates)
    throw new InputError(`Fewest updates (${fewestUpdates}) is more than Most updates (${mostUpdates}).`);
  const cellBytes = 4 * automata.lanesOf(settings);
  const states = statesHeld(mostUpdates, spacingFor(mostUpdates, batch * size * size * cellBytes));
  // Beside the states: what cells saw, the overflow penalty's work, and the pool with its copy in a checkpoint.
  const own = { fixed: TAPE_BUDGET, perPixel: cellBytes * (batch * (states + 24) + 2 * pool) + batch * mostUpdates };
  assertFitsInMemory(
    [own, ...loss.footprints.map((part) => ({ ...part, perPixel: batch * part.perPixel }))],
    size,
    size,
  );
}

export async function trainAutomaton(
  { loss, perception = automata.DEFAULT_PERCEPTION, rule = automata.DEFAULT_RULE }: Inputs,
  settings: Settings,
  context: Pick<RunContext, 'note'>,
  task: Task<Outputs>,
): Promise<Outputs> {
  check(settings, loss);
  const { steps, size } = settings;
  const square = { width: size, height: size };
  const saved = await task.resume<{ training: Training; book: LogBook }>(steps);
  const book = saved ? copyOf(saved.book) : emptyLogBook(square);
  let training =
    saved?.training ?? startTraining(automata.untrained(settings, perception, rule, Random.seeded(settings.seed)));
  if (saved) context.note(`Continued from step ${book.curve.length}.`);

  const blank = new Float32Array(size * size * automata.lanesOf(settings));
  const pictureOf = (cells: Float32Array = blank): Bitmap => ({
    ...square,
    data: automata.coloursOf(training.automaton, cells),
  });
  const sample = (): Image => toImage(pictureOf(training.pool.at(0)), true);
  const outputs = (): Outputs => {
    const shown = Array.from({ length: Math.min(SHOWN_STATES, settings.pool) }, (_, i) =>
      pictureOf(training.pool.at(i)),
    );
    return {
      pool: toImage(mosaic(shown), false),
      model: training.automaton,
      sample: sample(),
      timeline: book.timeline,
    };
  };

  for (let done = book.curve.length; ; done++) {
    await logFrame(book, sample, done === steps);
    await task.tick({
      done,
      total: steps,
      last: done === steps,
      curves: { curve: book.curve, terms: book.terms },
      candidate: sample,
      preview: outputs,
      checkpoint: () => ({ training, book: copyOf(book) }),
    });
    if (done === steps) break;
    const rate = settings.learningRate * learningRateFactor(settings.schedule, done, settings.scheduleSteps);
    const lesson = await trainingStep(training, settings, rate, (pixels) =>
      loss.evaluate({ pixels, tiles: true }, done),
    );
    if (!Number.isFinite(lesson.loss + lesson.slope)) {
      if (done === 0) await loss.blameNonFinite(sample(), done);
      throw new InputError(
        `At step ${done + 1} the loss or its gradient is not a finite number. Lower the learning rate, or raise Overflow.`,
      );
    }
    if (lesson.slope === 0 && done === 0)
      throw new InputError(
        'The gradient is zero at the start, so nothing can be learned. Give the rule some start noise.',
      );
    training = lesson.next;
    logPass(book, lesson);
  }
  const { curve, terms } = book;
  task.report({ evaluations: curve.length, loss: curve[curve.length - 1], curve, terms });
  return outputs();
}
