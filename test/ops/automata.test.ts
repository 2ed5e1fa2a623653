import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { readModel, writeModel } from '../../src/nodes/wire-types/model/model-file.ts';
import { CellGrid } from '../../src/ops/automata/cell-grid.ts';
import { fixedFilters, rotatedFilters } from '../../src/ops/automata/filters.ts';
import { masksFor } from '../../src/ops/automata/masks.ts';
import * as model from '../../src/ops/automata/model.ts';
import { backpropagate, spacingFor, statesHeld } from '../../src/ops/automata/rollout.ts';
import { startTraining, trainingStep } from '../../src/ops/automata/training.ts';
import { fusedUpdater, plainUpdater } from '../../src/ops/automata/updaters.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { Random } from '../../src/ops/random.ts';
import { startThreads } from '../support/backend.ts';
import { expectClose, norm, randomValues } from '../support/tensors.ts';

beforeAll(() => startThreads(2));

/** With a non-zero last layer. */
function automatonOf({
  channels = 12,
  layers = 2,
  units = 96,
  method = 'fixed',
  side = 3,
  rule = 'asynchronous',
  scales,
}) {
  const blank = model.untrained(
    { channels, layers, units },
    { kind: 'perception', method, side, scales },
    { ...model.DEFAULT_RULE, method: rule, noise: 0.5 },
    Random.seeded(1),
  );
  const parameters = model.parametersOf(blank);
  return model.withParameters(blank, parameters.with(-1, randomValues(parameters.at(-1).length, 2, -0.03, 0.03)));
}

const GRID = { batch: 2, height: 7, width: 5 };

/** A fixed projection of the cells after some updates, and its gradient: the start's, then the parameters'. */
async function rollout(updaterOf, automaton, { grid = GRID, updates = 3, interval = 1, start } = {}) {
  const shape = [grid.batch, grid.height, grid.width, model.lanesOf(automaton)];
  const fresh = (seed) =>
    model.seedCells(automaton, new Float32Array(tf.util.sizeFromShape(shape)), Random.seeded(seed));
  const first = start ?? fresh(3);
  const weights = fresh(4);
  const masks = masksFor(automaton.rule, grid, Random.seeded(5), updates);
  const updater = updaterOf(automaton, grid);
  const [end, startGradient] = tf.tidy(() =>
    Object.values(
      backpropagate(updater, tf.tensor(first, shape), masks, interval, () => tf.tensor(weights, shape)),
    ).map((x) => x.dataSync()),
  );
  const gradients = [startGradient, ...(await updater.gradients())];
  updater.dispose();
  return { first, end, gradients, value: end.reduce((sum, cell, i) => sum + cell * weights[i], 0) };
}

const VARIANTS = [
  {},
  ...['synchronous', 'neighbourhood'].map((rule) => ({ rule })),
  ...[5, 7].map((side) => ({ side })),
  ...[3, 5].map((side) => ({ method: 'learned', side })),
  ...[3, 12, 24].map((channels) => ({ method: 'convolution', channels })),
  { scales: 2 },
  { scales: 4, side: 5, channels: 5, rule: 'synchronous' },
  { layers: 3, units: 48, channels: 3 },
  { layers: 4, units: 192, channels: 24 },
  { units: 13, channels: 5 },
  { method: 'convolution', layers: 4, units: model.MAX_UNITS },
];

describe.each(VARIANTS)('the automaton %j', (variant) => {
  test('is updated by the fused kernels as by plain ops, forward and backward', async () => {
    const automaton = automatonOf(variant);
    const fused = await rollout(fusedUpdater, automaton);
    const plain = await rollout(plainUpdater, automaton);
    expectClose(fused.end, plain.end);
    expect(fused.gradients.length).toBe(1 + model.parametersOf(automaton).length);
    fused.gradients.forEach((gradient, i) => expectClose(gradient, plain.gradients[i]));
  });

  test('has the same gradient bit for bit when hidden activations are recomputed', async () => {
    const automaton = automatonOf(variant);
    const wide = { grid: { batch: 1, height: 17, width: 19 } };
    const { gradients } = await rollout(fusedUpdater, automaton, wide);
    for (const budget of [0, 100_000]) {
      const short = await rollout((...settings) => fusedUpdater(...settings, budget), automaton, wide);
      short.gradients.forEach((gradient, i) =>
        expect(Buffer.from(gradient.buffer).equals(Buffer.from(gradients[i].buffer))).toBe(true),
      );
    }
  });

  test('has gradients through a rollout that match finite differences', async () => {
    const automaton = automatonOf(variant);
    const { first, gradients } = await rollout(fusedUpdater, automaton);
    const values = [first, ...model.parametersOf(automaton)];
    for (const [p, gradient] of gradients.entries()) {
      const size = norm(gradient);
      const step = 1e-3;
      const valueAt = async (by) => {
        const moved = values[p].map((value, i) => value + (by * gradient[i]) / size);
        const [start, ...parameters] = values.with(p, moved);
        return (await rollout(fusedUpdater, model.withParameters(automaton, parameters), { start })).value;
      };
      expect(Math.abs(((await valueAt(step)) - (await valueAt(-step))) / (2 * step * size) - 1)).toBeLessThan(0.02);
    }
  });
});

test.each([
  [1, 1, 0],
  [1, 6, 0],
  [6, 1, 0],
  [2, 2, 0],
  [3, 300, 0],
  [7, 5, 30],
])(
  'the fused and plain updaters agree on a torus of %i by %i cells, with the filters rotated by %i degrees',
  async (height, width, degrees) => {
    const automaton = { ...automatonOf({}), filters: rotatedFilters(fixedFilters(3), degrees) };
    const torus = { grid: { batch: 3, height, width } };
    const fused = await rollout(fusedUpdater, automaton, torus);
    const plain = await rollout(plainUpdater, automaton, torus);
    expectClose(fused.end, plain.end);
    fused.gradients.forEach((gradient, i) => expectClose(gradient, plain.gradients[i]));
  },
);

test.each([0, 0.02, 1])('the fused and plain updaters agree over many blocks at a fire rate of %f', async (rate) => {
  const usual = automatonOf({ units: 8, channels: 4 });
  const automaton = { ...usual, rule: { ...usual.rule, rate } };
  const large = { grid: { batch: 1, height: 91, width: 93 }, updates: 2 };
  const fused = await rollout(fusedUpdater, automaton, large);
  const plain = await rollout(plainUpdater, automaton, large);
  expectClose(fused.end, plain.end);
  fused.gradients.forEach((gradient, i) => expectClose(gradient, plain.gradients[i]));
});

test('the fused and plain updaters clamp to the limit alike', async () => {
  const automaton = { ...automatonOf({}), limit: 0.55 };
  const { end } = await rollout(fusedUpdater, automaton);
  expectClose(end, (await rollout(plainUpdater, automaton)).end);
  expect(Math.max(...end)).toBeCloseTo(0.55);
});

test('the gradient is the same bit for bit on one thread, and when few states are kept', async () => {
  const automaton = automatonOf({});
  const long = { grid: { batch: 2, height: 23, width: 31 }, updates: 7 };
  const tensors = tf.memory().numTensors;
  const { gradients } = await rollout(fusedUpdater, automaton, long);
  expect((await rollout(fusedUpdater, automaton, { ...long, interval: 3 })).gradients).toEqual(gradients);
  kernels().threads = 1;
  const alone = await rollout(fusedUpdater, automaton, long).finally(() => (kernels().threads = 2));
  expect(alone.gradients).toEqual(gradients);
  expect(tf.memory().numTensors).toBe(tensors);
});

test('training returns no state to its pool that is beyond the bound for discarding', async () => {
  const options = { size: 5, pool: 4, batch: 2, fewestUpdates: 2, mostUpdates: 2, reseed: 1, overflow: 1, seed: 1 };
  const lossAt = (pixels) => ({ terms: [{ name: '', value: tf.mean(tf.square(pixels)) }] });
  const poolWith = async (discard) =>
    (await trainingStep(startTraining(automatonOf({})), { ...options, discard }, 0.001, lossAt)).next.pool;
  const all = await poolWith(0);
  const peaks = all.map((state) => Math.max(...state.map(Math.abs)));
  expect(await poolWith(Math.max(...peaks))).toEqual(all);
  expect(await poolWith(Math.min(...peaks))).toEqual([all[peaks.indexOf(Math.min(...peaks))]]);
});

test('a trained automaton keeps its bound, and a grid seeds afresh around a cell beyond it, across the edges', async () => {
  const options = { size: 5, pool: 1, batch: 1, fewestUpdates: 1, mostUpdates: 1, reseed: 1, overflow: 1, seed: 1 };
  const lossAt = (pixels) => ({ terms: [{ name: '', value: tf.mean(tf.square(pixels)) }] });
  const rule = { ...model.DEFAULT_RULE, noise: 0 };
  const still = model.untrained({ channels: 4, layers: 2, units: 8 }, model.DEFAULT_PERCEPTION, rule, Random.seeded(1));
  const trained = async (discard) =>
    (await trainingStep(startTraining(still), { ...options, discard }, 0, lossAt)).next.automaton;
  const played = (automaton) => {
    const grid = new CellGrid(automaton, { width: 12, height: 20 }, 1);
    grid.cells.fill(0.5)[(19 * 12 + 1) * 4 + 3] = -2;
    grid.update();
    const seeded = [...Array(240).keys()].filter((cell) => grid.cells[cell * 4] === 0);
    grid.dispose();
    return [new Set(seeded.map((cell) => cell % 12)), new Set(seeded.map((cell) => Math.floor(cell / 12)))];
  };
  expect(played(await trained(0))).toEqual([new Set(), new Set()]);
  expect(played(readModel(writeModel(await trained(1.5))))).toEqual([
    new Set([9, 10, 11, 0, 1, 2, 3, 4, 5]),
    new Set([15, 16, 17, 18, 19, 0, 1, 2, 3]),
  ]);
});

test('a long rollout of large states holds few of them at once', async () => {
  const updates = 100;
  const before = tf.memory().numTensors;
  const interval = spacingFor(updates, 10e6);
  let most = 0;
  const watched = (...settings) => {
    const updater = fusedUpdater(...settings);
    const backward = (...all) => {
      most = Math.max(most, tf.memory().numTensors - before);
      return updater.backward(...all);
    };
    return { ...updater, backward };
  };
  await rollout(watched, automatonOf({ units: 8 }), { updates, interval });
  expect(most).toBeLessThanOrEqual(statesHeld(updates, interval));
  expect(most).toBeLessThan(25);
});

test('the 3×3 filters are the published ones, and larger ones respond to a ramp as strongly', () => {
  const filter = (side, index) => [...fixedFilters(side).filter((_, i) => i % 4 === index)].map((value) => value + 0);
  expect([0, 1, 2, 3].map((index) => filter(3, index))).toEqual([
    [0, 0, 0, 0, 1, 0, 0, 0, 0],
    [-1, 0, 1, -2, 0, 2, -1, 0, 1],
    [-1, -2, -1, 0, 0, 0, 1, 2, 1],
    [1, 2, 1, 2, -12, 2, 1, 2, 1],
  ]);
  for (const side of [5, 7]) expect(filter(side, 1).reduce((sum, tap, i) => sum + tap * (i % side), 0)).toBeCloseTo(8);
});

test('a neighbourhood rule makes noise of one filter and a grid of the other', () => {
  const agreement = (filter) => {
    const rule = { ...model.DEFAULT_RULE, method: 'neighbourhood', filter };
    const mask = masksFor(rule, { batch: 1, height: 32, width: 32 }, Random.seeded(1), 40).at(-1);
    return mask.filter((fires, i) => fires === mask[(i + 1) % mask.length]).length / mask.length;
  };
  expect(agreement([1, 1, 1, 1, -8, 1, 1, 1, 1])).toBeCloseTo(0.5, 1);
  expect(agreement([1, -1, 1, -1, 0, -1, 1, -1, 1])).toBeLessThan(0.25);
});

test('rotating the filters by 90° rotates the result by 90°', () => {
  const automaton = automatonOf({ rule: 'synchronous' });
  const side = 9;
  const clockwise = (cells) =>
    cells.map((_, i) => {
      const x = Math.floor(i / 12) % side;
      const y = Math.floor(i / 12 / side);
      return cells[((side - 1 - x) * side + y) * 12 + (i % 12)];
    });
  const [upright, turned] = [1, 2].map(() => new CellGrid(automaton, { width: side, height: side }, 1));
  turned.cells.set(clockwise(upright.cells));
  turned.turnTo(90);
  for (const grid of [upright, turned, upright, turned]) grid.update();
  expectClose(turned.cells, clockwise(upright.cells));
  for (const grid of [upright, turned]) grid.dispose();
});
