import fc from 'fast-check';
import sharp from 'sharp';
import { beforeAll, expect, test } from 'vitest';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { InputError } from '../../src/ops/errors.ts';
import { decodeWith } from '../../src/ops/formats/decode.ts';
import { BAD_FILES, IMAGE_FILES, largestError } from '../support/image-files.ts';
import { call } from '../support/nodes.ts';

beforeAll(() => startBackend());

const load = async (bytes, note) =>
  call('image', {}, {}, { loaded: await decodeImage(bytes), all: true, ...(note && { note }) });

test.each(IMAGE_FILES)("$name gives the clean file's pixels", async ({ bytes, tolerance, colours, alpha }) => {
  const outputs = await load(bytes);
  expect(largestError(outputs.image.pixels.dataSync(), colours)).toBeLessThanOrEqual(tolerance);
  expect(largestError(outputs.alpha.pixels.dataSync(), alpha ?? Array(colours.length / 3).fill(1))).toBeLessThan(1e-4);
});

test.each(BAD_FILES)('%s is refused with the cause', (_, bytes, message) =>
  expect(decodeImage(bytes)).rejects.toThrow(message),
);

test('clear pixels take the mean colour, not black', async () => {
  const raw = { width: 2, height: 1, channels: 4 };
  const { image } = await load(
    await sharp(Uint8Array.of(255, 51, 0, 255, 0, 0, 0, 0), { raw })
      .png()
      .toBuffer(),
  );
  expect(largestError(image.pixels.dataSync(), [1, 0.2, 0, 1, 0.2, 0])).toBeLessThan(1e-6);
});

test('a window is cut out before the photo is scaled, and one that holds no pixel is refused', async () => {
  const loaded = {
    width: 8,
    height: 4,
    rgba: Uint16Array.from({ length: 128 }, (_, i) => (i % 4 < 3 ? i >> 2 : 65535)),
  };
  const notes = [];
  const cut = (window) => call('image', {}, { window, maxSize: 2 }, { loaded, note: (text) => notes.push(text) });
  const { pixels } = await cut([0.25, 0.5, 0.5, 2]);
  const reds = Array.from(pixels.dataSync(), (value) => Math.round(65535 * value)).filter((_, i) => i % 3 === 0);
  expect([reds, notes]).toEqual([[18, 19, 26, 27], []]);
  await expect(cut([0.5, 0, 0.25, 1])).rejects.toThrow('holds no pixel');
});

test('a bitmap in PBM is black where it has a 1', async () => {
  for (const text of ['P1 3 1 101\n', 'P4 3 1 \xa0'])
    expect([...(await decodeImage(Buffer.from(text, 'latin1'))).rgba].filter((_, i) => i % 4 === 0)).toEqual([
      0, 255, 0,
    ]);
});

test('a photo of 50 million pixels loads, and is scaled down with a notice', async () => {
  const notes = [];
  const create = { width: 8660, height: 5774, channels: 3, background: '#a06030' };
  const { image } = await load(await sharp({ create }).jpeg({ optimiseCoding: false }).toBuffer(), (text) =>
    notes.push(text),
  );
  expect([notes, image.pixels.dataSync()[0]]).toEqual([
    ['Scaled down from 8660×5774 to 128×85.'],
    expect.closeTo(0xa0 / 255, 1),
  ]);
});

test('our own readers take any damaged file, or refuse it with a message', async () => {
  const survives = ({ bytes }, at, byte, kept) =>
    // The top bytes of a BMP's sides stay, or most of the time would go on pictures that are merely large.
    decodeWith(
      Uint8Array.from(bytes.subarray(0, kept)).map((old, i) => (i === at && ![20, 24].includes(i) ? byte : old)),
      async () => ({}),
    ).then(
      () => true,
      (error) => error instanceof InputError,
    );
  const damage = [fc.constantFrom(...IMAGE_FILES), fc.nat(70), fc.nat(255), fc.oneof(fc.nat(200), fc.constant(1e6))];
  await fc.assert(fc.asyncProperty(...damage, survives), { seed: 1, numRuns: 3000 });
});
