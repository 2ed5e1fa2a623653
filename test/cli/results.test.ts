// Results and messages for awkward inputs. Each file stands for its kind.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { settings, sharedProcess, workFolder } from '../support/cli.ts';

const { texloom, close } = sharedProcess();
afterAll(close);

const fixture = (name) => resolve('test/fixtures', name === 'stones.png' ? '' : 'cases', name);

async function read(file) {
  const { data, info } = await sharp(file)
    .removeAlpha()
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x, y) => [...data.subarray(3 * (y * info.width + x), 3 * (y * info.width + x) + 3)];
  const colours = Array.from({ length: data.length / 3 }, (_, i) => data.subarray(3 * i, 3 * i + 3).join());
  return { ...info, data, at, colours };
}

/** Inputs are fixtures by name, or the bytes of files. */
async function run(graph, inputs, controls = {}) {
  const { path } = workFolder();
  const words = inputs.flatMap(([node, file], i) => {
    if (typeof file !== 'string') writeFileSync(path(`${i}.png`), file);
    return ['--input', `${node}=${typeof file === 'string' ? fixture(file) : path(`${i}.png`)}`];
  });
  const flags = [...words, ...settings(controls), '--threads', '1', '--no-cache'];
  const { code, err } = await texloom(path(), 'run', graph, ...flags);
  return { code, err, result: code === 0 ? await read(path('result.png')) : undefined };
}

const drawn = (width, height, levelAt) =>
  sharp(
    Uint8Array.from({ length: width * height }, (_, i) => Math.round(levelAt(i % width, Math.floor(i / width)))),
    { raw: { width, height, channels: 1 } },
  )
    .png()
    .toBuffer();

const largestGap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

test('the normal map of a height file that tiles has no seam', async () => {
  const { result, err } = await run(fixture('normal.texloom.json'), [['exemplar', 'height-tiling.png']]);
  // The file's own periods differ by one level.
  for (let i = 0; i < 64; i++) {
    expect(largestGap(result.at(0, i), result.at(16, i))).toBeLessThanOrEqual(1);
    expect(largestGap(result.at(i, 63), result.at(i, 15))).toBeLessThanOrEqual(1);
  }
  expect([result.at(16, 8), err]).toEqual([[73, 74, 229], expect.stringContaining('joins on all sides')]);
});

test('a height file that tiles one way wraps only that way, unless Borders says otherwise', async () => {
  const file = await drawn(48, 40, (x, y) => 60 + 50 * Math.sin((Math.PI * x) / 12) + 3 * y);
  const { result, err } = await run(fixture('normal.texloom.json'), [['exemplar', file]]);
  expect([result.at(0, 8), err]).toEqual([result.at(24, 8), expect.stringContaining('joins left to right')]);
  expect(result.at(6, 0)[1]).toBe(128);
  const mirrored = await run(fixture('normal.texloom.json'), [['exemplar', file]], { 'normal.borders': 'mirror' });
  expect(mirrored.result.at(0, 8)[0]).toBe(128);
});

test('the preset normal-map keeps a tiling photo tiling', async () => {
  const file = await drawn(
    48,
    48,
    (x, y) => 128 + 50 * Math.sin((Math.PI * x) / 12) + 40 * Math.sin((Math.PI * y) / 12),
  );
  const { result } = await run('normal-map', [['exemplar', file]]);
  expect(largestGap(result.at(0, 0), result.at(24, 24))).toBeLessThanOrEqual(1);
});

test('clear pixels, and what is to be avoided, are never copied', async () => {
  const holes = await run('quilting', [['exemplar', 'stones-holes.png']]);
  expect(holes.result.colours).not.toContain('114,85,56');
  const stain = await run('quilting', [
    ['exemplar', 'stones-stain.png'],
    ['avoid', 'mask-white.png'],
  ]);
  expect(stain.result.colours).not.toContain('0,80,255');
});

test('a red or half-clear mask counts as a white one does', async () => {
  const results = [];
  for (const mask of ['mask-white.png', 'mask-red.png', 'mask-43-percent.png']) {
    const inputs = [
      ['exemplar', 'stones.png'],
      ['mask', mask],
    ];
    results.push((await run('inpaint', inputs)).result.data);
  }
  expect(results[0].equals((await read(fixture('stones.png'))).data)).toBe(false);
  expect(results.map((data) => data.equals(results[0]))).toEqual([true, true, true]);
});

test.each(['patch-match', 'inpaint', 'make-tileable', 'texture', 'quilting', 'graph-cut'])(
  '%s keeps the palette of pixel art',
  async (preset) => {
    const { result } = await run(preset, [['exemplar', 'pixel-art.png']], { size: 96 });
    expect(new Set(result.colours)).toEqual(new Set((await read(fixture('pixel-art.png'))).colours));
  },
);

test('the palette can be switched off, a dull photo has none, and a photo with too many colours is refused one', async () => {
  const off = await run('patch-match', [['exemplar', 'pixel-art.png']], { size: 48, palette: 'never' });
  expect(new Set(off.result.colours).size).toBeGreaterThan(5);
  const dull = await drawn(48, 48, (x, y) => 120 + 8 * Math.sin(x * y));
  expect((await run('patch-match', [['exemplar', dull]], { size: 48 })).err).not.toContain('palette');
  expect(await run('patch-match', [['exemplar', 'stones.png']], { size: 48, palette: 'always' })).toMatchObject({
    code: 2,
    err: expect.stringContaining('1 to 256 colours'),
  });
});

test('a second photo for a method that takes one is refused by name', async () => {
  const inputs = ['stones.png', 'stones-blue.png'].map((name) => ['exemplar', name]);
  for (const preset of ['quilting', 'patch-match', 'inpaint', 'make-tileable'])
    expect(await run(preset, inputs)).toMatchObject({
      code: 2,
      err: expect.stringContaining('"exemplar" takes one'),
    });
});

test("a photo that is too small only after scaling is refused with the file's size and the control", async () => {
  expect(await run('quilting', [['exemplar', 'strip-1024x12.png']])).toMatchObject({
    code: 2,
    err: expect.stringMatching(/512×6.*1024×12.*Raise exemplarSize/),
  });
});

test('a statistic that is all but zero in the exemplar gets no percentage', async () => {
  const { err } = await run('portilla-simoncelli', [['exemplar', 'checkerboard.png']], { size: 128, steps: 2 });
  expect(err).toMatch(/marginal [\d.]+%.*phase is all but zero in the exemplar/);
});

test('size refuses 1.000 and takes two sides, and tile takes one axis', async () => {
  const stones = [['exemplar', 'stones.png']];
  expect(await run('quilting', stones, { size: '1.000' })).toMatchObject({
    code: 2,
    err: expect.stringContaining('size must'),
  });
  expect((await run('quilting', stones, { size: '96x48', tile: 'x' })).result).toMatchObject({ width: 96, height: 48 });
});
