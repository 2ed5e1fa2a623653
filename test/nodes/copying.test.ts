import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { fitPhoto } from '../../src/nodes/sources/fit-photo.ts';
import { valueAt } from '../../src/ops/fields/run-lengths.ts';
import { toRaster } from '../../src/ops/image/bitmap.ts';
import { toBitmap, toImage } from '../../src/ops/image/tensors.ts';
import { kernels } from '../../src/ops/kernels/pool.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { startThreads } from '../support/backend.ts';
import { call, picture, randomPicture } from '../support/nodes.ts';
import { placeIn, readThrough, seam } from '../support/patches.ts';
import { expectClose } from '../support/tensors.ts';

beforeAll(() => startThreads(2));

const valuesOf = ({ pixels }) => pixels.dataSync();
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const gap = (a, b) =>
  mean(
    valuesOf(a).map(
      (
        (others) => (value, i) =>
          Math.abs(value - others[i])
      )(valuesOf(b)),
    ),
  );
const sample = (pattern = 'pebbles', width = 64, height = 56) =>
  toImage({ width, height, data: drawPattern(pattern, { width, height, seed: 1, scale: 1 }) }, false);
const flat = (value, height = 56, width = 64) => picture(tf.fill([1, height, width, 3], value));
const maskOf = (image, params) => call('mask', { image }, params);

async function made(type, inputs, params) {
  const notes = [];
  return {
    ...(await call(type, inputs, params, { all: true, note: (text) => notes.push(text) })),
    notes: notes.join(' '),
  };
}

/** Each with whether every pixel is an exact copy. */
const METHODS = [
  ['quilting', { block: 20 }, true],
  ['quilting', { block: 20, selection: 'threshold', join: 'feather' }, false],
  ['graph-cut', { patch: 24 }, true],
  ['graph-cut', { placement: 'whole-patch', mirror: true, rotate: true }, true],
  ['graph-cut', { placement: 'random', blending: 'feather' }, false],
  ['graph-cut', { patch: 24, cost: 'gradient', scale: 1.3, blending: 'multi-band' }, false],
  ['patch-match', { patch: 5 }, false],
  ['patch-match', { patch: 5, usage: 1, evenness: 0 }, false],
  ['efros-leung', { window: 7, reach: 12 }, true],
  ['efros-leung', { window: 5, reach: 12, choice: 'mean' }, false],
  ['wei-levoy', {}, true],
  ['wei-levoy', { search: 'tree' }, true],
  ['de-bonet', { threshold: 1 }, false],
];

describe.each(METHODS)('%s %j', (type, params, exact) => {
  const from = (exemplar, more = {}) => made(type, { exemplar }, { width: 81, height: 66, ...params, ...more });

  test('tiles, is no shifted copy, and says where each pixel came from', async () => {
    const exemplar = sample();
    const { image, map, seams } = await from(exemplar);
    expect([image.pixels.shape, seams.pixels.shape, image.tiles]).toEqual([[1, 66, 81, 3], [1, 66, 81, 1], true]);
    expect(seam(await toBitmap(image))).toBeLessThan(2);
    expect(gap(await call('remap', { image: exemplar, map }), image)).toBeLessThan(exact ? 1e-7 : 0.07);
    const places = valuesOf(map);
    const shifts = new Map();
    for (let i = 0; i < 81 * 66; i++) {
      const shift = [
        Math.floor(places[3 * i] * 64) - (i % 81),
        Math.floor(places[3 * i + 1] * 56) - Math.floor(i / 81),
        places[3 * i + 2],
      ].join();
      shifts.set(shift, (shifts.get(shift) ?? 0) + 1);
    }
    expect(Math.max(...shifts.values())).toBeLessThan(0.5 * 81 * 66);
    expect(mean(valuesOf(seams))).toBeGreaterThan(0.01);
  });

  test.each([true, 'x', false])('gives a field that agrees with its source map, with tile at %s', async (tile) => {
    const exemplar = sample();
    const { image, map, field } = await from(exemplar, { tile, width: 41, height: 34 });
    expect([field.width, field.height, field.tiles, field.labels.width]).toEqual([41, 34, tile, 41]);
    expectClose(
      Array.from({ length: 41 * 34 }, (_, i) => placeIn(field, i % 41, Math.floor(i / 41))).flat(),
      valuesOf(map).filter((_, i) => i % 3 < 2),
      1e-6,
    );
    if (exact) expect(readThrough(field, await toBitmap(exemplar))).toEqual(valuesOf(image));
  });

  test('takes nothing from what it is to avoid', async () => {
    const avoid = maskOf(sample(), { extent: 0.3, strokes: [{ erase: false, radius: 0.03, points: [0.1, 0.8] }] });
    const stained = (value) => call('blend', { base: sample(), over: flat(value), mask: avoid, amount: 1 });
    const [dark, bright] = [
      await made(type, { exemplar: stained(0), avoid }, { width: 50, height: 44, ...params }),
      await made(type, { exemplar: stained(1), avoid }, { width: 50, height: 44, ...params }),
    ];
    expect(gap(dark.image, bright.image)).toBe(0);
    expect(readThrough(dark.field, await toBitmap(avoid)).includes(1)).toBe(false);
  });

  test('makes do with a small part of the exemplar, and says when nothing is left', async () => {
    const avoiding = (avoid) => made(type, { exemplar: sample(), avoid }, { width: 30, height: 24, ...params });
    const most = maskOf(sample(), { shape: 'rectangle', extent: 0.4, invert: true });
    expect(readThrough((await avoiding(most)).field, await toBitmap(most)).includes(1)).toBe(false);
    await expect(avoiding(flat(1))).rejects.toThrow('nothing to copy from');
  });

  test('depends on its seed and not on the threads', async () => {
    const at = async (seed) => valuesOf((await from(sample(), { seed, width: 40, height: 37, tile: false })).image);
    const first = await at(1);
    kernels().threads = 1;
    const alone = await at(1).finally(() => (kernels().threads = 2));
    expect([
      alone.every((value, i) => value === first[i]),
      (await at(2)).every((value, i) => value === first[i]),
    ]).toEqual([true, false]);
  });

  test('shows its progress and a picture, and frees its memory when it is stopped', async () => {
    const exemplar = sample();
    const used = () => kernels().heap.used;
    // Quick steps share a tick, so the clock is made to run on by itself.
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 100));
    onTestFinished(() => clock.mockRestore());
    const ticks = [];
    const tick = async ({ done, total, preview }) => {
      if (ticks.push([done <= total, tf.tidy(() => preview().image.pixels.size > 0)]) === 3) throw new Error('Stopped');
    };
    tf.add(exemplar.pixels, 1).dispose();
    const before = used();
    tf.engine().startScope();
    await expect(call(type, { exemplar }, { width: 81, height: 66, ...params }, { task: { tick } })).rejects.toThrow(
      'Stopped',
    );
    tf.engine().endScope();
    expect([ticks.flat().every(Boolean), used()]).toEqual([true, before]);
  });

  test('copes with a flat exemplar, a half-clear one, and one smaller than the patch', async () => {
    expectClose(valuesOf((await from(flat(0.25))).image), new Float32Array(81 * 66 * 3).fill(0.25), 1e-5);
    const photo = toRaster(await toBitmap(sample()));
    const clear = fitPhoto(
      { ...photo, rgba: photo.rgba.map((value, i) => (i % 4 === 3 ? (i >> 5) % 256 : value)) },
      64,
      () => {},
    ).image;
    for (const exemplar of [clear, randomPicture(13, 15), call('channel', { image: randomPicture(20, 13) })])
      expect(
        valuesOf((await from(exemplar, { width: 30, height: 21 })).image).every(
          (value) => value >= -1e-6 && value <= 1 + 1e-6,
        ),
      ).toBe(true);
  });

  test('gives a picture or a message for the smallest exemplars and results', async () => {
    for (const [exemplar, width, height] of [
      [randomPicture(1, 1), 20, 20],
      [randomPicture(3, 40), 20, 20],
      [sample(), 1, 1],
      [sample(), 2, 30],
      [sample(), 9, 8],
    ]) {
      const outcome = await from(exemplar, { width, height }).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.message).toMatch(/at least \d+ px a side, and this one is/);
      else
        expect([outcome.image.pixels.shape, valuesOf(outcome.image).every(Number.isFinite)]).toEqual([
          [1, height, width, 3],
          true,
        ]);
    }
  });
});

test("a field's patches can be read past their labels, also across the edges, and lead to the exemplar's photo", async () => {
  const exemplar = { ...sample(), warp: [0.5, 0, 0.25, 0, 1, 0, 0, 0, 1] };
  const { field } = await made('quilting', { exemplar }, { width: 48, height: 40, block: 28 });
  for (let pixel = 0; pixel < 48 * 40; pixel += 7) {
    const [x, y] = [pixel % 48, Math.floor(pixel / 48)];
    const [u, v] = placeIn(field, x, y);
    expect(Math.abs(u - 0.5)).toBeLessThan(0.25);
    for (const step of [-9, 9])
      expectClose(
        placeIn(field, (x + step + 48) % 48, (y + step + 40) % 40, valueAt(field.labels, x, y)),
        [u + step / 128, v + step / 56],
        1e-9,
      );
  }
});

describe('the usage penalty', () => {
  const params = { width: 128, height: 128, patch: 5, levels: 2, evenness: 0 };

  test('keeps the flat half of an exemplar from taking over', async () => {
    const exemplar = call('blend', {
      base: sample(),
      over: flat(0.45),
      mask: maskOf(sample(), { shape: 'left' }),
      amount: 1,
    });
    const flatShare = async (usage) => {
      const { map } = await made('patch-match', { exemplar }, { ...params, usage });
      return mean(
        valuesOf(map)
          .filter((_, i) => i % 3 === 0)
          .map((across) => Number(across < 0.5)),
      );
    };
    expect(await flatShare(0)).toBeGreaterThan(0.85);
    expect(await flatShare(1)).toBeLessThan(0.75);
  });

  test('gives one result on any number of threads, where several bands count their use', async () => {
    const result = async () => valuesOf(await call('patch-match', { exemplar: sample() }, { ...params, usage: 1 }));
    const together = await result();
    kernels().threads = 1;
    expect(await result().finally(() => (kernels().threads = 2))).toEqual(together);
  });
});

test("Merge's field reads its two pictures", async () => {
  const [first, second] = [sample(), sample('bricks')];
  const { image, field } = await made('merge', { first, second, mask: maskOf(first, { shape: 'left' }) }, {});
  expect(readThrough(field, await toBitmap(first), await toBitmap(second))).toEqual(valuesOf(image));
});

describe.each([
  ['patch-match', { patch: 5 }],
  ['efros-leung', { window: 7 }],
])('%s with a hole', (type, params) => {
  const filled = (exemplar, hole, tile = false) => made(type, { exemplar, hole }, { ...params, tile });

  test('continues a periodic pattern into it, whatever was there, and keeps the rest', async () => {
    const whole = picture(
      tf.tile(call('blur', { image: randomPicture(8, 8, 1, true) }, { radius: 0.7 }).pixels, [1, 7, 8, 1]),
    );
    const hole = maskOf(whole, { extent: 0.3 });
    const { image } = await filled(call('blend', { base: whole, over: flat(1), mask: hole, amount: 1 }), hole);
    expect(gap(image, whole)).toBeLessThan(1e-4);
  });

  test('fills it from outside what is to be avoided, which stays where it is', async () => {
    const photo = sample();
    const [hole, avoid] = [maskOf(photo, { extent: 0.3 }), maskOf(photo, { shape: 'left', extent: 0.3 })];
    const { image, field } = await made(type, { exemplar: photo, hole, avoid }, { ...params, tile: false });
    const [marks, left] = [await toBitmap(avoid), (of) => valuesOf(call('crop', { image: of }, { width: 19 }))];
    expect([readThrough(field, marks), left(image)]).toEqual([marks.data, left(photo)]);
  });

  test('along the borders makes a photo tile, and leaves its middle alone', async () => {
    const photo = sample();
    const { image, notes } = await filled(
      photo,
      maskOf(photo, { shape: 'rectangle', extent: 0.75, invert: true }),
      true,
    );
    expect([image.tiles, notes, seam(await toBitmap(photo)) > 2, seam(await toBitmap(image)) < 1.5]).toEqual([
      true,
      '',
      true,
      true,
    ]);
    const middle = (of) => valuesOf(call('crop', { image: of }, { left: 8, top: 7, width: 48, height: 42 }));
    expect(middle(image)).toEqual(middle(photo));
  });

  test('says what it makes of a mask that is empty, full, nearly full, of another size, or pins the borders', async () => {
    const photo = sample();
    const empty = await filled(photo, flat(0));
    expect([gap(empty.image, photo), empty.notes]).toEqual([0, 'The mask is empty, so nothing changes.']);
    await expect(filled(photo, flat(1))).rejects.toThrow('covers the whole picture');
    await expect(filled(photo, maskOf(photo, { shape: 'rectangle', extent: 0.95 }))).rejects.toThrow(
      'lies wholly outside the mask',
    );
    const { image, notes } = await filled(photo, maskOf(flat(0, 20, 20), {}), true);
    expect([image.tiles, gap(image, photo) > 0]).toEqual([false, true]);
    expect(notes).toMatch(/stretched from 20×20 to 64×56.*keeps the borders as they are, so the result does not tile/);
  });
});

test("texture transfer follows the target's brightness and takes its shape", async () => {
  const target = call('blend', {
    base: flat(0.2, 40, 80),
    over: flat(0.8, 40, 80),
    mask: maskOf(flat(0, 40, 80), { shape: 'left' }),
    amount: 1,
  });
  const { image } = await made(
    'quilting',
    { exemplar: sample(), target },
    { width: 64, height: 64, block: 12, tile: false },
  );
  const half = (left) => mean(valuesOf(call('crop', { image }, { left, width: 32 })));
  expect([image.pixels.shape, half(0) - half(32) > 0.1]).toEqual([[1, 32, 64, 3], true]);
});

test('blending softens the steps at seams and changes nothing far from them', async () => {
  const [first, second] = [sample(), picture(tf.add(tf.mul(sample().pixels, 0.7), 0.3))];
  const joined = (blending) =>
    made('merge', { first, second, mask: maskOf(first, { shape: 'left' }) }, { margin: 0, blending });
  const stepOf = (image) =>
    Math.max(
      ...valuesOf(
        call('channel', {
          image: picture(
            tf.abs(
              tf.sub(
                ...[31, 32].map((left) =>
                  tf.sub(...[image, first].map((of) => call('crop', { image: of }, { left, width: 1 }).pixels)),
                ),
              ),
            ),
          ),
        }),
      ),
    );
  const hard = (await joined('none')).image;
  for (const blending of ['feather', 'multi-band']) {
    const { image } = await joined(blending);
    expect(stepOf(image)).toBeLessThan(0.5 * stepOf(hard));
    expectClose(...[image, hard].map((of) => valuesOf(call('crop', { image: of }, { width: 8 }))), 1e-4);
  }
});

test('Merge cuts where the two pictures agree, within the margin', async () => {
  const first = sample();
  const strip = maskOf(first, {
    shape: 'none',
    strokes: [{ erase: false, radius: 0.03, points: [0.65, -0.1, 0.65, 1.1] }],
  });
  const second = call('blend', { base: randomPicture(56, 64), over: first, mask: strip, amount: 1 });
  const merged = (margin, mask = maskOf(first, { shape: 'left' })) =>
    made('merge', { first, second, mask }, { margin });
  expect(mean(valuesOf((await merged(16)).cut))).toBeCloseTo(0.65, 1);
  expect(Math.abs(mean(valuesOf((await merged(3)).cut)) - 0.5)).toBeLessThanOrEqual(3 / 64);
  expect((await merged(200)).notes).toContain('The margin is 25 px');
  expect([(await merged(8, flat(0))).notes, (await merged(8, flat(1))).notes]).toEqual(
    ['First', 'Second'].map((side) => `The mask needs both black and white, so this is ${side} alone.`),
  );
});

test.each([
  ['normals-down', 1],
  ['normals-up', -1],
])('Remap turns %s with their patches, so that they stay the slopes of the remapped heights', async (content, sign) => {
  const ramp = (value) =>
    picture(
      tf.tensor4d(
        Float32Array.from({ length: 32 * 32 * 3 }, (_, i) => value(Math.floor(i / 3) % 32, Math.floor(i / 96), i % 3)),
        [1, 32, 32, 3],
      ),
    );
  const { map, seams } = await made(
    'graph-cut',
    { exemplar: randomPicture(32, 32) },
    { width: 64, height: 64, patch: 12, mirror: true, rotate: true },
  );
  const heights = valuesOf(await call('remap', { image: ramp((x, y) => 0.01 * x + 0.02 * y), map }));
  const normals = valuesOf(
    await call('remap', { image: ramp((_x, _y, c) => [0.5 - 0.1, 0.5 - sign * 0.2, 1][c]), map }, { content }),
  );
  const inner = [...valuesOf(seams).entries()].flatMap(([pixel, cut]) =>
    cut || pixel < 64 || pixel % 64 === 0 ? [] : 3 * pixel,
  );
  expectClose(
    inner.flatMap((at) => [normals[at], normals[at + 1]]),
    inner.flatMap((at) => [
      0.5 - 10 * (heights[at] - heights[at - 3]),
      0.5 - sign * 10 * (heights[at] - heights[at - 192]),
    ]),
    1e-3,
  );
  expect(new Set(valuesOf(map).filter((_, i) => i % 3 === 2)).size).toBeGreaterThan(4);
});

test('a loop has no jump, where the clip had one', async () => {
  const clip = await call('clip', {}, { maxSize: 40 });
  const jump = ({ frames }) => {
    const steps = frames.map(({ rgba }, i) =>
      mean([...rgba].map((value, at) => Math.abs(value - frames.at(i - 1).rgba[at]))),
    );
    return Math.max(...steps) / mean(steps);
  };
  const looped = await call('loop', { frames: clip });
  expect([jump(clip) > 1.5, jump(looped) < 1.2, looped.frames.length >= 30, looped.rate]).toEqual([
    true,
    true,
    true,
    clip.rate,
  ]);
  await expect(call('loop', { frames: { ...clip, frames: clip.frames.slice(0, 3) } })).rejects.toThrow(
    'at least 4 frames, and there are 3',
  );
  expect((await call('loop', { frames: { ...clip, frames: Array(4).fill(clip.frames[0]) } })).frames.length).toBe(2);
});

test('Flatten lighting takes out a slope of light and keeps the texture', () => {
  const even = call('flatten-lighting', { image: sample('weave') });
  const light = tf.reshape(tf.exp(tf.linspace(-0.5, 0.35, 64)), [1, 1, 64, 1]);
  const lit = picture(tf.mul(even.pixels, light));
  expect(gap(call('flatten-lighting', { image: lit }), even)).toBeLessThan(0.25 * gap(lit, even));
  expect(valuesOf(call('flatten-lighting', { image: flat(0, 1, 1) })).every(Number.isFinite)).toBe(true);
});

test('strokes paint and erase over a shape, at any size', () => {
  const strokes = [
    { erase: false, radius: 0.1, points: [0.75, 0.5] },
    { erase: true, radius: 0.05, points: [0.25, 0, 0.25, 1] },
  ];
  for (const side of [50, 200])
    expect(mean(valuesOf(maskOf(flat(0, side, side), { shape: 'left', strokes })))).toBeCloseTo(
      0.5 + Math.PI * 0.01 - 0.1,
      1.7,
    );
});
