// The kernels that pass over whole photos, against plain loops.
import { afterEach, beforeAll, expect, test } from 'vitest';
import { IDENTITY, transform } from '../../src/ops/geometry/homography.ts';
import { warpInto } from '../../src/ops/geometry/warp.ts';
import { pathCost, withEdges } from '../../src/ops/fields/seam-estimate.ts';
import { fromRaster } from '../../src/ops/image/bitmap.ts';
import { allocateBitmap, resampleInto, resizeInto, unpackInto } from '../../src/ops/image/kernel-bitmaps.ts';
import {
  blurred,
  gradientMagnitude,
  meanOf,
  mixOf,
  planeOf,
  pooled,
  sampleAt,
  sampledGrid,
} from '../../src/ops/image/plane.ts';
import { Arena } from '../../src/ops/kernels/arena.ts';
import { computedArray, ONE_TASK } from '../../src/ops/kernels/on-arrays.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { Autocorrelation } from '../../src/ops/photo/autocorrelation.ts';
import { evenInto } from '../../src/ops/photo/apply-lighting.ts';
import { resizeTaps } from '../../src/ops/tensor/taps.ts';
import { startThreads } from '../support/backend.ts';
import { hash } from '../support/drawn-photos.ts';

let arena = new Arena();
beforeAll(() => startThreads(2));
afterEach(() => {
  arena.dispose();
  arena = new Arena();
});

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const largestGap = (values, plainAt) =>
  values.reduce((most, value, i) => Math.max(most, Math.abs(value - plainAt(i))), 0);
const placeOf = (i, width) => [Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3];

const range = (count) => Array.from({ length: count }, (_, i) => i);
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);
const noisePlane = (width, height, seed = 1) => planeOf({ width, height }, (i) => hash(i, seed));

function noise(width, height) {
  const bitmap = allocateBitmap({ width, height }, arena);
  bitmap.data.set(bitmap.data.map((_, i) => hash(i, 0)));
  return bitmap;
}

test.each([
  [23, 17, 1.3],
  [5, 40, 6],
  [1, 1, 0.5],
])('a blur of %i×%i by %f weighs only pixels inside', (width, height, sigma) => {
  const plane = noisePlane(width, height);
  const plain = (i) => {
    let [sum, total] = [0, 0];
    plane.data.forEach((value, j) => {
      const gaps = [(i % width) - (j % width), Math.floor(i / width) - Math.floor(j / width)];
      if (gaps.some((gap) => Math.abs(gap) > Math.ceil(2.5 * sigma))) return;
      const weight = Math.exp(-((Math.hypot(...gaps) / sigma) ** 2) / 2);
      sum += weight * value;
      total += weight;
    });
    return sum / total;
  };
  expect(largestGap(blurred(plane, sigma).data, plain)).toBeLessThan(1e-5);
});

test.each([
  [37, 21, 5, 4],
  [3, 2, 3, 2],
  [9, 30, 1, 1],
])('gains and offsets over %i×%i are bilinear between %i×%i nodes', (width, height, across, down) => {
  const [source, grid] = [noise(width, height), { width: across, height: down }];
  const gains = [0, 1, 2].map((c) => planeOf(grid, (i) => 0.5 + hash(i, c)));
  const offsets = [3, 4, 5].map((c) => planeOf(grid, (i) => 0.4 * hash(i, c) - 0.2));
  const { data } = evenInto(allocateBitmap(source, arena), source, { ...grid, gains, offsets }, 1, arena);
  const plain = (i) => {
    const [x, y, c] = placeOf(i, width);
    const [gain, offset] = [gains[c], offsets[c]].map((plane) =>
      sampleAt(plane, ((x + 0.5) * across) / width, ((y + 0.5) * down) / height),
    );
    return clamp(source.data[i] * gain + offset, 0, 1);
  };
  expect(largestGap(data, plain)).toBeLessThan(1e-5);
});

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

test.each([
  ['a perspective that enlarges', [0.7, 0.1, 0.1, -0.05, 0.8, 0.1, 0.1, 0.05, 1], 40, 33, 1],
  ['a reduction by two, with a filter twice as wide', IDENTITY, 15, 12, 2],
])("a warp is Lanczos' filter: %s", (_, warp, width, height, spread) => {
  const source = noise(30, 24);
  const { data } = warpInto(allocateBitmap({ width, height }, arena), source, warp);
  const lanczos = (gap) => (Math.abs(gap) < 3 * spread ? sinc(gap / spread) * sinc(gap / spread / 3) : 0);
  const plain = (i) => {
    const [x, y, c] = placeOf(i, width);
    const [u, v] = transform(warp, [(x + 0.5) / width, (y + 0.5) / height]);
    let [sum, total] = [0, 0];
    for (let row = -6; row < 30; row++) {
      for (let column = -6; column < 36; column++) {
        const weight = lanczos(column + 0.5 - 30 * u) * lanczos(row + 0.5 - 24 * v);
        sum += weight * source.data[3 * (clamp(row, 0, 23) * 30 + clamp(column, 0, 29)) + c];
        total += weight;
      }
    }
    return clamp(sum / total, 0, 1);
  };
  // The kernel reads the filter from a table.
  expect(largestGap(data, plain)).toBeLessThan(5e-3);
});

test('a warp that moves nothing copies exactly', () => {
  const source = noise(19, 13);
  expect(warpInto(allocateBitmap(source, arena), source, IDENTITY).data).toEqual(source.data);
});

test.each([
  [37, 23, 1],
  [37, 23, 3],
  [1500, 800, 4],
])('levels of %i×%i are unpacked to the means of blocks of %i', (width, height, shrink) => {
  const rgba = new Uint8Array(4 * width * height).map((_, i) => (i % 4 === 3 ? 255 : 256 * hash(i, 0)));
  const plain = fromRaster({ width, height, rgba }, shrink);
  const target = allocateBitmap(plain, arena);
  unpackInto(target, { width, height, rgba }, shrink);
  expect(largestGap(target.data, (i) => plain.data[i])).toBeLessThan(1e-6);
});

test("a cubic resize is held to 0..1, to the picture's last value", () => {
  const source = noise(6, 6);
  source.data.set(source.data.map((value, i) => Number(value > 0.5 && i < 105)));
  const [size, taps] = [{ width: 19, height: 19 }, resizeTaps(6, 19, 'cubic', 'mirror')];
  const { data: free } = resampleInto(allocateBitmap(size, arena), source, taps, taps);
  expect([Math.min(...free.slice(-3)) < 0, Math.max(...free) > 1]).toEqual([true, true]);
  expect(resizeInto(allocateBitmap(size, arena), source, 'cubic').data).toEqual(
    free.map((value) => clamp(value, 0, 1)),
  );
});

test('channels are mixed by their weights', () => {
  const bitmap = noise(7, 5);
  const plain = (i) => sumOf([0.2, -0.5, 2].map((weight, c) => weight * bitmap.data[3 * i + c]));
  expect(largestGap(mixOf(bitmap, [0.2, -0.5, 2]).data, plain)).toBeLessThan(1e-6);
});

test('the length of the gradient is that of central differences, over all channels', () => {
  for (const { width, height, data } of [noisePlane(9, 6), noise(3, 8)]) {
    const channels = data.length / (width * height);
    const plain = (i) => {
      const at = channels * (clamp(Math.floor(i / width), 1, height - 2) * width + clamp(i % width, 1, width - 2));
      const along = (step) => range(channels).map((c) => (data[at + c + step] - data[at + c - step]) / 2);
      return Math.hypot(...along(channels), ...along(channels * width));
    };
    expect(largestGap(gradientMagnitude({ width, height, data }).data, plain)).toBeLessThan(1e-6);
  }
});

test.each([
  [23, 17, 5, 4],
  [12, 6, 8, 4],
  [7, 3, 7, 3],
])('pooling %i×%i to %i×%i averages the pixels whose centres lie in each cell', (across, down, width, height) => {
  const plane = noisePlane(across, down);
  const cellOf = (j) =>
    Math.floor(((Math.floor(j / across) + 0.5) * height) / down) * width +
    Math.floor((((j % across) + 0.5) * width) / across);
  const plain = (i) => meanOf({ data: plane.data.filter((_, j) => cellOf(j) === i) });
  expect(largestGap(pooled(plane, { width, height }).data, plain)).toBeLessThan(1e-6);
});

test('a slanted grid is sampled bilinearly, with the edges repeated', () => {
  const plane = noisePlane(11, 9);
  const { data } = sampledGrid(plane, { width: 14, height: 10 }, [-2, 1.2], [1.1, -0.3], [0.4, 1.2]);
  const plain = (k) =>
    sampleAt(plane, -2 + 1.1 * (k % 14) + 0.4 * Math.floor(k / 14), 1.2 - 0.3 * (k % 14) + 1.2 * Math.floor(k / 14));
  expect(largestGap(data, plain)).toBeLessThan(1e-5);
});

/** Of two lists of numbers, about 0. */
const cosine = (a, b) => sumOf(a.map((value, i) => value * b[i])) / Math.hypot(...a) / Math.hypot(...b);

test('the autocorrelation is normalized over the overlap at each shift', () => {
  const [width, height] = [14, 11];
  const structure = [1, 2].map((seed) => planeOf({ width, height }, (i) => hash(i, seed) - 0.5));
  const { plane, reachX, reachY } = new Autocorrelation(structure);
  const plain = (k) => {
    const [dx, dy] = [(k % plane.width) - reachX, Math.floor(k / plane.width) - reachY];
    const inside = (value, side) => value >= 0 && value < side;
    const pixels = range(width * height).filter(
      (i) => inside((i % width) + dx, width) && inside(Math.floor(i / width) + dy, height),
    );
    const valuesAt = (shift) =>
      pixels.flatMap((i) => [structure[0].data[i + shift], 0.6 * structure[1].data[i + shift]]);
    return cosine(valuesAt(0), valuesAt(dy * width + dx));
  };
  expect(largestGap(plane.data, plain)).toBeLessThan(1e-4);
});

test.each([3, 4, 9])('a template %i wide is matched by normalized cross-correlation', (width) => {
  const centred = (values) => values.map((value) => value - sumOf(values) / values.length);
  const [window, template] = [noisePlane(12, 8), centred(range(5 * width).map((i) => hash(i, 2)))];
  const across = 13 - width;
  const scores = computedArray(4 * across, (target, addressOf) =>
    kernels().run(
      'matchTemplate',
      ONE_TASK,
      addressOf(window.data),
      addressOf(Float32Array.from(template)),
      target,
      12,
      8,
      width,
      5,
    ),
  );
  const under = (k) =>
    range(5 * width).map(
      (i) => window.data[(Math.floor(k / across) + Math.floor(i / width)) * 12 + (k % across) + (i % width)],
    );
  expect(largestGap(scores, (k) => cosine(centred(under(k)), template))).toBeLessThan(1e-4);
});

test('ranked distances leave out the references that lie near, and are 0 where too few are left', () => {
  const [width, height, rank] = [8, 6, 3];
  const planes = noisePlane(width, 4 * height).data;
  const valuesOf = (node) => range(4).map((p) => planes[p * width * height + node]);
  const references = [0, 3, 13, 22, 27, 44].map((node) => [...valuesOf(node), node % width, Math.floor(node / width)]);
  const distances = computedArray(width * height, (target, addressOf) => {
    const [own, others] = [planes, Float32Array.from(references.flat())].map(addressOf);
    kernels().run('rankedDistances', { tasks: 1, scratch: 4 * rank }, own, others, target, width, height, 6, rank, 3);
  });
  const plain = (node) =>
    references
      .filter((other) => Math.abs(other[4] - (node % width)) >= 3 || Math.abs(other[5] - Math.floor(node / width)) >= 3)
      .map((other) => Math.hypot(...valuesOf(node).map((value, p) => value - other[p])))
      .sort((a, b) => a - b)[rank - 1] ?? 0;
  expect(distances).toContain(0);
  expect(largestGap(distances, plain)).toBeLessThan(1e-6);
});

test.each([true, false])('the cheapest path along a strip is the least of all paths (down: %s)', (down) => {
  const [shown, source] = [withEdges(noise(8, 7), arena), withEdges(noise(13, 11), arena)];
  const costAt = (along, across) => {
    const [x, y] = down ? [1 + across, 2 + along] : [1 + along, 2 + across];
    const [i, j] = [y * 8 + x, (y + 3) * 13 + x + 4];
    const gap = Math.hypot(...range(3).map((c) => shown.data[3 * i + c] - source.data[3 * j + c]));
    return gap / (0.1 + 2 * (shown.edges[i] + source.edges[j]));
  };
  const leastTo = (along, across) => {
    if (across < 0 || across > 2) return Infinity;
    if (along < 0) return 0;
    return Math.min(
      ...[-1, 0, 1].map((step) => leastTo(along - 1, across + step) + (step ? 2 : 1) * costAt(along, across)),
    );
  };
  const strip = { x: 1, y: 2, length: 5, breadth: 3, down };
  expect(pathCost(shown, source, 4, 3, strip, 0.1)).toBeCloseTo(Math.min(...range(3).map((end) => leastTo(4, end))), 4);
});
