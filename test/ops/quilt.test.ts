import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { median } from '../../bench/support.js';
import { startBackend } from '../../src/ops/backends/start.ts';
import { Arena } from '../../src/ops/kernels/arena.ts';
import { minimumPath } from '../../src/ops/patches/minimum-path.ts';
import { PatchSearch } from '../../src/ops/patches/patch-search.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { laid, seam } from '../support/patches.ts';
import { expectClose, randomValues } from '../support/tensors.ts';

beforeAll(() => startBackend());

const upTo = (max, min = 1) => fc.integer({ min, max });
const randomBitmap = (width, height, seed) => ({ width, height, data: randomValues(width * height * 3, seed, 0.1, 1) });

const quilt = (exemplar, { block = 24, overlap = 1 / 6, ...options }, seed = 1) =>
  laid(exemplar, { ...options, neighbourhood: { size: block, overlap }, seed }).picture;

test('the minimum path costs what the best of all paths costs', () => {
  fc.assert(
    fc.property(upTo(6), upTo(5), fc.nat(), (length, breadth, seed) => {
      const costs = randomValues(length * breadth, seed, 0, 1);
      const cost = (along, across) => costs[along * breadth + across];
      const best = (along, across) =>
        across < 0 || across >= breadth
          ? Infinity
          : cost(along, across) +
            (along === length - 1 ? 0 : Math.min(...[-1, 0, 1].map((turn) => best(along + 1, across + turn))));
      const path = [...minimumPath(length, breadth, cost)];
      expect(path.slice(1).every((across, i) => Math.abs(across - path[i]) <= 1)).toBe(true);
      expect(path.reduce((sum, across, along) => sum + cost(along, across), 0)).toBeCloseTo(
        Math.min(...Array.from({ length: breadth }, (_, across) => best(0, across))),
        9,
      );
    }),
    { seed: 1 },
  );
});

test('the FFT search gives the errors of the direct search', () => {
  fc.assert(
    fc.property(upTo(30, 8), upTo(30, 8), upTo(8), upTo(8), (width, height, patchWidth, patchHeight) => {
      const exemplar = randomBitmap(width, height, 1);
      const patch = randomBitmap(patchWidth, patchHeight, 2);
      const weights = randomValues(patchWidth * patchHeight, 3).map((value, i) => (i ? Math.max(0, value) : 1));
      const arena = new Arena();
      const search = new PatchSearch(exemplar, arena);
      search.errors(exemplar, exemplar.data);
      const errors = search.errors(patch, weights).costs;
      const found = [];
      const expected = [];
      for (let y = 0; y + patchHeight <= height; y++) {
        for (let x = 0; x + patchWidth <= width; x++) {
          const under = (i) =>
            exemplar.data[((y + Math.floor(i / 3 / patchWidth)) * width + x) * 3 + (i % (3 * patchWidth))];
          expected.push(
            patch.data.reduce((sum, value, i) => sum + weights[Math.floor(i / 3)] * (value - under(i)) ** 2, 0),
          );
          found.push(errors[y * search.stride + x]);
        }
      }
      arena.dispose();
      expectClose(found, expected);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("at any size, every pixel of a quilt is one of the exemplar's", () => {
  const size = fc.record({
    width: upTo(60),
    height: upTo(60),
    block: upTo(40, 4),
    overlap: fc.constantFrom(0.05, 0.17, 0.5),
    tile: fc.boolean(),
  });
  fc.assert(
    fc.property(upTo(40, 8), upTo(40, 8), size, (width, height, options) => {
      const exemplar = randomBitmap(width, height, 1);
      const known = new Set(exemplar.data);
      const { data } = quilt(exemplar, options);
      expect(data.length).toBe(options.width * options.height * 3);
      expect(data.filter((value) => !known.has(value)).length).toBe(0);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a quilt tiles when asked to, and not otherwise', () => {
  const exemplar = {
    width: 96,
    height: 96,
    data: drawPattern('pebbles', { width: 96, height: 96, seed: 1, scale: 1 }),
  };
  const seams = [1, 2, 3, 4, 5].map((seed) => seam(quilt(exemplar, { width: 150, height: 110 }, seed)));
  expect(median(seams)).toBeLessThan(1.5);
  expect(seam(quilt(exemplar, { width: 150, height: 110, tile: false }))).toBeGreaterThan(3);
});

test('a periodic exemplar is continued without a flaw', () => {
  const cell = randomValues(8 * 8 * 3, 1, 0, 1);
  const exemplar = {
    width: 64,
    height: 64,
    data: Float32Array.from({ length: 64 * 64 * 3 }, (_, i) => cell[(Math.floor(i / 192) % 8) * 24 + (i % 24)]),
  };
  const { data } = quilt(exemplar, { width: 96, height: 96 });
  expect(data.filter((value, i) => value !== data[(Math.floor(i / 288) % 8) * 288 + (i % 24)]).length).toBe(0);
});

test('a quilt depends on its seed alone, and is not the exemplar shifted', () => {
  const exemplar = randomBitmap(80, 80, 1);
  const [first, again, other] = [1, 1, 2].map(
    (seed) => quilt(exemplar, { width: 40, height: 40, block: 12, tile: false }, seed).data,
  );
  expect(first).toEqual(again);
  expect(first).not.toEqual(other);
  const shifts = new Set(
    Array.from(
      { length: 1600 },
      (_, i) => exemplar.data.indexOf(first[i * 3]) / 3 - (Math.floor(i / 40) * 80 + (i % 40)),
    ),
  );
  expect(shifts.size).toBeGreaterThan(8);
});

test('a flat exemplar gives a flat quilt, and a tiny one a message', () => {
  const flat = { width: 20, height: 20, data: new Float32Array(1200).fill(0.25) };
  expect(new Set(quilt(flat, { width: 50, height: 50 }).data)).toEqual(new Set([0.25]));
  expect(() => quilt(randomBitmap(7, 30, 1), { width: 50, height: 50 })).toThrow(
    'at least 8 px a side, and this one is 7×30',
  );
});
