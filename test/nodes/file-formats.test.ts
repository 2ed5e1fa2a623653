import sharp from 'sharp';
import { beforeAll, expect, test } from 'vitest';
import { decodeImage, sharpOf } from '../../src/cli/decode-image.ts';
import { fileHost, nativeEncoder } from '../../src/cli/file-host.ts';
import { framesType } from '../../src/nodes/wire-types/frames.ts';
import { exportFile } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { fullScaleOf } from '../../src/ops/image/bitmap.ts';
import { graph, run } from '../support/graphs.ts';
import { largestError } from '../support/image-files.ts';
import { call } from '../support/nodes.ts';
import { caseFile, READING_CASES } from '../support/reading-cases.ts';
import { tiff } from '../support/tiff-writer.ts';

beforeAll(() => startBackend());

/** The file that Output writes for an Image node, perhaps with a node of type `between` after it. */
async function resave(bytes, params, format, between) {
  const file = { hash: 'a'.repeat(64), name: 'a' };
  const nodes = {
    photo: ['image', { file, maxSize: 4096, keepAlpha: true, ...params }],
    ...(between && { between: [between, {}, { image: 'photo' }] }),
    result: ['output', { format }, { image: between ? 'between' : 'photo' }],
  };
  let saved;
  const onResult = async (id, { image }) => {
    if (id === 'result') saved = await exportFile('image', image, { format, quality: 100, encode: nativeEncoder });
  };
  await run(graph(nodes), { host: fileHost(new Map([[file.hash, bytes]])), onResult });
  return saved;
}

async function levelsOf({ bytes }, reading) {
  const raster = await decodeImage(bytes, reading);
  return Array.from(raster.rgba, (value) => (255 * value) / fullScaleOf(raster));
}

test.each(READING_CASES)('$name (as data: $asData) is read correctly', async ({ bytes, asData, levels, tolerance }) =>
  expect(largestError(await levelsOf(await resave(bytes, { asData }, 'png')), levels)).toBeLessThanOrEqual(tolerance),
);

test("an opaque file gets no note of transparent parts, and a decoder's note reaches the node", async () => {
  const notesOf = async (bytes) => {
    const notes = [];
    call(
      'image',
      {},
      { window: [0, 0, 1, 0.5] },
      { loaded: await decodeImage(bytes), note: (text) => notes.push(text) },
    );
    return notes;
  };
  for (const name of ['uint32.tif', 'lab.tif', 'float32.tif', 'clean.exr', 'clean.hdr'])
    expect(await notesOf(caseFile(name))).toEqual([]);
  expect(await notesOf(tiff({ width: 2, height: 2, bits: 32, format: 3, sample: () => 3 }))).toEqual([
    expect.stringMatching(/clipped/),
  ]);
});

test.each(['png', 'tga', 'exr'])("%s keeps a file's alpha, and reads back as the same picture", async (format) => {
  for (const name of ['clean.png', 'stones-holes.png']) {
    const saved = await resave(caseFile(name), {}, format);
    const original = await levelsOf({ bytes: caseFile(name) });
    const visible = (levels) => levels.filter((_, i) => i % 4 === 3 || original[i | 3] >= 64);
    expect(saved.ending).toBe(format);
    expect(largestError(visible(await levelsOf(saved)), visible(original))).toBeLessThan(0.001);
  }
});

test('EXR holds colour in linear light, unless it is saved as data', async () => {
  const flat = caseFile('normal-gamma-1.png');
  const stored = async (format) => (await levelsOf(await resave(flat, {}, format), 'data'))[0];
  expect([await stored('exr'), await stored('exrData')]).toEqual([expect.closeTo(55.04, 1), expect.closeTo(128, 3)]);
});

test.each(['normal-map', 'height-map'])('EXR keeps the values of a %s', async (type) => {
  const [exr, png] = await Promise.all(
    ['exr', 'png16'].map((format) => resave(caseFile('clean.png'), {}, format, type)),
  );
  expect(largestError(await levelsOf(exr, 'data'), await levelsOf(png))).toBeLessThan(0.003);
});

test('floats that are read as data reach an EXR unclipped, also when scaled down', async () => {
  const heights = tiff({
    width: 64,
    height: 64,
    samples: 1,
    photometric: 1,
    bits: 32,
    format: 3,
    sample: (x) => (x < 32 ? -12.5 : 900),
  });
  for (const maxSize of [64, 32]) {
    const { rgba } = await decodeImage((await resave(heights, { asData: true, maxSize }, 'exr')).bytes, 'data');
    expect([rgba[0], rgba.at(-2)]).toEqual([expect.closeTo(-12.5, 3), expect.closeTo(900, 3)]);
  }
});

test.each(['tga', 'exr'])('a %s result can be put on a contact sheet', async (format) => {
  const image = await sharpOf((await resave(caseFile('clean.png'), {}, format)).bytes);
  expect((await image.removeAlpha().raw().toBuffer()).equals(await sharp(caseFile('clean.png')).raw().toBuffer())).toBe(
    true,
  );
});

test.each([15, 24, 30, 60])('a GIF of one second at %i frames a second lasts one second', async (rate) => {
  const frames = Array.from({ length: rate }, (_, step) => ({ step, rgba: Uint8ClampedArray.of(4 * step, 0, 0, 255) }));
  const { delay } = await sharp((await framesType.file({ width: 1, height: 1, frames, rate })).bytes).metadata();
  expect(delay.reduce((sum, ms) => sum + ms)).toBe(1000);
  expect(Math.min(...delay)).toBeGreaterThanOrEqual(20);
});
