import sharp from 'sharp';
import { expect, test } from 'vitest';
import { settings, workFolder } from '../support/cli.ts';
import { drawPhoto, stones } from '../support/drawn-photos.ts';
import { pixelsOf } from '../support/editor.ts';

function write({ width, height, rgba }, path) {
  return sharp(rgba, { raw: { width, height, channels: 4 } }).toFile(path);
}

test('--json gives the scale and the notes tell what is unsuitable, also from the cache', async () => {
  const { texloom, path } = workFolder();
  await write(drawPhoto(320, 240, stones(12)), path('stones.png'));
  const run = (values) => texloom('run', 'texture', '--input', 'exemplar=stones.png', ...settings(values), '--json');
  const reduced = await run({ size: '200x120' });
  expect(JSON.parse(reduced.out).scale).toBe(0.5);
  expect((await pixelsOf(path(JSON.parse(reduced.out).outputs[0]))).info).toMatchObject({ width: 200, height: 120 });
  for (const status of ['computed', 'cached']) {
    const { out, err } = await run({ size: 300, scale: 0.25 });
    expect(JSON.parse(out)).toMatchObject({
      scale: 0.25,
      nodes: expect.arrayContaining([expect.objectContaining({ id: 'synthesis', status })]),
    });
    expect(err).toMatch(/small for this size/);
  }
});

test('an input given twice feeds both photos to the result, whose graph runs again to the same picture', async () => {
  const { texloom, path } = workFolder();
  await write(drawPhoto(160, 120, stones(10, [0.55, 0.5, 0.45])), path('warm.png'));
  await write(drawPhoto(140, 140, stones(10, [0.45, 0.5, 0.55], 3)), path('cool.png'));
  const inputs = ['warm', 'cool'].flatMap((name) => ['--input', `exemplar=${name}.png`]);
  expect((await texloom('run', 'texture', ...inputs, '--set', 'size=400', '--out', 'a')).code).toBe(0);
  const { data, info } = await pixelsOf(path('a/result.png'));
  let cool = 0;
  for (let at = 0; at < data.length; at += info.channels) cool += Number(data[at + 2] > data[at]) / 400 ** 2;
  expect(cool).toSatisfy((share) => share > 0.2 && share < 0.8);
  await texloom('run', 'a/result.png', '--no-cache', '--out', 'b');
  expect((await pixelsOf(path('b/result.png'))).data.equals(data)).toBe(true);
});
