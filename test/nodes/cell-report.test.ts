import { beforeAll, expect, test } from 'vitest';
import { reportCell } from '../../src/nodes/automata/cell-report.ts';
import { CellGrid } from '../../src/ops/automata/cell-grid.ts';
import { untrainedDecoder } from '../../src/ops/automata/decoder.ts';
import { DEFAULT_PERCEPTION, DEFAULT_RULE, lanesOf, untrained } from '../../src/ops/automata/model.ts';
import { atResolution } from '../../src/ops/automata/resolution.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { Random } from '../../src/ops/random.ts';

beforeAll(() => startBackend());

const CHANNELS = 6;

function gridOf({ perception, rule, cellSize, magnification = 1, degrees = 0, ...rest }) {
  const random = Random.seeded(3);
  const model = untrained(
    { channels: CHANNELS, layers: 2, units: 16 },
    { ...DEFAULT_PERCEPTION, ...perception },
    { ...DEFAULT_RULE, noise: 0.5, ...rule },
    random,
  );
  model.layers.at(-1).weights = model.layers.at(-1).weights.map(() => 0.1 * (random.next() - 0.5));
  const decoder = cellSize && untrainedDecoder({ channels: CHANNELS, cellSize, decoderUnits: 8 }, random);
  const automaton = atResolution({ ...model, decoder, ...rest }, { magnification, timeStep: 1 });
  const grid = new CellGrid(
    automaton,
    { width: 11 * (cellSize ?? 1) + (cellSize ? 1 : 0), height: 7 * (cellSize ?? 1) },
    1,
  );
  grid.turnTo(degrees);
  grid.update();
  return grid;
}

const stateOf = (grid, x, y) => [...grid.cells.subarray((y * 11 + x) * lanesOf(grid.automaton)).subarray(0, CHANNELS)];

function reportAll(grid) {
  const { width, height } = grid.pixels;
  return Array.from({ length: 77 }, (_, i) =>
    reportCell(grid, [
      Math.floor((((i % 11) + 0.5) * width) / 11),
      Math.floor(((Math.floor(i / 11) + 0.5) * height) / 7),
    ]),
  );
}

test.each([
  {},
  { degrees: 40, magnification: 2 },
  { perception: { side: 5 }, rule: { method: 'neighbourhood' } },
  { perception: { method: 'learned' }, limit: 0.4 },
  { perception: { method: 'convolution' } },
  { perception: { scales: 3 } },
  { perception: { scales: 2 }, cellSize: 4, degrees: -90 },
])("every cell's numbers add up to its next state: %j", (options) => {
  const grid = gridOf(options);
  const firedBefore = [...grid.mask];
  const reports = reportAll(grid);
  expect(reports.map(({ x, y }) => y * 11 + x)).toEqual([...Array(77).keys()]);
  expect(reports.map(({ state }) => state)).toEqual(reports.map(({ x, y }) => stateOf(grid, x, y)));
  expect(reports.map(({ fired }) => Number(fired))).toEqual(firedBefore);
  grid.update();
  expect(reports.map(({ fires }) => Number(fires))).toEqual([...grid.mask]);
  expect(new Set(grid.mask).size).toBe(2);
  const limit = options.limit ?? Infinity;
  for (const { x, y, state, update, fires, next } of reports) {
    expect(next).toEqual(stateOf(grid, x, y));
    expect(Math.max(...update.map(Math.abs))).toBeGreaterThan(1e-3);
    const sum = state.map((value, c) => (fires ? Math.max(-limit, Math.min(limit, value + update[c])) : value));
    expect(Math.max(...sum.map((value, c) => Math.abs(value - next[c])))).toBeLessThan(1e-5);
  }
  grid.dispose();
});

test('the perceptions are named after their filters', () => {
  const grid = gridOf({});
  const at = (x, y) => stateOf(grid, x, y)[4];
  const across = (x) => at(x, 2) + 2 * at(x, 3) + at(x, 4);
  const down = (y) => at(4, y) + 2 * at(5, y) + at(6, y);
  const perceived = Object.fromEntries(reportCell(grid, [5, 3]).perceived.map(({ name, values }) => [name, values[4]]));
  expect(perceived).toEqual({
    Identity: at(5, 3),
    'Sobel x': expect.closeTo(across(6) - across(4), 5),
    'Sobel y': expect.closeTo(down(4) - down(2), 5),
    Laplacian: expect.closeTo(down(2) + 2 * down(3) + down(4) - 16 * at(5, 3), 5),
  });
  grid.dispose();
});

test('looking at cells changes nothing, and tells of a reseeding', () => {
  const [watched, alone] = [0, 1].map(() => gridOf({ bound: 1 }));
  for (const grid of [watched, alone]) grid.cells[0] = 9;
  const reports = reportAll(watched);
  for (const grid of [watched, alone]) grid.update();
  expect([watched.cells, watched.reseeded]).toEqual([alone.cells, alone.reseeded]);
  expect(reports[1]).toMatchObject({ reseeded: true, next: stateOf(alone, 1, 0) });
  for (const grid of [watched, alone]) grid.dispose();
});
