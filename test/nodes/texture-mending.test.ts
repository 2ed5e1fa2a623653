// What the texture preset does beyond laying patches: bending a photo onto its lattice, and fading streaks.
import { beforeAll, describe, expect, test } from 'vitest';
import { addNode, connect } from '../../src/graph-runtime/document/edit.ts';
import applyField from '../../src/nodes/photo/apply-field.ts';
import { grainOf } from '../../src/ops/fields/grain.ts';
import { startThreads } from '../support/backend.ts';
import { hashed } from '../support/digest.ts';
import { bricks, drawPhoto, runTexture } from '../support/drawn-photos.ts';

beforeAll(() => startThreads(2));

describe('a surface that bulges', () => {
  const dots = (x, y) => Array(3).fill(0.5 + 0.2 * Math.cos((Math.PI * x) / 16) + 0.2 * Math.cos((Math.PI * y) / 16));
  const bulging = (x, y) => dots(x + 4 * Math.sin(y / 50), y + 4 * Math.sin(x / 60));
  const SETTINGS = { size: 448, evenLight: false, straighten: false, 'one-offs.sensitivity': 0 };
  const isBent = ({ apply }) => apply.field.sources[0].displacement !== undefined;

  test('is bent onto its lattice, and a flat one is not', async () => {
    const bent = await runTexture(drawPhoto(400, 320, bulging), SETTINGS);
    const flat = await runTexture(drawPhoto(400, 320, dots), SETTINGS);
    expect([isBent(bent), isBent(flat)]).toEqual([true, false]);
    const { data } = bent.apply.image;
    const moved = (i) => data[(i + 3 * 448 * 96) % data.length];
    expect(data.reduce((sum, value, i) => sum + Math.abs(value - moved(i)), 0) / data.length).toBeLessThan(0.04);
  });

  test('still keeps out what is to be avoided', async () => {
    const inSpot = (x, y, radius) => Math.hypot(x - 150, y - 170) < radius;
    const photo = drawPhoto(400, 320, (x, y) => (inSpot(x, y, 20) ? [0, 0.3, 1] : bulging(x, y)));
    const mask = drawPhoto(400, 320, (x, y) => Array(3).fill(Number(inSpot(x, y, 22))), { noise: 0 });
    const result = await runTexture(photo, { ...SETTINGS, size: 800, 'avoid.file': mask });
    const { data } = result.apply.image;
    expect([isBent(result), data.some((value, i) => i % 3 === 2 && value > data[i - 2] + 0.2)]).toEqual([true, false]);
  });

  test('bends another map of it in the same way', async () => {
    const withSecondApply = (document) =>
      [
        [{ node: 'apply', port: 'field' }, 'field'],
        [{ node: 'exemplar', port: 'image' }, 'image1'],
      ].reduce(
        (wired, [from, port]) => connect(wired, from, { node: 'second', port }),
        addNode(document, applyField, 'second', [0, 0]),
      );
    const result = await runTexture(drawPhoto(400, 320, bulging), SETTINGS, ['second'], withSecondApply);
    const [first, second] = [result.apply, result.second].map(({ image }) => image.data);
    expect(isBent(result)).toBe(true);
    expect(first.reduce((sum, value, i) => sum + Math.abs(value - second[i]), 0) / first.length).toBeLessThan(0.01);
  });
});

test('streaks have a grain along their axis, and bricks and noise have none', () => {
  const grain = (colourAt) => {
    const data = Float32Array.from(
      { length: 3 * 200 * 200 },
      (_, i) => colourAt(Math.floor(i / 3) % 200, Math.floor(i / 600))[i % 3],
    );
    return grainOf({ width: 200, height: 200, data }, 4);
  };
  const streaks = (along, across) => Array(3).fill(hashed(across >> 1, 1) * (0.8 + 0.2 * Math.sin(along / 40)));
  const noise = (x, y) => Array(3).fill(hashed(x, y));
  expect([streaks, (x, y) => streaks(y, x), bricks(40, 16), noise].map(grain)).toEqual([
    'x',
    'y',
    undefined,
    undefined,
  ]);
});
