import type { Footprint, Objective } from '../../graph-runtime/node-api/define.ts';
import { type DecoderArchitecture, untrainedDecoder } from '../../ops/automata/decoder.ts';
import * as automata from '../../ops/automata/model.ts';
import { pictureOf } from '../../ops/automata/picture.ts';
import { spacingFor, statesHeld } from '../../ops/automata/rollout.ts';
import { startTraining, type Training, type TrainingOptions, trainingStep } from '../../ops/automata/training.ts';
import { TAPE_BUDGET } from '../../ops/automata/updaters.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { InputError } from '../../ops/errors.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { mosaic } from '../../ops/image/mosaic.ts';
import { toImage } from '../../ops/image/tensors.ts';
import { learningRateFactor, type Schedule } from '../../ops/optimizers/schedules.ts';
import { Random } from '../../ops/random.ts';
import type { Image, Loss } from '../../ops/values.ts';
import { gradientNorm } from '../solvers/balance.ts';
import type { Solver } from '../solvers/solve.ts';

interface Settings extends TrainingOptions, automata.Architecture, DecoderArchitecture {
  learningRate: number;
  schedule: Schedule;
  scheduleSteps: number;
  decoder: 'none' | 'sine';
  /** 1 without a decoder. */
  cellSize: number;
}

interface Inputs {
  loss: Objective<Image, Loss>;
  perception: automata.Perception | undefined;
  rule: automata.Rule | undefined;
}

type Outputs = { pool: Image; model: automata.Automaton; sample: Image };

const SHOWN_STATES = 9;

/** Throws if the settings cannot work or do not fit. */
export function checkedFootprints(
  { loss, perception = automata.DEFAULT_PERCEPTION }: Inputs,
  settings: Settings,
): Footprint[] {
  const { size, cellSize, pool, batch, fewestUpdates, mostUpdates } = settings;
  if (batch > pool) throw new InputError(`A batch of ${batch} cannot be drawn from a pool of ${pool}.`);
  if (fewestUpdates > mostUpdates)
    throw new InputError(`Fewest updates (${fewestUpdates}) is more than Most updates (${mostUpdates}).`);
  const cellBytes = 4 * automata.lanesOf(settings);
  const states = statesHeld(mostUpdates, spacingFor(mostUpdates, batch * (size / cellSize) ** 2 * cellBytes));
  // Beside the states: the perception vectors, the overflow penalty's work, and the pool with its copy in a checkpoint.
  const working = automata.scalesOf({ perception }) > 1 ? 36 : 24;
  const perCell = cellBytes * (batch * (states + working) + 2 * pool) + batch * mostUpdates;
  // A decoder made of standard ops keeps its inputs and its layers' sums and sines, each with a gradient.
  const decoding = settings.decoder === 'none' ? 0 : batch * (6 * cellBytes + 64 * settings.decoderUnits);
  const own = { fixed: TAPE_BUDGET, perPixel: perCell / cellSize ** 2 + decoding };
  const footprints = [own, ...loss.footprints.map((part) => ({ ...part, perPixel: batch * part.perPixel }))];
  assertFitsInMemory(footprints, size, size);
  return footprints;
}

function untrained(settings: Settings, perception: automata.Perception, rule: automata.Rule): automata.Automaton {
  const random = Random.seeded(settings.seed);
  const automaton = automata.untrained(settings, perception, rule, random);
  if (settings.decoder === 'none') return automaton;
  return { ...automaton, decoder: untrainedDecoder(settings, random) };
}

/** Trains an automaton on a pool of its own states. */
export function automatonSolver(
  { loss, perception = automata.DEFAULT_PERCEPTION, rule = automata.DEFAULT_RULE }: Inputs,
  settings: Settings,
  saved: Training | undefined,
): Solver<Training, Outputs> {
  checkedFootprints({ loss, perception, rule }, settings);
  const square = (side: number): Size => ({ width: side, height: side });
  const picture = square(settings.size);
  const grid = square(settings.size / settings.cellSize);
  let training = saved ?? startTraining(untrained(settings, perception, rule));
  const blank = new Float32Array(grid.width * grid.height * automata.lanesOf(settings));
  const pooled = (index: number): Bitmap =>
    pictureOf(training.automaton, training.pool.at(index) ?? blank, grid, picture);
  const candidate = (): Image => toImage(pooled(0), true);
  /** The pool is empty at first, and its blank picture has no gradient. The loss then sees the start noise. */
  const firstSeen = (): Image => {
    const { automaton, pool } = training;
    const cells = pool.at(0) ?? automata.seedCells(automaton, blank.slice(), Random.seeded(settings.seed));
    return toImage(pictureOf(automaton, cells, grid, picture), true);
  };
  return {
    gradientNorm: (index) => gradientNorm(loss, firstSeen, index),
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
      const shown = Array.from({ length: Math.min(SHOWN_STATES, settings.pool) }, (_, i) => pooled(i));
      return { pool: toImage(mosaic(shown), false), model: training.automaton, sample: candidate() };
    },
  };
}
