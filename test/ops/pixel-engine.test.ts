import { beforeAll, expect, test } from 'vitest';
import { startBackend } from '../../src/ops/backends/start.ts';
import { BEST, COLOUR_COST, OVERWRITE, RASTER } from '../../src/ops/copying/method.ts';
import { Stepper } from '../../src/ops/copying/stepper.ts';
import { Script } from '../../src/ops/copying/steps.ts';
import { withArena } from '../../src/ops/patches/work.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { blendBlocks } from '../../src/ops/pixels/block-blending.ts';
import { synthesizePixels } from '../../src/ops/pixels/pixel-engine.ts';
import { Random } from '../../src/ops/random.ts';

beforeAll(() => startBackend());

const SIDE = 32;
const bitmap = (width, height, valueAt) => ({
  width,
  height,
  data: Float32Array.from({ length: 3 * width * height }, (_, i) =>
    valueAt(Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3),
  ),
});
const at = ({ width, data }, x, y, c) => data[3 * (y * width + x) + c];
const drawn = (seed) => ({
  width: SIDE,
  height: SIDE,
  data: drawPattern('pebbles', { width: SIDE, height: SIDE, seed, scale: 1 }),
});
const exemplar = drawn(1);
const pyramid = [exemplar, bitmap(SIDE / 2, SIDE / 2, (x, y, c) => at(exemplar, 2 * x, 2 * y, c))];
const WINDOW = { shape: 'full', size: 5, weights: 'gaussian', parent: false, reach: 32, passes: 0, coherence: 0 };

function problemOf({ order, neighbourhood, cost, choice, join, ...rest } = {}) {
  const method = {
    order: { ...RASTER, ...order },
    neighbourhood: { ...WINDOW, ...neighbourhood },
    cost: { ...COLOUR_COST, ...cost },
    choice: { ...BEST, ...choice },
    join: { ...OVERWRITE, ...join },
  };
  const levels = pyramid.slice(0, method.order.levels);
  return { name: 'Test', width: 12, height: 10, tile: true, seed: 1, pyramid: levels, method, ...rest };
}

function finish(work, onStep = () => {}) {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
    if (!value.busy) onStep(value);
  }
}
const make = (problem, onStep, script = new Script()) =>
  finish(
    withArena((arena) => synthesizePixels(problem, script, arena)),
    onStep,
  );
const stepperOf = (problem) => new Stepper((script, arena) => synthesizePixels(problem, script, arena));

function randomProblem(seed) {
  const random = Random.seeded(seed);
  const one = (...options) => options[random.below(options.length)];
  const shape = one('causal', 'full');
  const hole = one(
    undefined,
    undefined,
    Uint8Array.from({ length: SIDE * SIDE }, (_, i) => i % SIDE < 7 && i < 6 * SIDE),
  );
  const [width, height] = hole ? [SIDE, SIDE] : one([12, 10], [7, 9], [2, 1]);
  const guide = { source: exemplar, target: bitmap(width, height, (x) => x / width), fidelity: one(0.5, 1) };
  return problemOf({
    width,
    height,
    hole,
    seed,
    tile: !hole && one(true, false, 'x'),
    order: {
      scan: shape === 'causal' ? 'raster' : one('raster', 'spiral', 'random'),
      ...one({}, { levels: 2 }, { refinement: 30 }),
    },
    neighbourhood: {
      shape,
      size: one(3, 5),
      weights: one('uniform', 'gaussian'),
      parent: one(true, false),
      reach: one(2, 32),
      passes: one(0, 0, 1),
      coherence: one(0, 2),
    },
    cost: { colour: one(1, 1, 0), features: one([], [drawn(2)]), guide: one(undefined, guide), evenness: one(0, 1) },
    choice: {
      rule: one('best', 'near-best', 'threshold', 'temperature', 'random'),
      search: one('exact', 'patch-match', shape === 'causal' ? 'tree' : 'exact'),
    },
    join: { kind: one('overwrite', 'overwrite', 'vote') },
  });
}

test.each([...Array(40).keys()])(
  'random method %i fills the picture, and gives the same when stepped back and forth',
  async (seed) => {
    const problem = randomProblem(seed);
    let steps = 0;
    let total = 0;
    const whole = make(problem, (step) => {
      if (step.index !== steps++) throw new Error('A step was skipped.');
      total = step.total;
    });
    expect(total).toBe(steps);
    expect(whole.picture.data.every((value) => value > -1e-4 && value < 1.0001)).toBe(true);
    const { hole } = problem;
    expect(
      whole.field.every((from, pixel) => (hole?.[pixel] === 0 ? from === pixel : from >= 0 && !hole?.[from])),
    ).toBe(true);
    const stepper = stepperOf(problem);
    const early = await stepper.seek(steps >> 2);
    await stepper.seek(steps >> 1);
    const again = await stepper.seek(steps >> 2);
    expect([again.trace?.chosen, again.trace?.eligible]).toEqual([early.trace?.chosen, early.trace?.eligible]);
    const { state } = await stepper.seek(Infinity);
    expect(state.picture.data.every((value, i) => value === whole.picture.data[i])).toBe(true);
  },
);

test("a trace's cost map is the weighted mean squared difference over colour and features", async () => {
  const feature = drawn(2);
  const stepper = stepperOf(problemOf({ cost: { colour: 0.5, features: [feature] }, order: { scan: 'spiral' } }));
  const { trace, state } = await stepper.seek(20);
  stepper.dispose();
  const plain = (x, y) => {
    let sum = 0;
    trace.weights.forEach((weight, i) => {
      const [u, v] = [i % 5, Math.floor(i / 5)];
      const from = state.field[((trace.place.top + v + 10) % 10) * 12 + ((trace.place.left + u + 12) % 12)];
      for (let c = 0; c < 3 && weight > 0; c++)
        for (const [map, share] of [
          [exemplar, 0.5],
          [feature, 1],
        ])
          sum += share * weight * (map.data[3 * from + c] - at(map, x + u - 2, y + v - 2, c)) ** 2;
    });
    return sum / (4.5 * trace.weights.reduce((a, b) => a + b));
  };
  const [{ costs }] = trace.maps;
  for (let i = 2; i < SIDE - 2; i++) expect(costs[i * SIDE + SIDE - 1 - i]).toBeCloseTo(plain(SIDE - 1 - i, i), 5);
  expect(costs[0]).toBe(Infinity);
  expect(trace.chosen.cost).toBeCloseTo(trace.candidates[0].cost, 8);
});

test('a pick is used and changes what follows, and one where no window fits is ignored', async () => {
  const problem = problemOf({ order: { scan: 'spiral' } });
  const stepper = stepperOf(problem);
  const { x, y } = (await stepper.seek(5)).trace.candidates[1];
  const picks = [{ step: 5, x, y, page: 0 }];
  stepper.setPicks(picks);
  expect((await stepper.seek(5)).trace).toMatchObject({ picked: true, chosen: { x, y } });
  const { field } = (await stepper.seek(Infinity)).state;
  expect(field).toEqual(make(problem, undefined, new Script(picks)).field);
  expect(field).not.toEqual(make(problem).field);
  const script = new Script([{ step: 5, x: 0, y: 0, page: 0 }]);
  expect(make(problem, undefined, script).field).toEqual(make(problem).field);
  expect([...script.ignored]).toEqual([5]);
});

test('a looser choice draws costlier places', () => {
  const excess = (choice) => {
    let sum = 0;
    make(problemOf({ choice, tile: false }), (step) => {
      if (step.index % 4 !== 3) return;
      const { chosen, candidates } = step.trace(1);
      sum += chosen.cost - candidates[0].cost;
    });
    return sum;
  };
  const warm = excess({ rule: 'temperature', temperature: 0.1 });
  const hot = excess({ rule: 'temperature', temperature: 1 });
  expect(excess({})).toBeCloseTo(0, 6);
  expect(warm).toBeGreaterThan(1e-3);
  expect(hot).toBeGreaterThan(warm);
  expect(excess({ rule: 'random' })).toBeGreaterThan(hot);
  expect(excess({ rule: 'threshold', threshold: 0.5 })).toBeGreaterThan(excess({ rule: 'threshold', threshold: 0.1 }));
});

test('a guide decides where the bright pixels go', () => {
  const target = bitmap(16, 12, (x) => (x < 8 ? 0.1 : 0.9));
  const { picture } = make(
    problemOf({ width: 16, height: 12, tile: false, cost: { guide: { source: exemplar, target, fidelity: 0.8 } } }),
  );
  const contrast = picture.data.reduce((sum, value, i) => sum + value * Math.sign(target.data[i] - 0.5), 0);
  expect(contrast / (picture.data.length / 2)).toBeGreaterThan(0.15);
});

test('coherence, further passes and worst first each leave fewer breaks between pieces', () => {
  const breaks = (settings) => {
    const { field } = make(problemOf({ width: 24, height: 24, ...settings }));
    return field.filter((from, pixel) => pixel % 24 > 0 && from !== field[pixel - 1] + 1).length;
  };
  const order = { scan: 'random' };
  const plain = breaks({ order });
  expect(breaks({ order, neighbourhood: { coherence: 2 } })).toBeLessThan(0.8 * plain);
  expect(breaks({ order, neighbourhood: { passes: 2 } })).toBeLessThan(plain);
  expect(breaks({ order: { ...order, refinement: 100 } })).toBeLessThan(plain);
});

test('blending leaves no steps at the borders of blocks, and keeps a single piece as it is', () => {
  const band = bitmap(64, 64, (x, y) => 0.5 + 0.4 * Math.sin(x / 7) * Math.cos(y / 9));
  const random = Random.seeded(1);
  const corners = Array.from({ length: 16 }, () => (8 + random.below(40)) * 64 + 8 + random.below(40));
  const fieldOf = (sourceAt) =>
    Int32Array.from({ length: SIDE * SIDE }, (_, i) => sourceAt(i % SIDE, Math.floor(i / SIDE)));
  const blended = (field, tile) =>
    finish(blendBlocks([{ width: SIDE, height: SIDE, band, field }], tile, random)).bands[0];
  const largestStep = ({ data }) =>
    Math.max(...data.map((value, i) => (Math.floor(i / 3) % SIDE ? Math.abs(value - data[i - 3]) : 0)));
  const blocks = fieldOf((x, y) => corners[4 * (y >> 3) + (x >> 3)] + (y % 8) * 64 + (x % 8));
  const copied = bitmap(SIDE, SIDE, (x, y) => band.data[3 * blocks[y * SIDE + x]]);
  expect(largestStep(blended(blocks, true))).toBeLessThan(largestStep(copied) / 2.5);
  expect(
    blended(
      fieldOf((x, y) => y * 64 + x),
      false,
    ),
  ).toEqual(bitmap(SIDE, SIDE, (x, y, c) => at(band, x, y, c)));
});
