import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { graph, preset, run } from '../support/graphs.ts';
import { pytorchProcess } from '../support/pytorch.ts';

const python = pytorchProcess();

const TRIPLETS = { exemplar: 'theirs', candidate: 'ours' };
const material = (loss) =>
  graph({
    exemplar: ['material', { maxSize: 24 }],
    x: ['candidate'],
    theirs: ['random-triplet', {}, { exemplar: 'exemplar' }],
    ours: ['random-triplet', {}, { exemplar: 'exemplar', candidate: 'x' }],
    loss,
    start: ['material-noise', { width: 22, height: 19 }, { image: 'exemplar' }],
    result: ['optimizer', { method: 'adam', channels: 'all' }, { start: 'start', loss: 'loss.loss' }],
  });

test.each([
  ['histogram-loss', {}, TRIPLETS],
  ['sliced-wasserstein', { directions: 4 }, TRIPLETS],
  ['formula', {}, { a: 'ours', b: 'theirs' }],
  ['map-correlation', {}, { exemplar: 'exemplar', candidate: 'x' }],
])('%s on a material equals its export at several steps', async (...loss) => {
  for (const step of [0, 1, 2]) {
    const { length } = await python.expectSameLoss(material(loss), { step, tiles: [true, false, 'x'][step] });
    expect(length).toBeGreaterThan(0);
  }
});

test("the script of material-loss ends near Texloom's result, and writes every map", async () => {
  const document = await preset('material-loss', { size: 40, exemplarSize: 32, steps: 2 });
  const { folder } = await python.write(document);
  const theirs = await python.ask('result = load(folder).synthesize().permute(0, 2, 3, 1).flatten().tolist()', {
    folder,
  });
  const ours = (await run(document, { targets: ['result'] })).values.get('result');
  expect(theirs).toHaveLength(ours.length);
  expect(ours.reduce((sum, value, i) => sum + Math.abs(value - theirs[i]), 0) / ours.length).toBeLessThan(5e-4);
  const words = ['--steps', '1', '--out', join(folder, 'out.png')];
  expect(await python.ask('result = command(folder, words)', { folder, words })).toMatchObject({ code: 0 });
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['out.png', 'out-normal.png', 'out-height.png']));
});
