import type { Objective } from '../../graph-runtime/node-api/define.ts';
import * as automata from '../../ops/automata/model.ts';
import { spacingFor, statesHeld } from '../../ops/automata/rollout.ts';
import { startTraining, type Training, type TrainingOptions, trainingStep } from '../../ops/automata/training.ts';
import { TAPE_BUDGET } from '../../ops/automata/updaters.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import type { Bitmap } from '../../ops/image/bitmap.ts';
import { mosaic } from '../../ops/image/mosaic.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { learningRateFactor, type Schedule } from '../../ops/optimizers/schedules.ts';
import { Random } from '../../ops/random.ts';
import type { Image, Loss } from '../../ops/values.ts';
import type { Solver } from '../solvers/solve.ts';

interface Settings extends TrainingOptions, automata.Architecture {
  learningRate: number;
  schedule: Schedule;
  scheduleSteps: number;
}

interface Inputs {
  loss: Objective<Image, Loss>;
  perception: automata.Perception | undefined;
  rule: automata.Rule | undefined;
}

type Outputs = { pool: Image; model: automata.Automaton; sample: Image };

const SHOWN_STATES = 9;

function checkSettings(settings: Settings, loss: Inputs['loss']): void {
  const { size, pool, batch, fewestUpdates, mostUpdates } = settings;
  if (batch > pool) throw new InputError(`A batch of ${batch} cannot be drawn from a pool of ${pool}.`);
  if (fewestUpdates > mostUpdates)
    throw new InputError(`Fewest updates (${fewestUpdates}) is more than Most updates (${mostUpdates}).`);
  const cellBytes = 4 * automata.lanesOf(settings);
  const states = statesHeld(mostUpdates, spacingFor(mostUpdates, batch * size * size * cellBytes));
  // Beside the states: the perception vectors, the overflow penalty's work, and the pool with its copy in a checkpoint.
  const own = { fixed: TAPE_BUDGET, perPixel: cellBytes * (batch * (states + 24) + 2 * pool) + batch * mostUpdates };
  assertFitsInMemory(
    [own, ...loss.footprints.map((part) => ({ ...part, perPixel: batch * part.perPixel }))],
    size,
    size,
  );
}

/** Trains an automaton on a pool of its own states. */
export function automatonSolver(
  { loss, perception = automata.DEFAULT_PERCEPTION, rule = automata.DEFAULT_RULE }: Inputs,
  settings: Settings,
  saved: Training | undefined,
): Solver<Training, Outputs> {
  checkSettings(settings, loss);
  const { size } = settings;
  let training = saved ?? startTraining(automata.untrained(settings, perception, rule, Random.seeded(settings.seed)));
  const blank = new Float32Array(size * size * automata.lanesOf(settings));
  const pictureOf = (index: number): Bitmap => ({
    width: size,
    height: size,
    data: automata.coloursOf(training.automaton, training.pool.at(index) ?? blank),
  });
  const candidate = (): Image => toImage(pictureOf(0), true);
  return {
    async step(index, lossOf) {
      const rate = settings.learningRate * learningRateFactor(settings.schedule, index, settings.scheduleSteps);
      const result = await trainingStep(training, settings, rate, (pixels) => lossOf({ pixels, tiles: true }));
      if (!Number.isFinite(result.loss + result.gradientNorm)) return undefined;
      if (result.gradientNorm === 0 && index === 0)
        throw new InputError(
          'The gradient is zero at the start, so nothing can be learned. Give the rule some start noise.',
        );
      training = result.next;
      return result;
    },
    state: () => training,
    candidate,
    outputs() {
      const shown = Array.from({ length: Math.min(SHOWN_STATES, settings.pool) }, (_, i) => pictureOf(i));
      return { pool: toImage(mosaic(shown), false), model: training.automaton, sample: candidate() };
    },
  };
}
