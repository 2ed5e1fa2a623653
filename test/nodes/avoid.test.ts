import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { startThreads } from '../support/backend.ts';
import { emptyHost, graph, run } from '../support/graphs.ts';
import { call, picture, randomPicture } from '../support/nodes.ts';

beforeAll(() => startThreads(2));

const maskWhere = (width, height, marked) =>
  picture(
    tf.tensor4d(
      Float32Array.from({ length: width * height }, (_, i) => Number(marked(i % width, Math.floor(i / width)))),
      [1, height, width, 1],
    ),
  );
const markedIn = ({ pixels }) => [...pixels.dataSync().entries()].flatMap(([i, value]) => (value ? [i] : []));

describe('What to avoid', () => {
  test('unites clear pixels and masks of any size, and passes the warp on', async () => {
    const image = { ...randomPicture(4, 4), warp: [1, 0, 0.5, 0, 1, 0, 0, 0, 1] };
    const mask = await call('avoid', {
      image,
      alpha: maskWhere(4, 4, (x, y) => (x === 3 && y === 0 ? 0.8 : 0.99)),
      mask1: maskWhere(2, 2, (x, y) => x + y === 0),
      mask2: maskWhere(40, 40, (x, y) => x === 39 && y === 30),
    });
    expect([markedIn(mask), mask.warp]).toEqual([[0, 1, 3, 4, 5, 15], image.warp]);
  });

  test('erasing clears what a mask marks, but no clear pixel', async () => {
    const strokes = [
      { erase: true, radius: 1, points: [0.5, 0.5] },
      { erase: false, radius: 0.01, points: [0.625, 0.625] },
    ];
    const inputs = {
      image: randomPicture(4, 4),
      alpha: maskWhere(4, 4, (x, y) => x + y > 0),
      mask1: maskWhere(1, 1, () => true),
    };
    expect(markedIn(await call('avoid', inputs, { strokes }))).toEqual([0, 10]);
  });

  test('a large picture gets a smaller mask that keeps a single clear pixel', async () => {
    const alpha = maskWhere(3000, 12, (x, y) => x !== 1501 || y !== 7);
    const mask = await call('avoid', { image: alpha, alpha });
    expect([mask.pixels.shape, markedIn(mask)]).toEqual([[1, 4, 1024, 1], [2 * 1024 + 512]]);
  });

  test.each([
    ['white on black', [255, 255, 255, 255], [0, 0, 0, 255]],
    ['red on black', [255, 0, 0, 255], [0, 0, 0, 255]],
    ['dark blue on black', [0, 0, 90, 255], [2, 1, 3, 255]],
    ['half-clear white on clear', [255, 255, 255, 110], [0, 0, 0, 0]],
    ['black on clear', [0, 0, 0, 255], [255, 255, 255, 0]],
    ['white on black, all half clear', [255, 255, 255, 110], [0, 0, 0, 110]],
  ])('a file of %s counts in full, here and in Mask', async (_, mark, ground) => {
    const rgba = Uint8Array.from([ground, mark, ground, ground].flat());
    const host = { ...emptyHost, readImage: async () => ({ width: 2, height: 2, rgba }) };
    const file = { hash: '0'.repeat(64), name: 'mask.png' };
    const { values } = await run(
      graph({
        photo: ['noise', { width: 2, height: 2 }],
        avoid: ['avoid', { file }, { image: 'photo' }],
        mask: ['mask', { file, normalize: true }, { image: 'photo' }],
      }),
      { host },
    );
    expect([...values.get('avoid')]).toEqual([0, 1, 0, 0]);
    expect([...values.get('mask')].map((value) => Math.round(10 * value))).toEqual([0, 10, 0, 0]);
  });
});
