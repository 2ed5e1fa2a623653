import { NodeIO } from '@gltf-transform/core';
import { strFromU8, unzipSync } from 'fflate';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { nativePngEncoder } from '../../src/cli/material-files.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { withMaterialEncoder } from '../../src/ops/materials/export/encode-material.ts';
import { safeStem } from '../../src/ops/materials/export/parts.ts';
import { MATERIAL_MAPS } from '../../src/ops/materials/maps.ts';
import { encodePngRows } from '../../src/ui/worker/encode-png.ts';
import { drawMaterial, exported, gltfProblems, readPng, scattered } from '../support/exported-materials.ts';

beforeAll(() => startBackend());

const NAMES = Object.keys(MATERIAL_MAPS);
const mapsOf = (names, bits = 8) =>
  Object.fromEntries(names.map((name) => [name, scattered(NAMES.indexOf(name), bits)]));
const zipOf = async (image, engine, options = {}) => unzipSync(await exported(image, engine, options));

function expectChannel(png, channel, expected) {
  const pixels = Array.from({ length: png.width * png.height }, (_, i) => [i % png.width, Math.floor(i / png.width)]);
  const levels = (at) => pixels.map(([x, y]) => Math.round(65535 * at(x, y)));
  expect(levels((x, y) => png.at(x, y, channel))).toEqual(levels(expected));
}

describe.each([
  ["the command line's encoder", nativePngEncoder],
  ["the editor's encoder", encodePngRows],
])('through %s', (_, encode) => {
  test.each([8, 16])('maps of %i bits keep their values, also under clear pixels', async (bits) => {
    const maps = { ...mapsOf(NAMES, bits), alpha: (x, y) => (x % 2 ? 0 : scattered(9, bits)(x, y, 0)) };
    const image = drawMaterial(37, 29, maps);
    for (const name of NAMES) {
      const png = readPng(await exported(image, name, { encode }));
      const { channels } = MATERIAL_MAPS[name];
      expect([png.depth, png.channels], name).toEqual([
        name === 'height' ? 16 : bits,
        name === 'colour' ? 4 : channels,
      ]);
      for (let c = 0; c < channels; c++) expectChannel(png, c, (x, y) => maps[name](x, y, c));
      if (name === 'colour') expectChannel(png, 3, maps.alpha);
    }
  });

  test('a picture of several strips is whole', async () => {
    const data = new Uint8Array(1031 * 1100).map((_, i) => Math.imul(i, 0x9e3779b1) >>> 24);
    const png = await encode({
      width: 1031,
      height: 1100,
      channels: 1,
      bits: 8,
      rowAt: (y) => data.subarray(1031 * y, 1031 * (y + 1)),
    });
    expect((await sharp(png).toColourspace('b-w').raw().toBuffer()).equals(data)).toBe(true);
  });
});

test('the depth follows where the values came from, unless it is set', async () => {
  const depth = async (roughness, options = {}) =>
    readPng(await exported(drawMaterial(40, 30, { roughness }), 'roughness', options)).depth;
  const blended = (bits) => (x, y) => scattered(1, bits)(x, y, 0) * (x < 12 ? 0.7313 : 1);
  expect(await depth(blended(8))).toBe(8);
  expect(await depth(blended(16))).toBe(16);
  expect(await depth((x, y) => (x === 39 && y === 17 ? 1000 / 65535 : 0.2))).toBe(16);
  expect(await depth((x, y) => (1024 + x * 23 + y) / 2048)).toBe(16);
  expect(await depth(blended(8), { bitDepth: 16 })).toBe(16);
  expect(await depth(blended(16), { bitDepth: 8 })).toBe(8);
});

test('values beyond 0 and 1 are clipped', async () => {
  const png = readPng(await exported(drawMaterial(3, 1, { height: (x) => [-0.5, 1.5, 0.5][x] }), 'height'));
  expect([...png.data]).toEqual([0, 65535, 32768]);
});

test('each engine gets its names and packing', async () => {
  const maps = mapsOf(NAMES);
  const image = drawMaterial(6, 4, maps);
  const grey = (name) => (x, y) => maps[name](x, y, 0);
  const orm = ['occlusion', 'roughness', 'metalness'].map(grey);
  const mask = [grey('metalness'), grey('occlusion'), () => 1, (x, y) => 1 - maps.roughness(x, y, 0)];
  const expected = {
    gltf: ['wall_occlusionRoughnessMetallic.png', orm, 'wall_height.png'],
    blender: ['wall_Roughness.png', [grey('roughness')], 'wall_Displacement.png'],
    godot: ['wall_orm.png', orm, 'wall_height.png'],
    unity: ['wall_MaskMap.png', mask, 'wall_Height.png'],
    unreal: ['T_wall_ORM.png', orm, 'T_wall_H.png'],
  };
  for (const [engine, [packed, channels, height]] of Object.entries(expected)) {
    const files = await zipOf(image, engine);
    channels.forEach((channel, c) => expectChannel(readPng(files[packed]), c, channel));
    expect(readPng(files[height])).toMatchObject({ depth: 16, channels: 1 });
    for (const name of Object.keys(files).filter((file) => file.endsWith('.png')))
      expect(strFromU8(files['README.txt'])).toContain(name);
  }
});

test.each([
  ['rusty_metal_02', 'rustymetal02set'],
  ['Metal014', 'metal014set'],
  ['RoughWood', 'roughwoodset'],
  ['Tiles088', 'Tiles088'],
])('for Blender, %s is called %s, so that Node Wrangler finds no map in the name', async (name, stem) => {
  const files = await zipOf(drawMaterial(1, 1, mapsOf(['colour'])), 'blender', { name });
  expect(Object.keys(files)[0]).toBe(`${stem}_Color.png`);
});

test('absent maps are neutral in a packed texture, and otherwise left out', async () => {
  const rough = drawMaterial(3, 2, { roughness: () => 0.2 });
  const unreal = await zipOf(rough, 'unreal');
  expect(Object.keys(unreal)).toEqual(['T_wall_ORM.png', 'README.txt']);
  expect([...readPng(unreal['T_wall_ORM.png']).data.subarray(0, 3)]).toEqual([255, 51, 0]);
  expect([...readPng((await zipOf(rough, 'unity'))['wall_MaskMap.png']).data.subarray(0, 4)]).toEqual([
    0, 255, 255, 204,
  ]);
  const metalness = async (names) => {
    const document = await new NodeIO().readBinary(await exported(drawMaterial(2, 2, mapsOf(names)), 'glb'));
    return document.getRoot().listMaterials()[0].getMetallicFactor();
  };
  expect([await metalness(['colour']), await metalness(['colour', 'metalness'])]).toEqual([0, 1]);
});

test("Godot's material names the files beside it, and is an ORM material only with that texture", async () => {
  const files = await zipOf(drawMaterial(2, 2, mapsOf(NAMES)), 'godot');
  const text = strFromU8(files['wall.tres']);
  const pathOf = (property) => {
    const [, id] = new RegExp(`^${property} = ExtResource\\("(.+)"\\)`, 'm').exec(text);
    return new RegExp(`path="(.+)" id="${id}"`).exec(text)[1];
  };
  const paths = ['albedo', 'normal', 'orm', 'emission', 'heightmap'].map((slot) => pathOf(`${slot}_texture`));
  expect([...paths, 'wall.tres', 'README.txt']).toEqual(Object.keys(files));
  expect(text).toMatch(/type="ORMMaterial3D"[^]*normal_enabled = true/);
  const plain = await zipOf(drawMaterial(2, 2, mapsOf(['colour'])), 'godot');
  expect(strFromU8(plain['wall.tres'])).toContain('type="StandardMaterial3D"');
});

test('files that are made together encode each texture once', async () => {
  let calls = 0;
  const encode = (picture) => (calls++, nativePngEncoder(picture));
  const names = ['colour', 'normal', 'height', 'roughness', 'occlusion'];
  await withMaterialEncoder(drawMaterial(4, 4, mapsOf(names)), { name: 'wall', bitDepth: 'auto', encode }, ({ file }) =>
    Promise.all([...names, 'glb', 'gltf', 'blender', 'godot'].map(file)),
  );
  expect(calls).toBe(names.length + 1);
});

test.each([
  ['all maps', 8, 8, NAMES, 8],
  ['16 bits', 4, 4, NAMES, 16],
  ['colour alone', 8, 8, ['colour'], 8],
  ['no colour', 8, 4, ['normal', 'roughness'], 8],
  ['opacity alone', 3, 7, ['alpha'], 8],
  ['occlusion alone', 1, 1, ['occlusion'], 8],
  ['height alone', 5, 3, ['height'], 8],
  ['odd sides', 37, 11, ['colour', 'alpha', 'normal', 'metalness'], 8],
])("Khronos's validator passes the .glb and the .gltf of %s", async (_, width, height, names, bits) => {
  const image = drawMaterial(width, height, mapsOf(names, bits));
  expect(await gltfProblems(await exported(image, 'glb'))).toEqual([]);
  const files = await zipOf(image, 'gltf', { name: 'стена' });
  expect(await gltfProblems(files['стена.gltf'], files)).toEqual([]);
});

test('the validator notices a damaged .glb', async () => {
  const glb = await exported(drawMaterial(2, 2, mapsOf(['colour'])), 'glb');
  expect(await gltfProblems(glb.subarray(0, -8))).not.toEqual([]);
});

describe('a drawn bump is lit from the side of the light', () => {
  // A Gaussian hill, away from the middle, so that a mirrored picture fails. Rows run down, and y points up.
  const [WIDTH, HEIGHT, X, Y, RADIUS] = [48, 32, 15, 10, 4];
  const height = (x, y) => Math.exp(-((x - X) ** 2 + (y - Y) ** 2) / (2 * RADIUS ** 2));
  const normal = (x, y, c) => {
    const vector = [4 * (height(x - 1, y) - height(x + 1, y)), 4 * (height(x, y + 1) - height(x, y - 1)), 1];
    return vector[c] / Math.hypot(...vector) / 2 + 0.5;
  };
  const bump = () => drawMaterial(WIDTH, HEIGHT, { colour: () => 0.8, normal, height });
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const vectorAt = (png, x, y) => [0, 1, 2].map((c) => 2 * png.at(x, y, c) - 1);
  /** `normalAt` takes a pixel of the picture as it is seen, and gives right, up and towards the viewer. */
  const expectLit = (normalAt) => {
    for (const [right, up] of [
      [1, 0],
      [0, 1],
    ]) {
      const shade = (side) =>
        dot(normalAt(X + side * right * RADIUS, Y - side * up * RADIUS), [0.8 * right, 0.8 * up, 0.6]);
      expect(shade(1)).toBeGreaterThan(0.9);
      expect(shade(-1)).toBeLessThan(0);
    }
  };

  test.each([
    ['gltf', 'wall_normalGL.png', 'up'],
    ['blender', 'wall_NormalGL.png', 'up'],
    ['godot', 'wall_normal_gl.png', 'up'],
    ['unity', 'wall_NormalGL.png', 'up'],
    ['unreal', 'T_wall_N.png', 'down'],
  ])('in %s, where the green of %s points %s', async (engine, file, green) => {
    const png = readPng((await zipOf(bump(), engine))[file]);
    expectLit((x, y) => vectorAt(png, x, y).map((value, c) => (c === 1 && green === 'down' ? -value : value)));
  });

  test("in the .glb, through the mesh's UVs and tangents", async () => {
    const document = await new NodeIO().readBinary(await exported(bump(), 'glb'));
    const [primitive] = document.getRoot().listMeshes()[0].listPrimitives();
    const material = primitive.getMaterial();
    const png = readPng(material.getNormalTexture().getImage());
    const corners = [0, 1, 2].map((i) => primitive.getIndices().getScalar(i));
    const attribute = (name) => corners.map((corner) => primitive.getAttribute(name).getElement(corner, []));
    const [a, b, c] = attribute('POSITION');
    const area = (p, q, r) => (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
    // Anticlockwise from +Z, so that is its front.
    expect(area(a, b, c)).toBeGreaterThan(0);
    const [left, bottom] = primitive.getAttribute('POSITION').getMin([]);
    const [right, top] = primitive.getAttribute('POSITION').getMax([]);
    expect((right - left) / (top - bottom)).toBeCloseTo(WIDTH / HEIGHT);
    expectLit((x, y) => {
      const point = [left + ((x + 0.5) / WIDTH) * (right - left), top - ((y + 0.5) / HEIGHT) * (top - bottom)];
      const weights = [area(point, b, c), area(a, point, c), area(a, b, point)].map((part) => part / area(a, b, c));
      const at = (name) =>
        attribute(name)[0].map((_, i) =>
          dot(
            weights,
            attribute(name).map((value) => value[i]),
          ),
        );
      const [[u, v], n, t] = ['TEXCOORD_0', 'NORMAL', 'TANGENT'].map(at);
      const bitangent = [0, 1, 2].map(
        (i) => t[3] * (n[(i + 1) % 3] * t[(i + 2) % 3] - n[(i + 2) % 3] * t[(i + 1) % 3]),
      );
      const local = vectorAt(png, Math.floor(u * WIDTH), Math.floor(v * HEIGHT));
      return [0, 1, 2].map((i) => dot(local, [t[i], bitangent[i], n[i]]));
    });
    const REPEAT = 10497;
    expect([material.getNormalTextureInfo().getWrapS(), material.getNormalTextureInfo().getWrapT()]).toEqual([
      REPEAT,
      REPEAT,
    ]);
  });
});

test.each([
  ['../../etc/passwd', 'etc_passwd'],
  ['C:\\my "old" wall.v2', 'C_my_old_wall_v2'],
  ['-стена 1-', 'стена_1'],
  ['...', 'material'],
  ['x'.repeat(300), 'x'.repeat(48)],
])('%s is safe in a name as %s', (text, stem) => expect(safeStem(text)).toBe(stem));
