// The kernels that mix and join a set's maps against plain loops, and the search for joints.
import { afterEach, beforeAll, expect, test } from 'vitest';
import { encodeRuns } from '../../src/ops/fields/run-lengths.ts';
import { SEAM_WORDS, seamsIn } from '../../src/ops/fields/seams.ts';
import { namedChannels } from '../../src/ops/image/channels.ts';
import { allocateBitmap } from '../../src/ops/image/kernel-bitmaps.ts';
import { Arena } from '../../src/ops/kernels/arena.ts';
import { mixInto } from '../../src/ops/materials/synthesis/guide.ts';
import { jointLattice } from '../../src/ops/materials/synthesis/joints.ts';
import { PoissonBlender } from '../../src/ops/materials/synthesis/poisson.ts';
import { tilesBothWays } from '../../src/ops/materials/synthesis/tiling.ts';
import { basisOf } from '../../src/ops/photo/pattern.ts';
import { tilesAlong } from '../../src/ops/values.ts';
import { startThreads } from '../support/backend.ts';
import { hashed } from '../support/digest.ts';

const arena = new Arena();
beforeAll(() => startThreads(1));
afterEach(() => arena.dispose());

function mapsOf(width, height, count, valueAt) {
  const data = arena.floats(width * height * count);
  for (let at = 0; at < data.length; at++)
    data[at] = valueAt(Math.floor(at / count) % width, Math.floor(at / count / width), at % count);
  return {
    width,
    height,
    data,
    channels: Array.from({ length: count }, (_, c) => namedChannels('data', 1, `map${c}`)[0]),
  };
}

test('a guide is the weighted sum of the channels', () => {
  const maps = mapsOf(7, 5, 9, (x, y, c) => hashed(x + 7 * y, c));
  const weights = Float32Array.from({ length: 40 }, (_, i) => hashed(i, 77) - 0.45);
  const guide = allocateBitmap(maps, arena);
  mixInto(guide, maps, weights);
  guide.data.forEach((value, at) => {
    const pixel = maps.data.subarray(9 * Math.floor(at / 3)).subarray(0, 9);
    const sum = pixel.reduce((total, own, c) => total + own * weights[4 * c + (at % 3)], weights[36 + (at % 3)]);
    expect(value).toBeCloseTo(Math.max(0, Math.min(1, sum)), 5);
  });
});

/** The screened Poisson equation over all pixels. */
function plainCorrection({ width, height, tiles, seams }, stepAt, reach) {
  const sources = new Float64Array(width * height);
  for (let at = 0; at < seams.length; at += SEAM_WORDS) {
    sources[seams[at + 1] * width + seams[at]] -= stepAt(at);
    sources[seams[at + 4] * width + seams[at + 3]] += stepAt(at);
  }
  const along = (place, side, axis) =>
    tilesAlong(tiles, axis) ? (place + side) % side : Math.max(0, Math.min(side - 1, place));
  const neighbours = Array.from(sources, (_, i) => {
    const x = i % width;
    const y = (i - x) / width;
    return [-1, 1].flatMap((d) => [y * width + along(x + d, width, 'x'), along(y + d, height, 'y') * width + x]);
  });
  const values = new Float64Array(width * height);
  for (let sweep = 0; sweep < 200; sweep++) {
    for (let i = 0; i < values.length; i++) {
      let sum = sources[i];
      for (let k = 0; k < 4; k++) sum += values[neighbours[i][k]];
      values[i] += 1.85 * (sum / (4 + reach ** -2) - values[i]);
    }
  }
  return values;
}

test.each([true, 'x', false])('blending in bands solves the screened Poisson equation, with tiling %s', (tiles) => {
  const size = { width: 83, height: 61 };
  const labelAt = (x, y) => Number(Math.hypot(Math.min(x, size.width - x), y - 20) < 24);
  const labels = encodeRuns(size, (y) => Array.from({ length: size.width }, (_, x) => labelAt(x, y)));
  const seams = seamsIn(labels, tiles);
  const result = { ...size, tiles, seams };
  const stepAt = (at) => (seams[at + 5] - seams[at + 2]) * (0.2 + 0.1 * Math.sin(seams[at + 1] / 5));
  const steps = new Float32Array((4 * seams.length) / SEAM_WORDS).map((_, i) => stepAt(SEAM_WORDS * (i >> 2)));
  const maps = mapsOf(size.width, size.height, 4, () => 0.5);
  const reaches = [20, 5];
  new PoissonBlender(result, 20, arena).blend(maps, { first: 1, count: 2 }, steps, reaches);
  const errorOf = (channel, exact) =>
    exact.reduce((most, value, i) => Math.max(most, Math.abs(maps.data[4 * i + channel] - 0.5 - value)), 0);
  reaches.forEach((reach, lane) =>
    expect(errorOf(1 + lane, plainCorrection(result, stepAt, reach))).toBeLessThan(0.012),
  );
  for (const channel of [0, 3]) expect(errorOf(channel, new Float64Array(size.width * size.height))).toBe(0);
});

test('joints give the lattice of a bond that dirt mostly hides, and dirt alone gives none', () => {
  const side = 240;
  const isBare = (x, y) => hashed(Math.floor(x / 17) + 99 * Math.floor(y / 13), 3) < 0.4;
  const isJoint = (x, y) => y % 30 < 2 || (x + 30 * (Math.floor(y / 30) % 2)) % 60 < 2;
  const drawn = (depth) =>
    mapsOf(
      side,
      side,
      2,
      (x, y, c) => 0.5 + 0.1 * hashed(x + side * y, c) - (isBare(x, y) && isJoint(x, y) ? depth : 0),
    );
  const { lattice } = jointLattice(drawn(0.3));
  expect(basisOf(lattice, { width: side, height: side }).flat().map(Math.round)).toEqual([60, 0, 30, 30]);
  expect(jointLattice(drawn(0))).toBeUndefined();
});

test('a set tiles only if every map does', () => {
  const wave = (x, y) => 0.5 + 0.2 * Math.sin((Math.PI * x) / 16) + 0.2 * Math.sin((Math.PI * y) / 32);
  expect(tilesBothWays(mapsOf(64, 64, 2, wave))).toBe(true);
  expect(tilesBothWays(mapsOf(64, 64, 2, (x, y, c) => (c ? y / 64 : wave(x, y))))).toBe(false);
});
