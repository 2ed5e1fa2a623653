import { resolve } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { settings, workFolder } from '../support/cli.ts';

const [STONES, WALL] = ['stones.png', 'wall-1200x800.jpg'].map((name) => resolve('test/fixtures', name));

async function read(file) {
  const { data, info } = await sharp(file).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

async function resultOf(preset, file, controls = {}) {
  const { texloom, path } = workFolder();
  const words = ['--input', `exemplar=${file}`, ...settings(controls), '--threads', '1', '--out', 'out'];
  const { code, err } = await texloom('run', preset, ...words);
  expect(code, err).toBe(0);
  return read(path('out', 'result.png'));
}

/** For each column, or each row, the mean absolute step from the one before. The first is the step across the border. */
function stepsAlong(axis, { width, height, data }) {
  const steps = new Float64Array(axis === 'x' ? width : height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const before = axis === 'x' ? y * width + ((x + width - 1) % width) : ((y + height - 1) % height) * width + x;
      for (let c = 0; c < 3; c++)
        steps[axis === 'x' ? x : y] += Math.abs(data[3 * (y * width + x) + c] - data[3 * before + c]);
    }
  }
  return steps.map((sum) => (sum * steps.length) / data.length);
}

const largestInnerStep = (axis, picture) => Math.max(...stepsAlong(axis, picture).slice(1));

/** The number of pixels that differ, among those at whose centre `where` holds, for x and y in −1..1. */
function changedPixels({ width, height, data }, other, where) {
  let count = 0;
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [(2 * (pixel % width) + 1) / width - 1, (2 * Math.floor(pixel / width) + 1) / height - 1];
    if (where(x, y) && [0, 1, 2].some((c) => data[3 * pixel + c] !== other.data[3 * pixel + c])) count++;
  }
  return count;
}

test('make-tileable leaves no column or row that stands out, at the border or at the edge of its mask', async () => {
  const [photo, result] = [await read(STONES), await resultOf('make-tileable', STONES)];
  for (const axis of ['x', 'y']) {
    const [steps, largest] = [stepsAlong(axis, result), largestInnerStep(axis, photo)];
    // The mask reaches 19 px in from each border.
    expect(Math.max(...steps.slice(0, 24), ...steps.slice(-24))).toBeLessThan(largest);
    // Further in are the photo's own edges, which evening the light moves by a fraction of a level.
    expect(Math.round(Math.max(...steps))).toBeLessThanOrEqual(Math.round(largest));
  }
});

test.each([
  ['x', 'y'],
  ['y', 'x'],
])('make-tileable along %s keeps the borders along %s', async (axis, free) => {
  const photo = await read(STONES);
  const result = await resultOf('make-tileable', STONES, { tile: axis, flatten: 0, 'apply.blending': 'none' });
  expect(stepsAlong(axis, result)[0]).toBeLessThan(largestInnerStep(axis, photo));
  expect(stepsAlong(free, result)[0]).toBeGreaterThan(largestInnerStep(free, photo));
  expect(changedPixels(result, photo, (x, y) => Math.abs({ x, y }[axis]) < 0.69)).toBe(0);
});

test("make-tileable gives the photo's full size, with its own pixels in the middle", async () => {
  const [photo, result] = [await read(WALL), await resultOf('make-tileable', WALL, { flatten: 0 })];
  expect([result.width, result.height]).toEqual([1200, 800]);
  for (const axis of ['x', 'y']) expect(stepsAlong(axis, result)[0]).toBeLessThan(largestInnerStep(axis, photo));
  expect(changedPixels(result, photo, (x, y) => Math.max(Math.abs(x), Math.abs(y)) < 0.4)).toBe(0);
});

test("inpaint gives the photo's full size, and changes only what is inside the mask", async () => {
  const [photo, result] = [await read(WALL), await resultOf('inpaint', WALL, { size: 1200 })];
  expect([result.width, result.height]).toEqual([1200, 800]);
  expect(changedPixels(result, photo, (x, y) => Math.hypot(x, y) > 0.3501)).toBe(0);
  expect(changedPixels(result, photo, (x, y) => Math.hypot(x, y) < 0.35)).toBeGreaterThan(90_000);
});
