import { BEST, COLOUR_COST, OVERWRITE, RASTER } from '../../src/ops/copying/method.ts';
import { Script } from '../../src/ops/copying/steps.ts';
import { offsetAlong, patchAt } from '../../src/ops/fields/field.ts';
import { valueAt } from '../../src/ops/fields/run-lengths.ts';
import { transform } from '../../src/ops/geometry/homography.ts';
import { layPatches } from '../../src/ops/patches/lay-patches.ts';
import { planPatches } from '../../src/ops/patches/patch-plan.ts';
import { withArena } from '../../src/ops/patches/work.ts';
import { Random } from '../../src/ops/random.ts';
import { tilesAlong } from '../../src/ops/values.ts';

export function finish(start) {
  for (const work = withArena(start); ;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

const BLOCKS = {
  shape: 'overlap',
  size: 24,
  overlap: 1 / 6,
  weights: 'uniform',
  parent: true,
  barred: 'beside',
  scale: 1,
};

/** Runs the engine for patches. The parts change those of quilting, and `onStep` sees each step before it is written. */
export function laid(exemplar, { order, neighbourhood, cost, choice, join, seed = 1, onStep, ...problem }) {
  const method = {
    order: { ...RASTER, ...order },
    neighbourhood: { ...BLOCKS, ...neighbourhood },
    cost: { ...COLOUR_COST, ...cost },
    choice: { ...BEST, rule: 'near-best', ...choice },
    join: { ...OVERWRITE, kind: 'minimum-path', ...join },
  };
  const sources = [{ colour: exemplar, features: method.cost.features }];
  const plan = planPatches({ name: 'It', method, sources, tile: true, ...problem });
  return finish(function* (arena) {
    for (const run = layPatches(plan, new Script(), Random.seeded(seed), arena); ;) {
      const { done, value } = run.next();
      if (done) return value;
      if (!value.busy) onStep?.(value);
      yield;
    }
  });
}

/** The place in its photo, as shares, that a field gives for a pixel; by the patch of `label`, which is the pixel's own. */
export function placeIn(field, x, y, label = valueAt(field.labels, x, y)) {
  const { source, left, top, sourceLeft, sourceTop } = patchAt(field, label);
  const { width, height, warp } = field.sources[source];
  const u = sourceLeft + offsetAlong(x, left, field.width, tilesAlong(field.tiles, 'x'));
  const v = sourceTop + offsetAlong(y, top, field.height, tilesAlong(field.tiles, 'y'));
  return transform(warp, [(u + 0.5) / width, (v + 0.5) / height]);
}

/** Reads bitmaps, one for each photo, through a field. */
export function readThrough(field, ...photos) {
  const data = new Float32Array(field.width * field.height * 3);
  for (let pixel = 0; pixel < field.width * field.height; pixel++) {
    const [x, y] = [pixel % field.width, Math.floor(pixel / field.width)];
    const photo = photos[field.sources[patchAt(field, valueAt(field.labels, x, y)).source].photo];
    const [u, v] = placeIn(field, x, y);
    const from = 3 * (Math.floor(v * photo.height) * photo.width + Math.floor(u * photo.width));
    data.set(photo.data.subarray(from, from + 3), 3 * pixel);
  }
  return data;
}

/** The squared step across the wrap-around border over the mean step inside. */
export function seamsByAxis({ width, height, data }) {
  const step = (a, b) => [0, 1, 2].reduce((sum, c) => sum + (data[a * 3 + c] - data[b * 3 + c]) ** 2, 0);
  const ratio = (lines, length, at) => {
    const steps = Array.from({ length: lines }, (_, i) =>
      Array.from({ length }, (_, j) => step(at(i, j), at((i + lines - 1) % lines, j))).reduce((a, b) => a + b),
    );
    return steps[0] / (steps.slice(1).reduce((a, b) => a + b) / (lines - 1));
  };
  return { x: ratio(width, height, (x, y) => y * width + x), y: ratio(height, width, (y, x) => y * width + x) };
}

/** That of the worse axis. */
export const seam = (bitmap) => Math.max(...Object.values(seamsByAxis(bitmap)));
