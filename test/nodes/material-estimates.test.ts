import * as tf from '@tensorflow/tfjs-core';
import { decode } from 'fast-png';
import { beforeAll, describe, expect, test } from 'vitest';
import { imageFile } from '../../src/nodes/wire-types/image/files.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { mapNames, mapOf, namedChannels } from '../../src/ops/image/channels.ts';
import { hashed } from '../support/digest.ts';
import { preset } from '../support/graphs.ts';
import { call } from '../support/nodes.ts';

beforeAll(() => startBackend());

const TURN = 2 * Math.PI;
const marked = { borders: 'marked' };

/** `valueAt` gives a pixel's value, or a list of them. */
function drawn(width, height, valueAt, tiles = true) {
  const values = Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width))).flat();
  return { pixels: tf.tensor4d(values, [1, height, width, values.length / (width * height)]), tiles };
}
const valuesOf = ({ pixels }) => [...pixels.dataSync()];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const largestGap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
function correlation(a, b) {
  const [x, y] = [a, b].map((values) => ((centre) => values.map((value) => value - centre))(mean(values)));
  const product = (u, v) => mean(u.map((value, i) => value * v[i]));
  return product(x, y) / Math.sqrt(product(x, x) * product(y, y));
}
const elements = (side) => ({ element: { width: side, height: side } });
const grain = (x, y) => hashed(x + 1000 * y, 1);

describe('Estimate height', () => {
  const domes = (side) => (x, y) => Math.cos((TURN * (x + 0.5)) / side) + Math.cos((TURN * (y + 0.5)) / side);

  test('finds the elements under a wide stain, and Dark is high turns them over', async () => {
    const image = drawn(128, 16, (x, y) => 0.5 + 0.05 * domes(8)(x, y) + 0.3 * Math.cos((TURN * x) / 128));
    const truth = valuesOf(drawn(128, 16, domes(8)));
    const estimate = async (invert) =>
      valuesOf(await call('estimate-height', { image, pattern: elements(4) }, { invert }));
    expect(correlation(valuesOf(image), truth)).toBeLessThan(0.3);
    expect(correlation(await estimate(false), truth)).toBeGreaterThan(0.7);
    expect(correlation(await estimate(true), truth)).toBeLessThan(-0.7);
  });

  test('gives the same relief at twice the scale, twice as deep', async () => {
    const at = (zoom) => {
      const image = drawn(
        64 * zoom,
        64 * zoom,
        (x, y) => 0.5 + 0.1 * (domes(32 * zoom)(x, y) + domes(16 * zoom)(x, y)),
      );
      return call('estimate-height', { image, pattern: elements(32 * zoom) }, {}, { all: true });
    };
    const [small, large] = [await at(1), await at(2)];
    const halved = [...tf.avgPool(large.image.pixels, 2, 2, 'valid').dataSync()];
    expect(largestGap(halved, valuesOf(small.image))).toBeLessThan(0.02);
    expect([small.depth, large.depth]).toEqual([8, 16]);
  });

  test('leaves a flat picture flat, even of one pixel', async () => {
    for (const side of [1, 9]) {
      const height = valuesOf(await call('estimate-height', { image: drawn(side, side, () => [0.3, 0.6, 0.2]) }));
      expect(largestGap(height, Array(side * side).fill(0.5))).toBeLessThan(1e-3);
    }
  });
});

test('Estimate roughness keeps to its setting, and makes dark parts rougher', async () => {
  const image = drawn(32, 32, grain);
  const roughness = valuesOf(await call('estimate-roughness', { image }, { roughness: 0.9, variation: 1 }));
  expect(mean(roughness)).toBeCloseTo(0.9, 2);
  expect(Math.max(...roughness)).toBeLessThan(1);
  expect(correlation(roughness, valuesOf(image))).toBeLessThan(-0.9);
});

test.each([
  ['estimate-height', { pattern: elements(4) }],
  ['estimate-roughness', { pattern: elements(4) }],
  ['normal-from-height', { depth: 5 }],
  ['occlusion-from-height', { depth: 5 }],
])('%s of a tile is the same wherever the tile is cut', async (type, inputs) => {
  const from = (left, top) => drawn(48, 32, (x, y) => grain((x + left) % 48, (y + top) % 32));
  const [first, second] = [
    await call(type, { image: from(0, 0), ...inputs }),
    await call(type, { image: from(16, 16), ...inputs }),
  ];
  const shifted = tf.slice(tf.tile(first.pixels, [1, 2, 2, 1]), [0, 16, 16, 0], [1, 32, 48, -1]);
  expect(largestGap(valuesOf(second), [...shifted.dataSync()])).toBeLessThan(1e-4);
  expect(first.tiles).toBe(true);
});

test.each([true, false, 'x'])('Normal from height gives the normals of Normal map, with tiling %s', async (tiles) => {
  const image = drawn(13, 9, grain, tiles);
  const ours = await call('normal-from-height', { image, depth: 7 }, marked);
  const theirs = await call('normal-map', { image }, { depth: 7, ...marked });
  expect(largestGap(valuesOf(ours), valuesOf(theirs))).toBeLessThan(1e-5);
});

describe('Occlusion from height', () => {
  const occlusion = async (image, depth) =>
    valuesOf(await call('occlusion-from-height', { image, depth }, { strength: 1 }));

  test('is what the horizon gives at the bottom of a V-shaped groove, and white on the ridge, in every strip', async () => {
    // The flanks have a slope of 1: two directions see a tangent of 1, and four of √½.
    const values = await occlusion(
      drawn(70, 500, (x) => Math.abs((x % 14) - 7) / 7),
      7,
    );
    for (const y of [0, 468, 469, 499]) {
      expect(values[70 * y + 7]).toBeCloseTo((2 + 2 / 2 + 4 / 1.5) / 8, 3);
      expect(values[70 * y]).toBeGreaterThan(0.99);
    }
  });

  test('sees a wall from afar', async () => {
    const values = await occlusion(
      drawn(256, 4, (x) => Number(x < 128)),
      24,
    );
    const exact = (distance) => (5 + 1 / (1 + (24 / distance) ** 2) + 2 / (1 + (24 / distance) ** 2 / 2)) / 8;
    for (const distance of [2, 8, 16, 32])
      expect(Math.abs(values[127 + distance] - exact(distance))).toBeLessThan(0.09);
    expect(values[127 + 16]).toBeLessThan(0.92);
    expect(values[64]).toBeCloseTo(1, 2);
  });

  test('is white with no depth, and refuses a negative one', async () => {
    expect(new Set(await occlusion(drawn(5, 3, grain), 0))).toEqual(new Set([1]));
    await expect(occlusion(drawn(5, 3, grain), -1)).rejects.toThrow(/cannot be negative/);
  });
});

describe('Height from normal', () => {
  const normalsOf =
    (surface, green = 1) =>
    (x, y) => {
      const normal = [
        surface(x - 0.01, y) - surface(x + 0.01, y),
        green * (surface(x, y + 0.01) - surface(x, y - 0.01)),
        0.02,
      ];
      return normal.map((part) => 0.5 + part / Math.hypot(...normal) / 2);
    };

  // 101 and 103 are primes too large for the FFT.
  test.each([
    [64, 48, true, 'opengl'],
    [101, 45, true, 'directx'],
    [45, 103, false, 'opengl'],
    [50, 40, 'x', 'opengl'],
    [41, 50, 'y', 'directx'],
  ])('recovers a surface of %i×%i px with tiling %s, from %s normals', async (width, height, tiles, convention) => {
    const [rampX, rampY] = ['x', 'y'].map((axis) => (tiles === true || tiles === axis ? 0 : 0.3));
    const surface = (x, y) =>
      4 * Math.sin(TURN * (x / width + y / height)) + 2 * Math.cos((TURN * y) / height + 1) + rampX * x - rampY * y;
    const image = drawn(width, height, normalsOf(surface, convention === 'opengl' ? 1 : -1), tiles);
    const found = await call('height-from-normal', { image }, { convention, ...marked }, { all: true });
    const truth = valuesOf(drawn(width, height, surface));
    const low = Math.min(...truth);
    expect(
      largestGap(
        valuesOf(found.image).map((value) => low + value * found.depth),
        truth,
      ),
    ).toBeLessThan(0.05);
    expect(found.image.tiles).toBe(tiles);
  });

  test('leaves flat normals flat, and refuses a grey picture', async () => {
    expect(valuesOf(await call('height-from-normal', { image: drawn(1, 2, () => [0.5, 0.5, 1]) }))).toEqual([0.5, 0.5]);
    await expect(call('height-from-normal', { image: drawn(4, 4, grain) })).rejects.toThrow(/three channels/);
  });
});

describe('Join maps and Pack channels', () => {
  const flat = (value, side = 2) => drawn(side, side, () => value);
  const material = () =>
    call('join-maps', {
      image: flat([0.1, 0.2, 0.3]),
      occlusion: flat([0.75, 0.75, 0.75]),
      roughness: flat(0.25, 5),
      normal: flat([0.5, 0.5, 1]),
    });
  const firstPixel = (image) =>
    valuesOf(image)
      .slice(0, image.pixels.shape[3])
      .map((value) => Number(value.toFixed(4)));

  test("maps come in a material's order, at the colour's size, and a wired one replaces its like", () => {
    expect(mapNames(material())).toEqual(['colour', 'normal', 'roughness', 'occlusion']);
    expect(firstPixel(material())).toEqual([0.1, 0.2, 0.3, 0.5, 0.5, 1, 0.25, 0.75]);
    const changed = call('join-maps', { image: material(), roughness: flat(1), height: flat(0) });
    expect(firstPixel(changed)).toEqual([0.1, 0.2, 0.3, 0.5, 0.5, 1, 0, 1, 0.75]);
    expect(mapOf(changed, 'height').channels).toEqual([{ name: 'height', role: 'height' }]);
  });

  test("DirectX's normals are refused", () => {
    const normal = { ...flat([0.5, 0.5, 1]), channels: namedChannels('data', 3, 'normalDX') };
    expect(() => call('join-maps', { image: flat(0), normal })).toThrow(/DirectX/);
  });

  test('ORM is the default, with a note on a missing map; an unknown channel is an error', () => {
    const notes = [];
    expect(firstPixel(call('pack-channels', { image: material() }, {}, { note: (text) => notes.push(text) }))).toEqual([
      0.75, 0.25, 0,
    ]);
    expect(notes).toEqual(['The image has no metalness, so that is taken as 0.']);
    expect(() => call('pack-channels', { image: material() }, { red: 'height' })).toThrow(
      /no channel "height", only R, G, B/,
    );
  });

  test('a file holds the packed values raw, even under an alpha of 0', async () => {
    const params = {
      red: 'named',
      redName: 'G',
      green: 'roughness',
      greenInvert: true,
      blue: 'normal.Z',
      alpha: 'constant',
      alphaValue: 0,
    };
    const { bytes } = await imageFile(call('pack-channels', { image: material() }, params), { format: 'png16' });
    expect([...decode(bytes).data.slice(0, 4)]).toEqual([13107, 49151, 65535, 0]);
  });
});

test('photo-to-material makes its colour with the nodes and controls of texture', async () => {
  const [plain, material] = [await preset('texture'), await preset('photo-to-material')];
  const recipes = ({ nodes }) =>
    nodes.map(({ id, type, version, params, inputs }) => ({ id, type, version, params, inputs }));
  const output = plain.nodes.find(({ id }) => id === 'result');
  expect(recipes(material)).toEqual(expect.arrayContaining(recipes(plain).filter(({ id }) => id !== 'result')));
  expect(material.nodes.find(({ type }) => type === 'join-maps').inputs.image).toEqual(output.inputs.image);
  expect(material.controls).toEqual(expect.arrayContaining(plain.controls));
});
