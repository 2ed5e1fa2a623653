// The texture preset, from a drawn photo to the result.
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { addNode, connect } from '../../src/graph-runtime/document/edit.ts';
import applyField from '../../src/nodes/photo/apply-field.ts';
import { decodeRuns } from '../../src/ops/fields/run-lengths.ts';
import { cross } from '../../src/ops/geometry/vectors.ts';
import { basisOf } from '../../src/ops/photo/pattern.ts';
import { startThreads } from '../support/backend.ts';
import { bricks, camera, drawPhoto, runTexture, stones } from '../support/drawn-photos.ts';
import { fakeStore } from '../support/graphs.ts';
import { readThrough, seam, seamsByAxis } from '../support/patches.ts';

beforeAll(() => startThreads(2));

const STONES = drawPhoto(400, 300, stones(14));
const sameValues = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);
function shareWhere({ data }, holds) {
  let count = 0;
  for (let i = 0; i < data.length; i += 3) if (holds(data[i], data[i + 1], data[i + 2])) count++;
  return count / (data.length / 3);
}
const isBlue = (red, _, blue) => blue > red;

test('the result has the size asked for, tiles, and follows the seed alone', async () => {
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => runTexture(STONES, { size: 512, seed })));
  const { image } = first.apply;
  expect([image.width, image.height, image.tiles]).toEqual([512, 512, true]);
  expect(seam(image)).toBeLessThan(1.3);
  expect([again, other].map(({ apply }) => sameValues(apply.image.data, image.data))).toEqual([true, false]);
});

test.each([
  ['x', 'y'],
  ['y', 'x'],
])('tile=%s joins that axis and leaves the other free', async (tile, free) => {
  // The step between two of the photo's own rows varies by a third, so one result says little.
  let joined = 0;
  for (const seed of [1, 2, 3]) {
    const { image, field } = (await runTexture(STONES, { size: 448, tile, seed })).apply;
    const labels = decodeRuns(field.labels, new Int32Array(448 * 448));
    const [along, across] = tile === 'x' ? [448, 1] : [1, 448];
    // For each line, how many of its pixels have the patch of the line before. The first is across the border.
    const [border, ...inner] = Array.from({ length: 448 }, (_, line) => {
      const continues = (_, i) =>
        labels[i * along + line * across] === labels[i * along + ((line + 447) % 448) * across];
      return Array.from({ length: 448 }).filter(continues).length;
    });
    expect(border).toBeGreaterThan(Math.min(...inner));
    expect(image.tiles).toBe(tile);
    expect(seamsByAxis(image)[free]).toBeGreaterThan(10);
    joined += seamsByAxis(image)[tile] / 3;
  }
  expect(joined).toBeLessThan(1.3);
});

test('without blending, each pixel is the one of the photo that the field names', async () => {
  const { fit, apply } = await runTexture(STONES, { size: 500, 'apply.blending': 'none' }, ['fit', 'apply']);
  const photo = fit.image;
  expect([apply.field.labels.width, apply.field.labels.height]).toEqual([500, 500]);
  expect(sameValues(readThrough(apply.field, photo), apply.image.data)).toBe(true);
});

test('the scale is the ratio of the shorter sides, at most 1, unless it is given', async () => {
  for (const [settings, scale] of [
    [{ size: 150 }, 0.5],
    [{ size: 900 }, 1],
    [{ size: 900, scale: 0.25 }, 0.25],
  ]) {
    const { scaled, statuses } = await runTexture(STONES, settings, ['scaled']);
    expect([statuses.get('scaled').resolved.scale, scaled.image.height]).toEqual([scale, 300 * scale]);
  }
});

test.each([
  ['head-on', undefined],
  ['slanted and unevenly lit', { view: camera(480, 360, [0.1, 0.35], 3), light: (x) => 0.7 + 0.6 * x }],
])('bricks that are %s give whole courses across the whole tile', async (_, options) => {
  const { fit, apply } = await runTexture(drawPhoto(480, 360, bricks(53.7, 21.3), options), { size: 640 }, [
    'fit',
    'apply',
  ]);
  const [a, b] = basisOf(fit.pattern.lattice, fit.pattern);
  const sides = [
    [640, 0],
    [0, 640],
  ];
  for (const count of sides.flatMap((side) => [a, b].map((vector) => cross(side, vector) / cross(a, b))))
    expect(count).toBeCloseTo(Math.round(count), 2);
  // Moved round by a lattice vector, joints fall on joints.
  const { data } = apply.image;
  const isJoint = (x, y) => {
    const at = 3 * (((y + 640) % 640) * 640 + ((x + 640) % 640));
    return data[at + 2] > 0.62 * data[at];
  };
  for (const [dx, dy] of [a, b].map((vector) => vector.map((value) => Math.round(5 * value)))) {
    let [joints, kept] = [0, 0];
    for (let i = 0; i < 640 * 640; i++) {
      if (!isJoint(i % 640, Math.floor(i / 640))) continue;
      joints++;
      kept += Number(isJoint((i % 640) + dx, Math.floor(i / 640) + dy));
    }
    expect(kept / joints).toBeGreaterThan(0.75);
  }
});

describe('never copied are', () => {
  const inSpot = (x, y) => Math.hypot(x - 0.4, y - 0.5) < 0.1 || Math.hypot(x - 0.8, y - 0.2) < 0.004;
  const surface = stones(14);
  const stained = (x, y) => (inSpot(x / 600, y / 450) ? [0, 0.3, 1] : surface(x, y));
  const UNAIDED = { size: 900, 'one-offs.sensitivity': 0 };
  const withMargin = (x, y) => [-1, 0, 1].some((i) => [-1, 0, 1].some((j) => inSpot(x + i / 600, y + j / 450)));

  test('what a mask marks', async () => {
    const photo = drawPhoto(600, 450, stained);
    const mask = drawPhoto(600, 450, (x, y) => Array(3).fill(Number(withMargin(x / 600, y / 450))), { noise: 0 });
    expect(shareWhere((await runTexture(photo, UNAIDED)).apply.image, isBlue)).toBeGreaterThan(0.005);
    for (const seed of [1, 2, 3])
      expect(shareWhere((await runTexture(photo, { ...UNAIDED, seed, 'avoid.file': mask })).apply.image, isBlue)).toBe(
        0,
      );
  });

  test('clear pixels', async () => {
    const photo = drawPhoto(600, 450, surface, { alpha: (x, y) => Number(!inSpot(x, y)) });
    const { apply } = await runTexture(photo, { ...UNAIDED, 'apply.blending': 'none' }, ['apply'], (document) =>
      connect(document, { node: 'exemplar', port: 'alpha' }, { node: 'apply', port: 'image1' }),
    );
    expect(shareWhere(apply.image, (alpha) => alpha < 1)).toBe(0);
  });

  test('one-offs', async () => {
    const photo = drawPhoto(600, 450, (x, y) => (Math.hypot(x - 240, y - 200) < 40 ? [0, 0.3, 1] : surface(x, y)));
    expect(shareWhere((await runTexture(photo, { size: 900 })).apply.image, isBlue)).toBe(0);
  });

  test('all pixels of a photo that is all avoided, which is refused', async () => {
    const { failures } = await runTexture(STONES, { size: 256, 'avoid.file': drawPhoto(8, 8, () => [1, 1, 1]) });
    expect(failures).toMatch(/Too little of the photo is left/);
  });
});

test('several photos all feed the result', async () => {
  const other = drawPhoto(320, 360, stones(14, [0.48, 0.5, 0.52], 7));
  const { apply } = await runTexture([STONES, other], { size: 900, 'apply.blending': 'none' });
  expect(shareWhere(apply.image, isBlue)).toSatisfy((share) => share > 0.2 && share < 0.8);
});

test('another map of a slanted photo follows its warp and its joins', async () => {
  const photo = drawPhoto(480, 360, bricks(52, 21), { view: camera(480, 360, [0, 0.35]) });
  const withSecondApply = (document) =>
    [
      [{ node: 'apply', port: 'field' }, 'field'],
      [{ node: 'exemplar', port: 'image' }, 'image1'],
    ].reduce(
      (wired, [from, port]) => connect(wired, from, { node: 'second', port }),
      addNode(document, applyField, 'second', [0, 0]),
    );
  const { apply, second } = await runTexture(photo, { size: 400, evenLight: false }, ['second'], withSecondApply);
  const [usual, mapped] = [apply.image.data, second.image.data];
  expect(usual.reduce((sum, value, i) => sum + Math.abs(value - mapped[i]), 0) / usual.length).toBeLessThan(0.01);
});

test('a photo and a result of any shape give a full picture or a refusal that says what to do', () =>
  fc.assert(
    fc.asyncProperty(
      fc.tuple(...[0, 1, 2, 3].map(() => fc.oneof(fc.integer({ min: 1, max: 24 }), fc.integer({ min: 25, max: 200 })))),
      fc.constantFrom(
        stones(6),
        bricks(14, 6),
        () => [0, 0, 0],
        () => [1, 1, 1],
      ),
      fc.constantFrom(true, false, 'x', 'y'),
      fc.constantFrom(0, 0.1, 1),
      async ([across, down, width, height], surface, tile, variety) => {
        const sizes = ['scaled', 'fit', 'synthesis'].flatMap((id) => [
          [`${id}.width`, width],
          [`${id}.height`, height],
        ]);
        const photo = drawPhoto(across, down, surface, { noise: 0 });
        const { apply, failures } = await runTexture(photo, { tile, variety, ...Object.fromEntries(sizes) });
        if (Math.min(across, down, width, height) < 8) {
          expect(failures).toMatch(/at least 8 px a side/);
          return;
        }
        expect(failures).toBe('');
        expect([apply.image.width, apply.image.height]).toEqual([width, height]);
        expect(apply.image.data.every((value) => value >= 0 && value <= 1)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 60 },
  ));

test('a field and a pattern come back from the store, and give the same picture', async () => {
  const [store, photo] = [fakeStore(), drawPhoto(300, 240, bricks(40, 16))];
  const runs = [];
  for (let turn = 0; turn < 2; turn++) {
    const cache = new Cache({ store });
    runs.push(await runTexture(photo, { size: 300 }, ['pattern', 'synthesis', 'apply'], undefined, cache));
    cache.memory.clear();
  }
  expect(['synthesis', 'pattern'].map((id) => runs[1].statuses.get(id).state)).toEqual(['cached', 'cached']);
  expect(sameValues(...runs.map(({ apply }) => apply.image.data))).toBe(true);
});
