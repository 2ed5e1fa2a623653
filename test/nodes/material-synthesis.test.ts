// Sets of maps through the presets that copy, and through warps.
import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { defineNode } from '../../src/graph-runtime/node-api/define.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { multichannel } from '../../src/nodes/wire-types/image/index.ts';
import { encodeRuns } from '../../src/ops/fields/run-lengths.ts';
import { channelsOf, mapName, namedChannels } from '../../src/ops/image/channels.ts';
import { MATERIAL_MAPS } from '../../src/ops/materials/maps.ts';
import { basisOf } from '../../src/ops/photo/pattern.ts';
import { startThreads } from '../support/backend.ts';
import { hashed } from '../support/digest.ts';
import { preset, run } from '../support/graphs.ts';
import { call } from '../support/nodes.ts';

beforeAll(() => startThreads(1));

const SIDE = 64;
const DEPTH = 12;

/** Smooth, with no pattern but the tile's own. With `period` other than the side, it does not tile. */
function hills(period = SIDE) {
  const waves = Array.from({ length: 14 }, (_, i) => [0, 1, 2].map((k) => hashed(i, k + 1)));
  return (x, y) =>
    waves.reduce((sum, [a, b, phase]) => {
      const turns = (Math.round(10 * a - 5) * x + Math.round(10 * b - 5) * y) / period;
      return sum + 0.04 * Math.sin(2 * Math.PI * (turns + phase));
    }, 0.5);
}

/** Its normals are those of the height, but short, as a filtered or compressed map's are. */
function drawSet(height, { side = SIDE, without = [], colour } = {}) {
  const maps = {
    colour: colour ?? ((x, y) => [1, 2, 3].map((k) => 0.2 + 0.1 * k + 0.1 * hashed(x + side * y, k))),
    normal(x, y) {
      const vector = [height(x - 1, y) - height(x + 1, y), height(x, y + 1) - height(x, y - 1), 2 / DEPTH];
      return vector.map((part) => 0.5 + (0.45 * part) / Math.hypot(...vector));
    },
    height: (x, y) => [height(x, y)],
    roughness: (x, y) => [1 - height(x, y)],
    metalness: (x, y) => [Number(height(x, y) > 0.55)],
  };
  const names = Object.keys(maps).filter((name) => !without.includes(name));
  const channels = names.flatMap((name) => namedChannels(MATERIAL_MAPS[name].role, MATERIAL_MAPS[name].channels, name));
  const data = new Float32Array(side * side * channels.length);
  for (let i = 0; i < side * side; i++)
    data.set(
      names.flatMap((name) => maps[name](i % side, Math.floor(i / side))),
      i * channels.length,
    );
  return { pixels: tf.keep(tf.tensor4d(data, [1, side, side, channels.length])), channels, tiles: false };
}

/** `at(map, x, y, channel)` wraps around. */
function readSet(image) {
  const [, height, width, count] = image.pixels.shape;
  const data = image.pixels.dataSync().slice();
  const names = channelsOf(image).map(mapName);
  const at = (map, x, y, c = 0) =>
    data[(((y + height) % height) * width + ((x + width) % width)) * count + names.indexOf(map) + c];
  const each = (valueAt, margin = 0) =>
    Array.from({ length: (width - 2 * margin) * (height - 2 * margin) }, (_, i) =>
      valueAt(margin + (i % (width - 2 * margin)), margin + Math.floor(i / (width - 2 * margin))),
    );
  return { width, height, data, count, maps: [...new Set(names)], at, each };
}

const largest = (values) => values.reduce((most, value) => Math.max(most, value));
const normalAt = ({ at }, x, y) => [0, 1, 2].map((c) => 2 * at('normal', x, y, c) - 1);
const lengthError = (set) => largest(set.each((x, y) => Math.abs(Math.hypot(...normalAt(set, x, y)) - 1)));
const steepest = ({ at, each }, map, margin) =>
  largest(
    each(
      (x, y) => Math.max(...[at(map, x - 1, y), at(map, x, y - 1)].map((other) => Math.abs(at(map, x, y) - other))),
      margin,
    ),
  );

/** The correlation of the normals' slopes with the height's. */
function agreement(set, margin) {
  const { at } = set;
  const sums = [0, 0, 0];
  set.each((x, y) => {
    const [nx, ny, nz] = normalAt(set, x, y);
    const across = at('height', x - 1, y) - at('height', x + 1, y);
    const up = at('height', x, y + 1) - at('height', x, y - 1);
    sums[0] += (nx * across + ny * up) / nz;
    sums[1] += (nx * nx + ny * ny) / (nz * nz);
    sums[2] += across * across + up * up;
  }, margin);
  return sums[0] / Math.sqrt(sums[1] * sums[2]);
}

/** Runs a preset on a set, with `params` by node id. Returns the result, the mask if it has one, and the field. */
async function through(name, set, controls = {}, params = {}) {
  const document = await preset(name, controls);
  const source = defineNode({
    id: 'source',
    version: 1,
    inputs: {},
    params: {},
    outputs: { image: multichannel(), alpha: multichannel() },
    run: () => ({ image: set, alpha: { pixels: tf.ones([1, 1, 1, 1]), tiles: false } }),
  });
  const nodes = document.nodes.map((node) =>
    node.id === 'exemplar'
      ? { ...node, type: 'source', version: 1, params: {} }
      : { ...node, params: { ...node.params, ...params[node.id] } },
  );
  const found = {};
  const { statuses } = await run(
    { ...document, nodes, controls: [] },
    {
      registry: new Map([...registry, ['source', source]]),
      onResult(id, { image, field }) {
        if (id === 'result' || id === 'mask') found[id] = readSet(image);
        found.field = field ?? found.field;
      },
    },
  );
  expect([...statuses.values()].flatMap(({ failure }) => failure?.message ?? [])).toEqual([]);
  return found;
}

function expectWhole(result, source, least = 0.9) {
  expect(result.maps).toEqual(source.maps);
  expect(agreement(result)).toBeGreaterThan(least);
  expect(steepest(result, 'height')).toBeLessThan(1.6 * steepest(source, 'height', 1));
  expect(steepest(result, 'roughness')).toBeLessThan(2 * steepest(source, 'roughness', 1));
  expect(new Set(result.each((x, y) => result.at('metalness', x, y)))).toEqual(new Set([0, 1]));
}

describe('the preset material', () => {
  test.each([
    ['a set that tiles', SIDE, [], true],
    ['a set that does not tile, and has no colour', 1.37 * SIDE, ['colour'], undefined],
  ])('joins all maps of %s without steps', async (_, period, without, wraps) => {
    const set = drawSet(hills(period), { without });
    const { result, field } = await through('material', set, { size: 96 }, { pattern: { lattice: 'none' } });
    expect([result.width, field.sources[0].width, field.sources[0].wraps]).toEqual([96, SIDE, wraps]);
    expectWhole(result, readSet(set));
    expect(lengthError(result)).toBeLessThan(1e-5);
  });

  test('leaves out what is to be avoided, also across the edges of a set that tiles', async () => {
    const isMarked = (x, y) => Math.hypot(x - 8, y - 8) < 5;
    const set = drawSet(hills(), { colour: (x, y) => [0.4, 0.4, isMarked(x, y) ? 1 : 0.2] });
    const avoid = { pixels: tf.tensor4d(readSet(set).each(isMarked).map(Number), [1, SIDE, SIDE, 1]), tiles: false };
    const marked = async (inputs) => {
      const options = { width: 80, height: 80, allMaps: true };
      const { field } = await call('texture-synthesis', { photo1: set, ...inputs }, options, { all: true });
      const made = readSet(await call('apply-field', { field, image1: set }, { allMaps: true, blending: 'none' }));
      return made.each((x, y) => made.at('colour', x, y, 2)).includes(1);
    };
    expect([await marked({}), await marked({ avoid1: avoid })]).toEqual([true, false]);
  });

  test('the field of Apply field gives its result again, after magnifying and rolling', async () => {
    // Every eighth row has a joint, so a border has one unless it is moved.
    const set = drawSet((x, y) => (y & 7) / 10 + 0.1 * hashed(x + SIDE * y, 1));
    const labels = encodeRuns({ width: 16, height: 16 }, () => Array.from({ length: 16 }, (_, x) => x >> 3));
    const source = {
      width: SIDE,
      height: SIDE,
      photo: 0,
      warp: [1, 0, 0, 0, 1, 0, 0, 0, 1],
      orientation: 0,
      wraps: true,
    };
    const patches = Int32Array.of(0, -8, 0, 50, 8, 0, 8, 0, 7, 56);
    const coarse = { width: 32, height: 32, tiles: true, sources: [source], patches, labels };
    const apply = (field) =>
      call('apply-field', { field, image1: set }, { allMaps: true, blending: 'none' }, { all: true });
    const first = await apply(coarse);
    const made = readSet(first.image);
    expect(first.field.patches[2]).not.toBe(0);
    expect(Math.abs(made.at('height', 4, 0) - made.at('height', 4, -1))).toBeLessThan(0.3);
    expect(readSet((await apply(first.field)).image).data).toEqual(made.data);
  });

  test('a photo gives the same result with all maps on', async () => {
    const photo = drawSet(hills(), { without: ['normal', 'height', 'roughness', 'metalness'] });
    const off = Object.fromEntries(['pattern', 'one-offs', 'synthesis', 'apply'].map((id) => [id, { allMaps: false }]));
    const controls = { size: 48, straighten: false, evenLight: false };
    const { result } = await through('texture', photo, controls);
    expect((await through('texture', photo, controls, off)).result.data).toEqual(result.data);
  });
});

test('Measure pattern finds a running bond that only the relief shows, and its lattice divides the size', async () => {
  const side = 192;
  const isJoint = (x, y) => (y + 1) % 24 < 2 || (x + 1 + 24 * (Math.floor(y / 24) % 2)) % 48 < 2;
  const set = drawSet((x, y) => (isJoint(x, y) ? 0.3 : 0.6), {
    side,
    colour: () => [0.5, 0.5, 0.5],
    without: ['normal'],
  });
  expect((await call('measure-pattern', { image: set }, {}, { warn() {} })).lattice).toBeUndefined();
  const pattern = await call('measure-pattern', { image: set }, { allMaps: true });
  for (const [x, y] of basisOf(pattern.lattice, pattern)) {
    expect(Math.abs(x)).toBeCloseTo(24, 6);
    expect(Math.abs(y)).toBeCloseTo(24, 6);
  }
});

test('Even light leaves the other maps alone, and a set without colour as it is', async () => {
  const set = drawSet(hills(), {
    colour: (x, y) => [1, 2, 3].map((k) => (0.2 + x / 128) * (0.8 + 0.2 * hashed(x + SIDE * y, k))),
  });
  const others = ({ data, count }) => data.filter((_, at) => at % count >= 3);
  const even = readSet(await call('flatten-lighting', { image: set }, { method: 'photo' }));
  expect(others(even)).toEqual(others(readSet(set)));
  expect(even.at('colour', 2, 9)).toBeGreaterThan(1.2 * readSet(set).at('colour', 2, 9));
  const relief = drawSet(hills(), { without: ['colour'] });
  expect(await call('flatten-lighting', { image: relief }, { method: 'photo' })).toBe(relief);
});

describe('mending', () => {
  test.each([
    ['inpaint', SIDE, { steps: 2 }, 0],
    ['make-tileable', 1.37 * SIDE, { steps: 2, flatten: 0, wholeCells: false }, 1],
  ])('%s joins all maps, and pixels outside its mask keep their values', async (name, period, controls, margin) => {
    const set = drawSet(hills(period));
    const source = readSet(set);
    const { result, mask } = await through(name, set, controls, {
      patches: { refinement: 0 },
      seams: { refinement: 200 },
    });
    const changed = source.each((x, y) => {
      const start = (y * SIDE + x) * source.count;
      return source.data.subarray(start, start + source.count).some((value, c) => value !== result.data[start + c]);
    });
    const isNear = (x, y) => [-margin, 0, margin].some((d) => mask.at('colour', x + d, y + d) >= 0.5);
    expect(changed.filter((is, i) => is && !isNear(i % SIDE, Math.floor(i / SIDE)))).toEqual([]);
    expect(changed.filter(Boolean).length).toBeGreaterThan(200);
    expectWhole(result, source, 0.85);
  });
});

describe('normals follow the height', () => {
  test.each([
    ['straighten', { corners: [0.3, 0.05, 0.95, 0.3, 0.8, 0.7, 0.05, 0.9], aspect: 1.8 }],
    ['resize', { width: 120, height: 40 }],
    ['scale-photo', { scale: 0.7 }],
  ])('through %s', async (type, params) => {
    const result = readSet(await call(type, { image: drawSet(hills()) }, params));
    expect(agreement(result, 2)).toBeGreaterThan(0.995);
    expect(lengthError(result)).toBeLessThan(1e-4);
  });

  test('through mirrored and turned patches', async () => {
    const set = drawSet(hills());
    const options = { width: 48, height: 48, patch: 24, mirror: true, rotate: true, refinement: 0, allMaps: true };
    const { image, field } = await call('graph-cut', { exemplar: set }, options, { all: true });
    expect(new Set(field.patches.filter((_, at) => at % 5 === 0)).size).toBeGreaterThan(2);
    expectWhole(readSet(image), readSet(set));
  });
});
