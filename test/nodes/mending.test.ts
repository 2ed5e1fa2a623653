import { beforeAll, describe, expect, test } from 'vitest';
import { toBitmap, toImage } from '../../src/ops/image/tensors.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { startThreads } from '../support/backend.ts';
import { call, randomPicture } from '../support/nodes.ts';
import { placeIn, readThrough, seam } from '../support/patches.ts';

beforeAll(() => startThreads(1));

const valuesOf = ({ pixels }) => pixels.dataSync();
const sum = (values) => values.reduce((a, b) => a + b, 0);
const pebbles = (width, height) =>
  toImage({ width, height, data: drawPattern('pebbles', { width, height, seed: 1, scale: 1 }) }, false);
const grey = (width, height, valueAt) => {
  const values = Float32Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
  return toImage(
    { width, height, data: new Float32Array(3 * values.length).map((_, i) => values[(i / 3) | 0]) },
    false,
  );
};
const filled = (exemplar, hole, params, more) =>
  call('patch-match', { exemplar, hole, ...more }, { tile: false, levels: 4, ...params }, { all: true });

describe('filling a hole', () => {
  test('takes from its surroundings only, and gives a field of the whole picture', async () => {
    const exemplar = randomPicture(40, 900);
    const inside = (x, y) => x >= 600 && x < 620 && y >= 12 && y < 28;
    const hole = grey(900, 40, (x, y) => Number(inside(x, y)));
    const { image, field } = await filled(exemplar, hole, { surroundings: 1, patch: 5 });
    const [before, after] = [exemplar, image].map(valuesOf);
    const shifts = [];
    for (let pixel = 0; pixel < 900 * 40; pixel++) {
      const [x, y] = [pixel % 900, Math.floor(pixel / 900)];
      const [u, v] = placeIn(field, x, y).map((share, axis) => Math.floor(share * [900, 40][axis]));
      if (inside(x, y)) shifts.push(inside(u, v) ? Infinity : Math.abs(u - x));
      else if (u !== x || v !== y || before[3 * pixel] !== after[3 * pixel]) shifts.push(Infinity);
    }
    expect(shifts).toHaveLength(20 * 16);
    expect(Math.max(...shifts)).toBeLessThan(192 + 20);
  });

  test('looks further if its surroundings are to be avoided', async () => {
    const hole = grey(900, 40, (x, y) => Number(x >= 600 && x < 620 && y >= 12 && y < 28));
    const avoid = grey(900, 40, (x) => Number(x >= 200));
    const { field } = await filled(randomPicture(40, 900), hole, { surroundings: 1, patch: 5 }, { avoid });
    expect(placeIn(field, 610, 20)[0]).toBeLessThan(200 / 900);
  });

  test('covers a wide one with larger pieces if it is refined, and copies nothing of what was there', async () => {
    const exemplar = pebbles(160, 160);
    const hole = call('mask', { image: exemplar }, { extent: 0.45 });
    const [plain, refined] = [await filled(exemplar, hole), await filled(exemplar, hole, { refinement: 1500 })];
    expect(sum(valuesOf(refined.seams))).toBeLessThan(0.9 * sum(valuesOf(plain.seams)));
    expect(readThrough(refined.field, await toBitmap(hole)).includes(1)).toBe(false);
  });
});

describe('Refine seams', () => {
  const mended = async (image) => {
    const mask = call('mask', { image }, { shape: 'rectangle', extent: 0.7, invert: true });
    return { mask, field: (await filled(image, mask, { tile: true, patch: 5 })).field };
  };
  const seamsOf = ({ labels }) => labels.runs.length;

  test('leaves fewer seams, and changes only what the mask marks', async () => {
    const image = pebbles(80, 64);
    const { field, mask } = await mended(image);
    const refined = await call('refine-seams', { field, image, mask });
    expect(seamsOf(refined)).toBeLessThan(0.8 * seamsOf(field));
    const [photo, free] = [await toBitmap(image), valuesOf(mask)];
    const data = readThrough(refined, photo);
    expect(data.every((value, i) => free[(i / 3) | 0] || value === photo.data[i])).toBe(true);
    expect(seam({ ...photo, data })).toBeLessThan(2);
  });

  test('gives a field of the size of a larger picture, whose middle stays in place', async () => {
    const image = pebbles(200, 150);
    const { field, mask } = await mended(call('resize', { image }, { width: 80, height: 60 }));
    const refined = await call('refine-seams', { field, image, mask });
    expect([refined.width, refined.height, refined.labels.width, refined.tiles]).toEqual([200, 150, 200, true]);
    expect(placeIn(refined, 70, 90)).toEqual([70.5 / 200, 90.5 / 150]);
  });
});

describe('Fit borders', () => {
  const wave = (place, period) => Math.cos((2 * Math.PI * place) / period);
  const grid = () => grey(210, 170, (x, y) => 0.5 + 0.2 * (wave(x, 20) + wave(y, 16)));
  const fitted = async (image, params) =>
    call('fit-borders', { image, pattern: await call('measure-pattern', { image }) }, params);

  test('makes the cells of a grid meet across the borders, at the same size', async () => {
    const bitmap = await toBitmap(await fitted(grid()));
    expect([bitmap.width, bitmap.height]).toEqual([210, 170]);
    expect(seam(await toBitmap(grid()))).toBeGreaterThan(20);
    expect(seam(bitmap)).toBeLessThan(4);
  });

  test('passes on a picture with no lattice, or one that is not to tile', async () => {
    const [noise, regular] = [randomPicture(96, 96), grid()];
    expect(valuesOf(await fitted(noise))).toEqual(valuesOf(noise));
    expect(valuesOf(await fitted(regular, { tile: false }))).toEqual(valuesOf(regular));
  });
});

test('a rectangle that is bounded along one axis is a band', () => {
  const band = (axes) =>
    [...valuesOf(call('mask', { image: randomPicture(4, 4) }, { shape: 'rectangle', axes }))].join('');
  expect([true, 'x', 'y'].map(band)).toEqual(['0000011001100000', '0110011001100110', '0000111111110000']);
});

test.each(['efros-leung', 'wei-levoy', 'de-bonet'])('%s refuses 8192×8192 before it starts', async (type) => {
  const tick = () => Promise.reject(new Error('It started.'));
  const run = (height) => call(type, { exemplar: pebbles(64, 64) }, { width: 8192, height }, { task: { tick } });
  await expect(run(8192)).rejects.toThrow(/once for each pixel.*8192×8192.*quilting/);
  await expect(run(32)).rejects.toThrow('It started.');
});
