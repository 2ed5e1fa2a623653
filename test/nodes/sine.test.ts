import { beforeAll, describe, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { readModel, writeModel } from '../../src/nodes/wire-types/model/model-file.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { ACTIVATIONS, drawRows, Evaluator, fittedTo, gradientOfDrawing } from '../../src/ops/sine/network.ts';
import { FIGURES, generationPeriod, pointsOf } from '../../src/ops/sine/seed-training.ts';
import { graph, run } from '../support/graphs.ts';
import { call, picture } from '../support/nodes.ts';
import { expectClose, randomTensor, randomValues } from '../support/tensors.ts';

beforeAll(() => startBackend());

const network = (params = {}) => call('sine-network', {}, params);
const points = (params = {}) => pointsOf(call('seed-points', {}, params).pixels.dataSync(), 32);
const trained = (params) =>
  call('sine-training', { model: network(), points: call('seed-points', {}) }, params, { task: { report() {} } });
const pixelsOf = async (model) => (await call('sine-render', { model }, { width: 33, height: 21 })).pixels.dataSync();

test('a [5] network is exactly 21 numbers, and restoring them gives the same pixels', async () => {
  const model = await trained({ pick: 17 });
  const { numbers } = await renderPreview('model', model, { large: true });
  expect(numbers.split(' ').length).toBe(21);
  expect(await pixelsOf(network({ numbers, seed: 9 }))).toEqual(await pixelsOf(model));
  expect(JSON.parse(writeModel(model)).numbers.length).toBe(21);
  expect(await pixelsOf(readModel(writeModel(model)))).toEqual(await pixelsOf(model));
  expect(await pixelsOf(await trained({ pick: 18 }))).not.toEqual(await pixelsOf(model));
});

test('a unit is sin(0.5 (Σ w x − θ))', () => {
  const value = new Evaluator(network({ hidden: '1', numbers: '[0.5, -1, 2; 3, 0.25]' })).at(4, 7);
  expect(value).toBeCloseTo(Math.sin(0.5 * (3 * Math.sin(0.5 * (0.5 * 4 - 7 - 2)) - 0.25)), 12);
});

describe.each(Object.keys(ACTIVATIONS))('with the %s activation', (activation) => {
  test.each(['5', '5 4', '2 3 2'])('the gradient of a [%s] network matches finite differences', (hidden) => {
    const [model, weights] = [network({ hidden, activation }), randomValues(35, 1)];
    const valueAt = (i, by) =>
      drawRows({ ...model, numbers: model.numbers.with(i, model.numbers[i] + by) }, 7, 0, 5).reduce(
        (sum, grey, at) => sum + grey * weights[at],
        0,
      );
    const differences = model.numbers.map((_, i) => (valueAt(i, 0.004) - valueAt(i, -0.004)) / 0.008);
    expectClose(gradientOfDrawing(model, 7, weights), differences, 5e-3);
  });

  test('a fitted network repeats across both edges', () => {
    const evaluator = new Evaluator(fittedTo(network({ activation }), 90, 70));
    for (const [x, y] of [
      [93, 5],
      [3, 75],
    ])
      expect(evaluator.at(x, y)).toBeCloseTo(evaluator.at(3, 5), 4);
  });
});

test('the square has 124 points, +1 at the top and bottom; every figure has both labels; strokes add points', () => {
  expect(points().length).toBe(124);
  expect(points().every(({ y, label }) => (label === 1) === (y === 0 || y === 31))).toBe(true);
  for (const figure of Object.keys(FIGURES).filter((name) => name !== 'none'))
    expect(new Set(points({ figure }).map(({ label }) => label)).size).toBe(2);
  const strokes = [{ erase: true, radius: 0, points: [4.5 / 32, 9.5 / 32] }];
  expect(points({ figure: 'none', strokes })).toEqual([{ x: 4, y: 9, label: -1 }]);
});

test('the generation period ends where the movement dies down for good', () => {
  const burst = (length, size) => Array(length).fill(size);
  expect(generationPeriod([...burst(20, 1), ...burst(15, 0.01), ...burst(10, 1), ...burst(30, 0.01)])).toBe(43);
  expect(generationPeriod(burst(60, 1))).toBe(0);
});

test.each([
  [{ hidden: '' }, /hidden layers/],
  [{ hidden: '2.5' }, /hidden layers/],
  [{ numbers: '1 2 3' }, /21 numbers, not 3/],
  [{ numbers: '1e99' }, /not a number/],
])('%j is refused with the cause', (params, message) => expect(() => network(params)).toThrow(message));

test('a sine network trains on a wired loss through a colour ramp, and goes on from a checkpoint', async () => {
  const fitting = (steps) =>
    graph({
      exemplar: ['pattern', { pattern: 'weave', width: 16, height: 16 }],
      x: ['candidate'],
      ramp: ['colour-ramp', {}, { image: 'x', exemplar: 'exemplar' }],
      loss: ['histogram-loss', {}, { exemplar: 'exemplar', candidate: 'ramp' }],
      network: ['sine-network'],
      fit: ['sine-fit', { steps, size: 16 }, { model: 'network.model', loss: 'loss.loss' }],
    });
  const cache = new Cache();
  await run(fitting(30), { cache });
  const { statuses, values } = await run(fitting(80), { cache });
  const { report, notes } = statuses.get('fit');
  expect(report.loss).toBeLessThan(report.curve[0] / 2);
  expect([notes, values.get('fit')]).toEqual([['Continued from step 30.'], (await run(fitting(80))).values.get('fit')]);
});

test('a colour ramp runs through its colours, holds at its ends, and names a bad colour', async () => {
  const ramp = (colours) => graph({ grey: ['noise'], ramp: ['colour-ramp', { colours }, { image: 'grey' }] });
  expect((await run(ramp('#000 teal'))).message('ramp')).toMatch(/"teal" is not a colour/);
  const through = (grey) =>
    call('colour-ramp', { image: picture(randomTensor([1, 1, 1, 1], 1, grey, grey)) }, { colours: '#f00 #00ff00 00f' });
  expectClose(
    [-1, 0.25, 0.5, 2].flatMap((grey) => [...through(grey).pixels.dataSync()]),
    [1, 0, 0, 0.5, 0.5, 0, 0, 1, 0, 0, 0, 1],
  );
});
