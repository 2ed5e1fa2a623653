// The nodes that prepare a photo, on drawn photos whose period, slant and light are known.
import { beforeAll, describe, expect, test } from 'vitest';
import { transform } from '../../src/ops/geometry/homography.ts';
import { cross } from '../../src/ops/geometry/vectors.ts';
import { LUMA, meanOf, mixOf, pooled } from '../../src/ops/image/plane.ts';
import { basisOf } from '../../src/ops/photo/pattern.ts';
import { startThreads } from '../support/backend.ts';
import { bricks, camera, discs, drawPhoto, hash, planks, runTexture, stones } from '../support/drawn-photos.ts';

beforeAll(() => startThreads(2));

const [WIDTH, HEIGHT] = [480, 360];
const AS_IT_IS = { straighten: false, evenLight: false };
const turned = ([x, y], degrees) => {
  const angle = (degrees * Math.PI) / 180;
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
};

/** How far a vector is from the nearest of a lattice's, over its length. */
function errorOn([a, b], vector) {
  const [i, j] = [cross(vector, b), cross(a, vector)].map((part) => Math.round(part / cross(a, b)));
  return Math.hypot(...[0, 1].map((axis) => vector[axis] - i * a[axis] - j * b[axis])) / Math.hypot(...vector);
}

describe('Measure pattern', () => {
  const hexagonal = [turned([21.4, 0], 17), turned([21.4, 0], 77)];
  test.each([
    ['stacked tiles', bricks(41.3, 29.6, 0), [41.3, 0], [0, 29.6]],
    ['running bond', bricks(63.7, 22.3), [63.7, 0], [31.85, 22.3]],
    ['a turned hexagonal lattice', discs(...hexagonal), ...hexagonal],
    ['a fine lattice', discs([7.3, 0], [0, 9.1]), [7.3, 0], [0, 9.1]],
    ['four cells across', discs([113, 0], [0, 87.5]), [113, 0], [0, 87.5]],
  ])('finds the period of %s to a hundredth', async (_, surface, a, b) => {
    const { pattern } = (await runTexture(drawPhoto(WIDTH, HEIGHT, surface), AS_IT_IS, ['pattern'])).pattern;
    const basis = basisOf(pattern.lattice, pattern);
    expect(pattern.lattice.kind).toBe('grid');
    expect(Math.max(...basis.map((vector) => errorOn([a, b], vector)))).toBeLessThan(0.01);
    expect(Math.abs(cross(...basis) / cross(a, b))).toBeCloseTo(1, 1);
    expect(pattern.regularity).toBeGreaterThan(0.4);
  });

  test('finds the height of planks within 1%, as rows', async () => {
    const { pattern } = (await runTexture(drawPhoto(WIDTH, HEIGHT, planks(27.4)), AS_IT_IS, ['pattern'])).pattern;
    const [along, across] = basisOf(pattern.lattice, pattern);
    expect(pattern.lattice.kind).toBe('rows');
    expect(Math.abs(along[1] / along[0])).toBeLessThan(0.005);
    expect(Math.abs(Math.abs(across[1]) / 27.4 - 1)).toBeLessThan(0.01);
  });

  test('finds no lattice among stones, and their size along each axis', async () => {
    for (const spacing of [8, 16]) {
      const photo = drawPhoto(WIDTH, HEIGHT, stones(spacing), { view: (x, y) => [x / 2, y] });
      const { lattice, element } = (await runTexture(photo, AS_IT_IS, ['pattern'])).pattern.pattern;
      expect(lattice).toBeUndefined();
      // A drawn stone that has no neighbour is 1.7 spacings across.
      expect(element.height / spacing).toSatisfy((ratio) => ratio > 1.2 && ratio < 2.2);
      expect(element.width / element.height).toSatisfy((ratio) => ratio > 1.5 && ratio < 2.5);
    }
  });

  test('takes a cell given by hand, and refuses a flat one', async () => {
    const photo = drawPhoto(200, 100, stones(14));
    const withCell = (cell) => runTexture(photo, { ...AS_IT_IS, 'pattern.cell': cell }, ['pattern']);
    const { pattern } = (await withCell([0.5, 0.5, 0.625, 0.5, 0.5, 0.75])).pattern;
    expect(basisOf(pattern.lattice, pattern).flat()).toEqual([25, 0, 0, 25].map((value) => expect.closeTo(value)));
    expect((await withCell([0.1, 0.1, 0.2, 0.2, 0.3, 0.3])).failures).toMatch(/too small or too flat/);
  });
});

describe('Straighten', () => {
  /** The sides of the straightened picture, as they lie on the drawn plane. */
  function outlineOnPlane({ warp }, view) {
    const onPlane = (corner) => view(...transform(warp, corner).map((share, axis) => share * [WIDTH, HEIGHT][axis]));
    const side = (from, to) => onPlane(to).map((value, axis) => value - onPlane(from)[axis]);
    return { level: [0, 1].map((y) => side([0, y], [1, y])), upright: [0, 1].map((x) => side([x, 0], [x, 1])) };
  }
  const ratioOf = ([first, second]) => Math.hypot(...first) / Math.hypot(...second);

  /** Joints at uneven distances: lines, but no lattice. */
  const slabs = (x, y) => {
    const isJoint = (value, seed) =>
      [-1, 0, 1].some((step) => {
        const i = Math.floor(value / 40) + step;
        return Math.abs(value - 40 * (i + 0.8 * hash(i, seed))) < 1.5;
      });
    return isJoint(x, 1) || isJoint(y, 2) ? [0.15, 0.15, 0.15] : [0.6, 0.55, 0.5];
  };

  test.each([
    ['tiles that recede upwards', bricks(34, 28, 0), [0, 0.4], 0, 'lattice'],
    ['bricks that recede sideways, with a roll', bricks(52, 21), [-0.3, 0.1], 4, 'lattice'],
    ['bricks with a roll alone', bricks(52, 21), [0, 0], -6, 'lattice'],
    ['slabs of uneven sizes', slabs, [0.25, 0.3], 2, 'lines'],
  ])('levels %s, with one size throughout', async (_, surface, gradient, roll, evidence) => {
    const view = camera(WIDTH, HEIGHT, gradient, roll);
    const { straight, notes } = await runTexture(drawPhoto(WIDTH, HEIGHT, surface, { view }), {}, ['straight']);
    expect(notes).toContain(`By the ${evidence}`);
    const { level, upright } = outlineOnPlane(straight.image, view);
    expect(Math.max(...level.map(([x, y]) => Math.abs(y / x)))).toBeLessThan(0.01);
    expect(Math.max(...upright.map(([x, y]) => Math.abs(x / y)))).toBeLessThan(0.015);
    for (const sides of [level, upright]) expect(Math.abs(ratioOf(sides) - 1)).toBeLessThan(0.015);
  });

  test('evens the size of stones that recede', async () => {
    const view = camera(WIDTH, HEIGHT, [0, 0.8]);
    const { straight, notes } = await runTexture(drawPhoto(WIDTH, HEIGHT, stones(12), { view }), {}, ['straight']);
    expect(notes).toContain('By the element sizes');
    // In the photo the far side is 2.3 times as long as the near one.
    expect(Math.abs(Math.log(ratioOf(outlineOnPlane(straight.image, view).level)))).toBeLessThan(0.25);
  });

  test.each([
    ['bricks', bricks(52, 21)],
    ['planks', planks(27)],
    ['stones', stones(16)],
    ['diagonal discs', discs([20, 20], [-20, 20])],
  ])('leaves head-on %s alone', async (_, surface) => {
    const { even, straight } = await runTexture(drawPhoto(WIDTH, HEIGHT, surface), {}, ['even', 'straight']);
    expect(straight.image.warp).toBeUndefined();
    expect(straight.image.data.every((value, i) => value === even.image.data[i])).toBe(true);
  });

  test('goes by four corners, and refuses crossed ones', async () => {
    const photo = drawPhoto(200, 150, stones(14));
    const corners = [0.2, 0.1, 0.8, 0.2, 0.9, 0.9, 0.1, 0.7];
    const { image } = (await runTexture(photo, { 'straight.corners': corners, 'straight.aspect': 2 }, ['straight']))
      .straight;
    const square = [0, 1, 2, 3].map((i) => [Number(i === 1 || i === 2), Number(i > 1)]);
    expect(square.flatMap((corner) => transform(image.warp, corner))).toEqual(corners.map((x) => expect.closeTo(x)));
    expect(image.width / image.height).toBeCloseTo(2, 1);
    const crossed = [0.2, 0.1, 0.9, 0.9, 0.8, 0.2, 0.1, 0.7];
    expect((await runTexture(photo, { 'straight.corners': crossed }, ['straight'])).failures).toMatch(/corners/);
  });
});

describe('Even light', () => {
  const bump = (x, y, radius) => Math.exp(-((x - 0.55) ** 2 + (y - 0.45) ** 2) / radius ** 2);
  const brightnessOf = (image) => pooled(mixOf(image, LUMA), { width: 6, height: 4 }).data;

  test.each([
    ['a vignette', (x, y) => 1.2 - 1.4 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)],
    ['a gradient', (x, y) => 0.5 + 0.6 * x + 0.25 * y],
    ['a flash', (x, y) => 0.45 + bump(x, y, 0.4)],
    ['no unevenness', () => 1],
  ])('recovers the surface under %s', async (_, light) => {
    for (const surface of [stones(9), bricks(36, 14)]) {
      const { even } = await runTexture(drawPhoto(WIDTH, HEIGHT, surface, { light }), {}, ['even']);
      const { exemplar } = await runTexture(drawPhoto(WIDTH, HEIGHT, surface), {}, ['exemplar']);
      const truth = brightnessOf(exemplar.image);
      const gains = brightnessOf(even.image).map((value, i) => value / truth[i]);
      expect(Math.max(...gains) / Math.min(...gains)).toBeLessThan(1.12);
      expect(even.glare.data.flat(3)).not.toContain(1);
    }
  });

  test('masks glare, and says so', async () => {
    const surface = stones(9, [0.45, 0.25, 0.12]);
    const glaring = (x, y) => surface(x, y).map((value) => value + 0.8 * bump(x / WIDTH, y / HEIGHT, 0.2));
    const photo = drawPhoto(WIDTH, HEIGHT, glaring, { light: (x, y) => 0.6 + 0.5 * bump(x, y, 0.5) });
    const { even, warnings } = await runTexture(photo, {}, ['even']);
    const { width, height, data } = even.glare;
    const at = (x, y) => data[0][Math.floor(y * height)][Math.floor(x * width)][0];
    expect([at(0.55, 0.45), at(0.62, 0.5), at(0.1, 0.1), at(0.9, 0.9)]).toEqual([1, 1, 0, 0]);
    expect(warnings).toMatch(/Glare hides \d+(\.\d)?% of the photo.*would help/);
  });
});

describe('Find one-offs', () => {
  const stained = (surface) => (x, y) => (Math.hypot(x - 300, y - 120) < 22 ? [0.1, 0.5, 0.15] : surface(x, y));
  test.each([
    ['stones', stones(12)],
    ['bricks', bricks(52, 21)],
  ])('masks a leaf on %s, and nothing without it', async (_, surface) => {
    const maskOf = async (drawn) =>
      (await runTexture(drawPhoto(WIDTH, HEIGHT, drawn), {}, ['one-offs']))['one-offs'].image;
    const { width, height, data } = await maskOf(stained(surface));
    expect(data[Math.floor((120 / HEIGHT) * height) * width + Math.floor((300 / WIDTH) * width)]).toBe(1);
    expect(meanOf({ data })).toBeLessThan(0.05);
    expect(meanOf(await maskOf(surface))).toBe(0);
  });
});

describe('an unsuitable photo gets a note', () => {
  const landscape = (x, y) =>
    y < 150 + 20 * Math.sin(x / 50) ? [0.45, 0.65, 0.9] : stones(6, [0.25, 0.45, 0.15])(x, y);
  test.each([
    [/too few repeats.*further back/, discs([210, 0], [0, 170]), 360],
    [/not be a texture.*Cropping/, landscape, 360],
    [/one flat colour/, () => [0.5, 0.5, 0.5], 360],
    [/small for this size.*larger photo/, stones(12), 2048],
  ])('%s', async (note, surface, size) => {
    const { warnings, notes } = await runTexture(drawPhoto(WIDTH, HEIGHT, surface, { noise: 0 }), { size }, [
      'synthesis',
    ]);
    expect(warnings, notes).toMatch(note);
  });

  test('and a suitable one gets none', async () => {
    const { warnings, failures } = await runTexture(drawPhoto(WIDTH, HEIGHT, stones(12)), { size: 512 }, ['synthesis']);
    expect(warnings + failures).toBe('');
  });
});
