// Training of an automaton with a state pool.
import * as tf from '@tensorflow/tfjs-core';
import { type LossEvaluation, type LossValues, measure, read } from '../optimizers/measured.ts';
import { adamStep, lengthOf, type Moments, restingMoments } from '../optimizers/parameter-adam.ts';
import { Random } from '../random.ts';
import { sumOfMagnitudes } from '../tensor/products.ts';
import { crop, type Window } from '../tensor/resample.ts';
import type { Loss } from '../values.ts';
import { updaterFor } from './choose-updater.ts';
import { withoutPosition } from './decoder.ts';
import { masksFor } from './masks.ts';
import { allParametersOf, type Automaton, cellSizeOf, lanesOf, seedCells, withParameters } from './model.ts';
import { type Renderer, rendererFor } from './renderers.ts';
import { backpropagate, spacingFor } from './rollout.ts';

export interface TrainingOptions {
  /** Of the pictures, in pixels: a multiple of the cell size. */
  size: number;
  pool: number;
  batch: number;
  fewestUpdates: number;
  mostUpdates: number;
  /** Every this many steps, one sampled state is replaced by the initial state. */
  reseed: number;
  overflow: number;
  /** A state with a value beyond ± this does not return to the pool, and it is the automaton's `bound`; 0 for none. */
  discard: number;
  /** Whether a decoder may learn to use the position within a cell. */
  decoderPosition: boolean;
  seed: number;
}

/** Immutable, so a checkpoint can share it. */
export interface Training {
  automaton: Automaton;
  moments: Moments;
  /** The state pool, newest first. It grows to its full size as training goes on. */
  pool: Float32Array[];
}

export function startTraining(automaton: Automaton): Training {
  return { automaton, moments: restingMoments(allParametersOf(automaton)), pool: [] };
}

type LossAt = (x: tf.Tensor4D) => Loss;

/**
 * The loss of the cells' pictures plus the overflow penalty, with the gradient of the cells. The pictures are first
 * shifted round their tori by `shift`.
 */
function evaluate(
  cells: tf.Tensor4D,
  renderer: Renderer,
  overflow: number,
  lossAt: LossAt,
  shift?: Window,
): LossEvaluation {
  const weight = overflow / cells.size;
  const excess = tf.sub(tf.relu(tf.sub(cells, 1)), tf.relu(tf.sub(-1, cells)));
  const penalty = { name: 'overflow', value: tf.mul<tf.Scalar>(sumOfMagnitudes(excess), weight) };
  const evaluation = measure((pixels) => {
    const loss = lossAt(shift ? crop(pixels, shift, 'wrap') : pixels);
    return { ...loss, terms: [...loss.terms, penalty] };
  }, renderer.forward(cells));
  return {
    ...evaluation,
    gradient: tf.add(renderer.backward(cells, evaluation.gradient), tf.mul(tf.sign(excess), weight)),
  };
}

/** Without a random shift, a network's pooling would always meet the cells at one phase, and miss a grid in the picture. */
function randomShift({ decoder }: Automaton, size: number, random: Random): Window | undefined {
  return (
    decoder && { top: random.below(decoder.cellSize), left: random.below(decoder.cellSize), height: size, width: size }
  );
}

function isWithin(values: Float32Array, bound: number): boolean {
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) > bound) return false;
  return true;
}

export interface StepResult extends LossValues {
  /** The L2 norm of all parameter gradients. */
  gradientNorm: number;
  next: Training;
}

/** One Adam step. Its random numbers depend only on the seed and the step number. */
export async function trainingStep(
  { automaton, moments, pool }: Training,
  options: TrainingOptions,
  learningRate: number,
  lossAt: LossAt,
): Promise<StepResult> {
  const { batch, fewestUpdates, mostUpdates } = options;
  const size = options.size / cellSizeOf(automaton);
  const random = Random.seeded(options.seed, moments.steps + 1);
  const grid = { batch, height: size, width: size };
  const length = size * size * lanesOf(automaton);
  const sampled = [...random.permutation(options.pool).subarray(0, batch)];
  const start = new Float32Array(batch * length);
  sampled.forEach((place, i) => {
    const state = start.subarray(i * length, (i + 1) * length);
    if (place >= pool.length || (i === 0 && moments.steps % options.reseed === 0)) seedCells(automaton, state, random);
    else state.set(pool[place]);
  });
  const masks = masksFor(automaton.rule, grid, random, fewestUpdates + random.below(mostUpdates - fewestUpdates + 1));
  const shift = randomShift(automaton, options.size, random);

  const updater = updaterFor(automaton, grid);
  const renderer = rendererFor(automaton, grid, { width: options.size, height: options.size });
  const held: tf.Tensor[] = [];
  try {
    const evaluations: LossEvaluation[] = [];
    held.push(
      ...tf.tidy(() => {
        const first = tf.tensor4d(start, [batch, size, size, lanesOf(automaton)]);
        const { end } = backpropagate(updater, first, masks, spacingFor(masks.length, start.byteLength), (cells) => {
          evaluations.push(evaluate(cells, renderer, options.overflow, lossAt, shift));
          return evaluations[0].gradient;
        });
        return [end, evaluations[0].values];
      }),
    );
    const [cells, losses, ofUpdate, ofDecoder] = await Promise.all([
      held[0].data<'float32'>(),
      read(evaluations[0]),
      updater.gradients(),
      renderer.gradients(),
    ]);
    if (automaton.decoder && !options.decoderPosition) ofDecoder[0] = withoutPosition(automaton.decoder, ofDecoder[0]);
    const gradients = [...ofUpdate, ...ofDecoder];
    const stepped = adamStep(allParametersOf(automaton), gradients, moments, learningRate);
    const endStates = sampled.map((_, i) => cells.slice(i * length, (i + 1) * length));
    const kept = endStates.filter((state) => !options.discard || isWithin(state, options.discard));
    const next = {
      automaton: {
        ...withParameters(automaton, stepped.parameters),
        ...(options.discard > 0 && { bound: options.discard }),
      },
      moments: stepped.moments,
      pool: [...kept, ...pool.filter((_, place) => !sampled.includes(place))],
    };
    return { ...losses, gradientNorm: Math.hypot(...gradients.map(lengthOf)), next };
  } finally {
    tf.dispose(held);
    updater.dispose();
    renderer.dispose();
  }
}
