// The Optimizer's loop. All that it does at a step follows from the step's number and what came before, never from how
// many remain, so a run that goes on from a checkpoint ends as an unbroken one would.
import type { Objective, RunContext, Task } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { sizeOfImage } from '../../ops/image/tensors.ts';
import { ImagePyramid, zoomed } from '../../ops/optimizers/image-pyramid.ts';
import { copyOf, emptyLogBook, type LogBook, logFrame, logPass } from '../../ops/optimizers/log-book.ts';
import { type PixelOptions, PixelRun } from '../../ops/optimizers/pixel-run.ts';
import { learningRateFactor, onPlateau, type Schedule } from '../../ops/optimizers/schedules.ts';
import type { StepperState } from '../../ops/optimizers/stepper.ts';
import { type Frames, type Image, isImage, type Loss, type Tiling } from '../../ops/values.ts';

export interface Settings extends PixelOptions {
  steps: number;
  schedule: Schedule;
  scheduleSteps: number;
  levels: number;
  coarseSteps: number;
  plateau: number;
  patience: number;
  tile: Tiling;
}

type Outputs = { image: Image; timeline: Frames };

interface Checkpoint {
  rung: number;
  stepper: StepperState;
  book: LogBook;
}

export async function optimize(
  { start, hold, loss }: { start: Image; hold: Image | undefined; loss: Objective<Image, Loss> },
  settings: Settings,
  context: Pick<RunContext, 'note'>,
  task: Task<Outputs>,
): Promise<Outputs> {
  const { steps, coarseSteps, tile: tiles } = settings;
  const ladder = new ImagePyramid({ ...start, tiles }, hold, settings.levels);
  if (ladder.rungs < settings.levels)
    context.note(`This size has room for ${ladder.rungs} of the ${settings.levels} levels.`);
  const rungAt = (step: number): number => Math.max(0, ladder.rungs - 1 - Math.floor(step / coarseSteps));
  /** From here on the loss stays the same function. */
  const lastTurn = Math.max((ladder.rungs - 1) * coarseSteps, ...loss.changes);
  const enter = async (rung: number, coarser?: PixelRun): Promise<PixelRun> => {
    const zoom = 2 ** -rung;
    loss.rescale(zoom, (value) => (isImage(value) ? zoomed(value, zoom) : value));
    return new PixelRun(await ladder.startOf(rung, coarser?.best.bind(coarser)), settings);
  };

  const saved = await task.resume<Checkpoint>(steps);
  const book = saved ? copyOf(saved.book) : emptyLogBook(sizeOfImage(start));
  let rung = saved?.rung ?? rungAt(0);
  let run = await enter(rung);
  try {
    if (saved) run.stepper.restore(saved.stepper);
    if (saved) context.note(`Continued from step ${book.curve.length}.`);
    const picture = (): Image => ({ pixels: rung === 0 ? run.best() : ladder.lifted(run.best(), 0), tiles });
    for (let done = book.curve.length; ; done++) {
      const levelled = onPlateau(book.curve, lastTurn, settings.patience, settings.plateau / 100);
      const settled = done > lastTurn && (run.stepper.converged || levelled);
      const last = done === steps || settled;
      await logFrame(book, picture);
      await task.tick({
        done,
        total: steps,
        last,
        curves: { curve: book.curve, terms: book.terms },
        candidate: () => ({ pixels: run.best(), tiles }),
        preview: () => ({ image: picture(), timeline: book.timeline }),
        checkpoint: (): Checkpoint => ({ rung, stepper: run.stepper.save(), book: copyOf(book) }),
      });
      if (settled)
        context.note(
          `Stopped after ${done} steps: ${levelled ? 'the loss has levelled off' : 'the loss cannot go lower from here'}.`,
        );
      if (last) break;

      if (rungAt(done) !== rung) {
        const coarser = run;
        run = await enter(--rung, coarser);
        coarser.dispose();
      } else if (run.stepper.converged || loss.changes.includes(done)) run.stepper.restart();
      const pass = await run.step(
        (pixels) => loss.evaluate({ pixels, tiles }, done),
        learningRateFactor(settings.schedule, done, settings.scheduleSteps),
      );
      if (!pass) {
        await loss.blameNonFinite({ pixels: run.trial(), tiles }, done);
        throw new InputError(
          'The loss or its gradient is not a finite number. Lower the weights, or use relative scaling.',
        );
      }
      if (pass.flat && done === 0)
        throw new InputError(
          'The gradient is zero at the start, so nothing can change. A flat picture has no features: start from noise.',
        );
      if (pass.random && settings.method === 'lbfgs')
        context.note('A loss that is drawn afresh at each step misleads L-BFGS. Use Adam.');
      logPass(book, pass);
    }
    if (rung > 0)
      context.note('The steps ran out before the full size, so the picture is only enlarged. Give it more.');
    await logFrame(book, picture, true);
    const { curve, terms, timeline } = book;
    task.report({ evaluations: curve.length, loss: curve[curve.length - 1], curve, terms });
    return { image: picture(), timeline };
  } finally {
    run.dispose();
  }
}
