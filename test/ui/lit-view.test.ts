import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../src/graph-runtime/document/edit.ts';
import { imageType } from '../../src/nodes/wire-types/image/index.ts';
import { namedChannels } from '../../src/ops/image/channels.ts';
import { pixelAt, readRegion } from '../../src/ops/image/regions.ts';
import { MATERIAL_MAPS } from '../../src/ops/materials/maps.ts';
import { materialTextures } from '../../src/ops/materials/view/textures.ts';
import { displaced, makeSurface } from '../../src/ui/material-view/surfaces.ts';
import { loadMaterialChange } from '../../src/ui/texture/as-material.ts';
import { startThreads } from '../support/backend.ts';
import { preset } from '../support/graphs.ts';
import { randomValues } from '../support/tensors.ts';

beforeAll(() => startThreads(1));

/** Each map is a function of x and y that gives its channels. */
function material(width, height, maps) {
  const channels = Object.keys(maps).flatMap((name) =>
    namedChannels(MATERIAL_MAPS[name].role, MATERIAL_MAPS[name].channels, name),
  );
  const data = new Float32Array(width * height * channels.length);
  let at = 0;
  for (const draw of Object.values(maps)) {
    for (let i = 0; i < width * height; i++) data.set(draw(i % width, Math.floor(i / width)), i * channels.length + at);
    at += draw(0, 0).length;
  }
  return { pixels: tf.tensor4d(data, [1, height, width, channels.length]), channels, tiles: true };
}

const SIDE = 64;
const TURN = (2 * Math.PI) / SIDE;
const waves = (x, y) => [0.5 + 0.2 * Math.sin(TURN * x) + 0.2 * Math.sin(2 * TURN * y)];

function wavesNormal(depth) {
  return (x, y) => {
    const normal = [-depth * 0.2 * TURN * Math.cos(TURN * x), depth * 0.4 * TURN * Math.cos(2 * TURN * y), 1];
    return normal.map((value) => 0.5 + value / (2 * Math.hypot(...normal)));
  };
}

const firstPixel = ({ rgba }) => [...rgba.subarray(0, 4)];

describe('textures', () => {
  test('each map goes to its channel unconverted, and the height keeps steps finer than 8 bits', async () => {
    const image = material(8, 4, {
      colour: () => [0.2, 0.4, 0.6],
      alpha: () => [0],
      normal: () => [0.4, 0.6, 1],
      height: (x) => [0.5 + x / 65535],
      roughness: () => [0.8],
      occlusion: () => [0.4],
      metalness: () => [0.2],
      emission: () => [1, 0.2, 0],
    });
    const { colour, normal, orm, emission, relief } = await materialTextures(image, 1024);
    expect([colour, normal, orm, emission].map(firstPixel)).toEqual([
      [51, 102, 153, 0],
      [102, 153, 255, 255],
      [102, 204, 51, 255],
      [255, 51, 0, 255],
    ]);
    expect(new Set(relief.data).size).toBe(8);
  });

  test('a large image is reduced across its strips, and leaves no tensor behind', async () => {
    const pixels = tf.tidy(() =>
      tf.tile(tf.reshape(tf.div(tf.range(0.5, 1200), 1200), [1, 1200, 1, 1]), [1, 1, 900, 1]),
    );
    const before = tf.memory().numTensors;
    const { relief } = await materialTextures({ pixels, channels: namedChannels('height', 1), tiles: false }, 200);
    expect([relief.width, relief.height, tf.memory().numTensors]).toEqual([150, 200, before]);
    for (let y = 1; y < 199; y++) expect(relief.data[150 * y + 75]).toBeCloseTo((y + 0.5) / 200, 4);
    pixels.dispose();
  });

  test.each([2, 10])('the relief is as deep as the normal map implies: %i px', async (depth) => {
    const { relief } = await materialTextures(
      material(SIDE, SIDE, { normal: wavesNormal(depth), height: waves }),
      1024,
    );
    expect((SIDE * relief.depth) / depth).toBeCloseTo(1, 1);
  });

  test('a height map alone gets the OpenGL normals of its relief', async () => {
    const { normal, normalsFrom, relief } = await materialTextures(material(SIDE, SIDE, { height: waves }), 1024);
    const exact = wavesNormal(SIDE * relief.depth);
    const errors = Array.from({ length: SIDE ** 2 }, (_, i) =>
      Math.max(
        ...exact(i % SIDE, Math.floor(i / SIDE)).map((value, c) => Math.abs(255 * value - normal.rgba[4 * i + c])),
      ),
    );
    expect(normalsFrom).toBe('height');
    expect(normal.rgba[1]).toBeGreaterThan(135);
    expect(Math.max(...errors)).toBeLessThan(1);
  });

  test('a picture, a region and a pixel can be of one map', async () => {
    const image = material(8, 8, { colour: () => [1, 0, 0], alpha: () => [0.5], roughness: () => [0.2] });
    const { picture, part } = await imageType.preview(image, { large: true, part: 'roughness' });
    const region = await readRegion(image, { left: 0, top: 0, width: 4, height: 4, step: 1, map: 'roughness' });
    expect([part, firstPixel(picture), firstPixel(region)]).toEqual([
      'roughness',
      [51, 51, 51, 255],
      [51, 51, 51, 255],
    ]);
    expect(await pixelAt(image, 1, 1, 'roughness')).toEqual([expect.closeTo(0.2)]);
  });
});

describe.each(['plane', 'sphere', 'cube'])('the %s', (solid) => {
  const heights = { width: 24, height: 16, data: randomValues(24 * 16, 1, 0, 1) };
  const surface = makeSurface({ solid, repeats: 1, aspect: 1.5, segments: 32, heights });
  const { positions, normals, tangents, uvs, indices } = surface;
  const vector = (values, vertex, size = 3) => [...values.subarray(size * vertex, size * vertex + 3)];
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

  test('has no crack when it is displaced by heights that do not tile', () => {
    const moved = displaced(surface, 0.1);
    const placeOf = (vertex) =>
      vector(moved, vertex)
        .map((value) => Math.round(3000 * value + 0.123))
        .join();
    const places = Array.from(surface.offsets, (_, vertex) => placeOf(vertex));
    const edges = new Set(
      Array.from(indices, (vertex, i) => `${places[vertex]} ${places[indices[i % 3 === 2 ? i - 2 : i + 1]]}`),
    );
    const open = [...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')));
    expect(open.length).toBe(solid === 'plane' ? 2 * (24 + 16) : 0);
    expect(moved.some((value, i) => Math.abs(value - positions[i]) > 0.03)).toBe(true);
  });

  test('faces outwards, with the right and the top of the picture along its tangent frame', () => {
    const wrong = [];
    for (let i = 0; i < indices.length; i += 6) {
      const [corner, below, beside] = indices.subarray(i, i + 3);
      const from = vector(positions, corner);
      const [down, right] = [below, beside].map((other) => vector(positions, other).map((value, c) => value - from[c]));
      const normal = vector(normals, corner);
      const tangent = vector(tangents, corner, 4);
      const signs = [dot(right, tangent), -dot(down, cross(normal, tangent)), dot(cross(down, right), normal)];
      const runs = uvs[2 * beside] > uvs[2 * corner] && uvs[2 * below + 1] > uvs[2 * corner + 1];
      if (!runs || signs.some((sign) => sign < -1e-9)) wrong.push(corner);
    }
    expect(wrong).toEqual([]);
  });
});

describe('making a material of a texture', () => {
  const recipe = ({ nodes, controls }) => [
    Object.fromEntries(nodes.map(({ id, type, params, inputs }) => [id, [type, params, inputs]])),
    controls,
  ];

  test('gives the preset photo-to-material with the same settings', async () => {
    const settings = { size: 256, seed: 7, straighten: false };
    const made = (await loadMaterialChange())(await preset('texture', settings));
    expect(recipe(made)).toEqual(recipe(await preset('photo-to-material', settings)));
  });

  test("keeps the user's own node before the result, though a new node wants its id", async () => {
    const texture = await preset('texture');
    const own = {
      id: 'height',
      type: 'blur',
      version: 1,
      position: [0, 0],
      params: {},
      inputs: { image: { node: 'palette', port: 'image' } },
    };
    const edited = connect(
      { ...texture, nodes: [...texture.nodes, own] },
      { node: 'height', port: 'image' },
      { node: 'result', port: 'image' },
    );
    const { nodes, controls } = (await loadMaterialChange())(edited);
    const estimate = nodes.find(({ type }) => type === 'estimate-height');
    expect(nodes.filter(({ id }) => id === 'height')).toEqual([own]);
    expect([estimate.inputs.image.node, controls.find(({ name }) => name === 'depth').targets[0].node]).toEqual([
      'height',
      estimate.id,
    ]);
  });
});
