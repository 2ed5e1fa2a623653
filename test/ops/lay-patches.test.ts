import { beforeAll, expect, test } from 'vitest';
import { startBackend } from '../../src/ops/backends/start.ts';
import { leadingAxes } from '../../src/ops/copying/principal-maps.ts';
import { Arena } from '../../src/ops/kernels/arena.ts';
import { Atlas } from '../../src/ops/patches/atlas.ts';
import { PatchJoiner } from '../../src/ops/patches/patch-joiner.ts';
import { scanCells } from '../../src/ops/patches/patch-order.ts';
import { Patchwork } from '../../src/ops/patches/patchwork.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { laid } from '../support/patches.ts';
import { expectClose, holds, randomValues, upTo } from '../support/tensors.ts';

beforeAll(() => startBackend());

const sum = (values) => values.reduce((a, b) => a + b, 0);
const drawn = (name, side = 64) => ({
  width: side,
  height: side,
  data: drawPattern(name, { width: side, height: side, seed: 1, scale: 1 }),
});
const noise = (side, seed) => ({ width: side, height: side, data: randomValues(side * side * 3, seed, 0, 1) });
const JOINS = ['overwrite', 'minimum-path', 'graph-cut'];

/** `use` also gets a function for the graph cut's own cost of all seams. */
function withWork(exemplar, size, tile, use) {
  const arena = new Arena();
  const work = new Patchwork(new Atlas([{ ...exemplar, orientation: 0 }], arena), size, tile, 'colour');
  const result = use(work, () => work.seamCost({ left: 0, top: 0, ...size }));
  arena.dispose();
  return result;
}

/** The squared difference between the two patches at every join of a tiling field, on both of its sides. */
function errorAlongJoins({ atlas: { pixels, stride }, size: { width } }, field) {
  const squared = (a, b) => sum([0, 1, 2].map((c) => (pixels[4 * a + c] - pixels[4 * b + c]) ** 2));
  const between = (a, next, step) => squared(a, next - step) + squared(a + step, next);
  return sum(
    [...field].map(
      (from, i) =>
        between(from, field[i - (i % width) + ((i + 1) % width)], 1) +
        between(from, field[(i + width) % field.length], stride),
    ),
  );
}

test('a spiral visits every cell once, each beside an earlier one', () =>
  holds(40, [upTo(9), upTo(9)], (columns, rows) => {
    const cells = [...scanCells('spiral', columns, rows)];
    const apart = (a, b) =>
      Math.abs((a % columns) - (b % columns)) + Math.abs(Math.floor(a / columns) - Math.floor(b / columns));
    expect(new Set(cells).size).toBe(columns * rows);
    expect(cells.filter((cell, i) => i > 0 && !cells.slice(0, i).some((other) => apart(cell, other) === 1))).toEqual(
      [],
    );
  }));

test.each(['pebbles', 'weave', 'bricks'])(
  'on %s, with the same order and cost, the error along the joins falls from overwrite to minimum path to graph cut',
  (name) => {
    const exemplar = drawn(name);
    const size = { width: 72, height: 60 };
    for (const [seed, scan] of ['raster', 'spiral', 'random'].entries()) {
      const [overwrite, path, cut] = JOINS.map((kind) => {
        const { field } = laid(exemplar, {
          ...size,
          seed,
          order: { scan },
          neighbourhood: { size: 18, overlap: 0.3 },
          join: { kind },
        });
        return withWork(exemplar, size, true, (work) => errorAlongJoins(work, field));
      });
      expect(path, scan).toBeLessThan(overwrite);
      expect(cut, scan).toBeLessThanOrEqual(path);
    }
  },
);

test('for the same patch over the same picture, no other join leaves cheaper seams than the graph cut', () => {
  const exemplar = drawn('pebbles');
  const size = { width: 40, height: 40 };
  const neighbourhood = { size: 16, overlap: 0.3 };
  const onStep = (step) => {
    const { place, chosen } = step.trace(1);
    const [overwrite, path, cut] = JOINS.map((kind) =>
      withWork(exemplar, size, false, (work, cost) => {
        work.field.set(step.state().field);
        const joiner = new PatchJoiner(work, { kind });
        const overlaps = { left: place.left && 5, top: place.top && 5, right: 0, bottom: 0 };
        const corner = work.atlas.pages[0].first + chosen.y * work.atlas.stride + chosen.x;
        void [...joiner.lay({ place: joiner.read(place), corner, overlaps, purpose: 'fill' })];
        return cost();
      }),
    );
    expect(cut).toBeLessThanOrEqual(Math.min(overwrite, path) + 1e-4);
  };
  laid(exemplar, { ...size, tile: false, neighbourhood, onStep });
});

test.each(['exact', 'patch-match'])(
  "with %s search, a trace's costs are the weighted sum over colour and features",
  (search) => {
    const [exemplar, feature] = [noise(24, 1), noise(24, 2)];
    const onStep = (step) => {
      const { place, weights, candidates, chosen, maps } = step.trace(3);
      const { field, stride, pages } = step.state();
      const costOf = ({ x, y }) => {
        const errors = weights.map((weight, i) => {
          if (weight === 0) return 0;
          const [u, v] = [i % place.width, Math.floor(i / place.width)];
          const at = field[((place.top + v) % 20) * 20 + ((place.left + u) % 20)] - pages[0].first;
          const [old, fresh] = [Math.floor(at / stride) * 24 + (at % stride), (y + v) * 24 + x + u];
          const squared = ({ data }) => sum([0, 1, 2].map((c) => (data[3 * old + c] - data[3 * fresh + c]) ** 2));
          return weight * (0.5 * squared(exemplar) + squared(feature));
        });
        return sum(errors) / Math.max(1, sum(weights));
      };
      expectClose(
        candidates.map(({ cost }) => cost),
        candidates.map(costOf),
        1e-3,
      );
      expect(chosen.cost).toBeCloseTo(candidates[0].cost, 3);
      if (search === 'exact') expect(candidates[0].cost).toBe(Math.min(...maps[0].costs));
    };
    const parts = { cost: { colour: 0.5, features: [feature] }, choice: { rule: 'best', search } };
    laid(exemplar, {
      width: 20,
      height: 20,
      neighbourhood: { size: 8, overlap: 0.3, weights: 'gaussian' },
      ...parts,
      onStep,
    });
  },
);

test.each([...JOINS, 'feather', 'vote'])(
  "with %s, a trace's shares and errors are those of the step that follows",
  (kind) => {
    const exemplar = noise(24, 1);
    let expected;
    const check = ({ data }) => expected && expectClose(data, expected);
    const onStep = (step) => {
      const { picture } = step.state();
      check(picture);
      const { place, before, chosen, join } = step.trace(1);
      expected = picture.data;
      const [found, errors] = [[], []];
      join.shares.forEach((share, i) => {
        const pixel =
          ((place.top + 20 + Math.floor(i / place.width)) % 20) * 20 + ((place.left + 20 + (i % place.width)) % 20);
        const steps = [0, 1, 2].map((c) => chosen.picture.data[3 * i + c] - before.data[3 * i + c]);
        if (!join.rejected) steps.forEach((change, c) => (expected[3 * pixel + c] += share * change));
        if (Number.isNaN(join.errors[i])) return;
        found.push(join.errors[i]);
        errors.push(sum(steps.map((change) => change ** 2)));
      });
      if (found.length > 0) expectClose(found, errors);
    };
    const parts = {
      order: { scan: 'random', refinement: 200 },
      neighbourhood: { size: 8, overlap: 0.3 },
      join: { kind },
    };
    check(laid(exemplar, { width: 20, height: 20, ...parts, onStep }).picture);
  },
);

test('PatchMatch comes nearer to the best match with more iterations, and far nearer than chance', () => {
  const exemplar = drawn('pebbles');
  const excessOf = (choice) => {
    let excess = 0;
    const onStep = (step) => {
      const { chosen, maps } = step.trace(1);
      excess += chosen.cost - Math.min(...maps[0].costs);
    };
    laid(exemplar, { width: 60, height: 60, neighbourhood: { size: 14 }, choice: { rule: 'best', ...choice }, onStep });
    return excess;
  };
  const [few, many] = [1, 16].map((iterations) => excessOf({ search: 'patch-match', iterations }));
  expect(many).toBeLessThan(few);
  expect(few).toBeLessThan(0.3 * excessOf({ rule: 'random' }));
});

test('the usage penalty spreads the sources, under a rule other than temperature too', () => {
  const used = (evenness) =>
    new Set(
      laid(drawn('pebbles'), {
        width: 96,
        height: 96,
        neighbourhood: { size: 12 },
        cost: { evenness },
        choice: { rule: 'best' },
      }).field,
    ).size;
  expect(used(1)).toBeGreaterThan(1.05 * used(0));
});

test('the leading axes are the eigenvectors of the largest eigenvalues, and zero beyond the rank', () => {
  const [first, second] = [
    [0.6, 0.8, 0, 0],
    [0, 0, 0.8, -0.6],
  ];
  const covariance = Float32Array.from(
    { length: 16 },
    (_, i) => 5 * first[i >> 2] * first[i % 4] + second[i >> 2] * second[i % 4],
  );
  const axes = leadingAxes(covariance, 4, 6);
  expectClose(
    axes.slice(0, 2).flatMap((axis) => [...axis].map(Math.abs)),
    [...first, ...second].map(Math.abs),
  );
  expect([...axes[5]]).toEqual([0, 0, 0, 0]);
});
