import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { correspondence, fieldPhotos } from '../../src/nodes/wire-types/field-photos.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { copiesOf, sourceOf } from '../../src/ops/fields/correspondence.ts';
import { packPatches } from '../../src/ops/fields/field.ts';
import { encodeRuns } from '../../src/ops/fields/run-lengths.ts';
import { emptyHost, graph } from '../support/graphs.ts';
import { call } from '../support/nodes.ts';

beforeAll(() => startBackend());

const pattern = (name, width = 40, height = 32) => ['pattern', { pattern: name, width, height }];
const size = { width: 56, height: 48 };

test.each([
  ['a quilt that tiles', { made: ['quilting', { ...size, block: 16 }, { exemplar: 'a' }] }],
  [
    'mirrored and turned patches',
    {
      made: [
        'graph-cut',
        { ...size, patch: 16, mirror: true, rotate: true, blending: 'none', tile: false },
        { exemplar: 'a' },
      ],
    },
  ],
  [
    'two merged pictures',
    {
      b: pattern('bricks'),
      mask: ['mask', { shape: 'ellipse', extent: 0.6 }, { image: 'a' }],
      made: ['merge', { margin: 2, blending: 'none' }, { first: 'a', second: 'b', mask: 'mask' }],
    },
  ],
  [
    'a field of two photos',
    {
      a: pattern('pebbles', 64, 64),
      b: pattern('pebbles', 72, 56),
      field: ['texture-synthesis', { width: 96, height: 80 }, { photo1: 'a', photo2: 'b' }],
      made: ['apply-field', { blending: 'none' }, { field: 'field.field', image1: 'a', image2: 'b' }],
    },
  ],
])('each pixel has the colour of its source, which leads back to it: %s', async (name, nodes) => {
  const session = new Session(
    registry,
    { host: emptyHost, cache: new Cache(), backend: 'test' },
    renderPreview,
    () => {},
  );
  await session.update(graph({ a: pattern('pebbles'), ...nodes }), 'run');
  const photos = await fieldPhotos(session, 'made');
  const warps = photos.map(({ warp }) => warp);
  const field = await session.withOutput({ node: 'made', port: 'field' }, async (value) => value);
  const { picture } = await session.view('made', { large: true });
  const rgb = ({ rgba, width }, x, y) =>
    rgba
      .subarray(4 * (y * width + x))
      .subarray(0, 3)
      .join();
  const users = new Map();
  const kinds = new Set();
  let wrong = 0;
  for (let y = 0; y < field.height; y++) {
    for (let x = 0; x < field.width; x++) {
      const { photo, at, orientation } = sourceOf(field, warps, x, y);
      const u = Math.floor(at[0] * photos[photo].width);
      const v = Math.floor(at[1] * photos[photo].height);
      if (rgb(picture, x, y) !== rgb(photos[photo].picture, u, v)) wrong++;
      users.set(`${photo},${u},${v}`, [...(users.get(`${photo},${u},${v}`) ?? []), `${x},${y}`]);
      kinds.add(`${photo} ${orientation}`);
    }
  }
  expect(wrong).toBe(0);
  expect(kinds.size > 1).toBe(name !== 'a quilt that tiles');
  const mismatched = photos.flatMap(({ width, height }, photo) =>
    [...Array(width * height).keys()].filter((i) => {
      const u = i % width;
      const v = Math.floor(i / width);
      const copies = copiesOf(field, warps, { photo, at: [(u + 0.5) / width, (v + 0.5) / height] });
      return copies.map(String).sort().join(' ') !== (users.get(`${photo},${u},${v}`) ?? []).sort().join(' ');
    }),
  );
  expect(mismatched).toEqual([]);
});

test('a large result with coarse labels is traced through a warp and a displacement, as Apply field reads it', async () => {
  const source = {
    width: 200,
    height: 160,
    photo: 0,
    orientation: 0,
    warp: [0.7, 0.1, 0.1, -0.05, 0.7, 0.15, 0.1, 0, 1],
    displacement: { width: 2, height: 2, data: Float32Array.of(0.03, 0, 0, 0.04, 0.02, -0.03, -0.02, 0) },
  };
  const patchOf = (left) => ({ source: 0, left, top: 0, sourceLeft: 20, sourceTop: 10 });
  const fieldOf = (width, lefts) => ({
    width,
    height: 100,
    tiles: false,
    sources: [source],
    patches: packPatches(lefts.map(patchOf)),
    labels: encodeRuns({ width: lefts.length, height: 1 }, () => [...lefts.keys()]),
  });
  // Each pixel of this picture holds its own place.
  const places = Float32Array.from({ length: 3 * 240 * 240 }, (_, i) =>
    i % 3 === 2 ? 0 : ((i % 3 === 0 ? Math.floor(i / 3) % 240 : Math.floor(i / 720)) + 0.5) / 240,
  );
  const image1 = {
    pixels: tf.tensor4d(places, [1, 240, 240, 3]),
    tiles: false,
    warp: [0.9, 0, 0.05, 0, 0.9, 0.05, 0, 0, 1],
  };
  const read = await call('apply-field', { field: fieldOf(128, [0]), image1 }, { blending: 'none' });
  const [r, g] = read.pixels.dataSync().subarray(3 * (60 * 128 + 90));

  const large = fieldOf(
    8192,
    [...Array(64).keys()].map((i) => 128 * i),
  );
  const found = correspondence(large, [image1.warp], { at: [(5 * 128 + 90.5) / 8192, 0.605] });
  expect(found.at).toEqual([expect.closeTo(r, 3), expect.closeTo(g, 3)]);
  expect(found.copies).toEqual([...Array(64).keys()].map((i) => [(128 * i + 90.5) / 8192, 0.605]));
});
