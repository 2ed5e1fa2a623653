import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { workFolder } from '../support/cli.ts';
import { caseFile } from '../support/reading-cases.ts';

const LOAD = resolve('test/fixtures/cases/load.texloom.json');

test('a batch reads TGA and EXR, writes EXR and shows it on its sheet, and the result reads back', async () => {
  const { path, texloom } = workFolder();
  mkdirSync(path('in'));
  writeFileSync(path('in/a.tga'), caseFile('clean.tga'));
  writeFileSync(path('in/b.exr'), caseFile('clean.exr'));
  const batch = await texloom('batch', LOAD, '--input', 'exemplar=in', '--set', 'result.format=exr', '--out', 'out');
  expect(batch.code, batch.err).toBe(0);
  const outputs = JSON.parse(readFileSync(path('out/manifest.json'), 'utf8')).jobs.flatMap((job) => job.outputs);
  expect(outputs.map((name) => name.endsWith('result.exr') && existsSync(path('out', name)))).toEqual([true, true]);
  const clean = await sharp(caseFile('clean.png')).raw().toBuffer();
  expect((await sharp(path('out/sheet.png')).raw().toBuffer()).includes(clean.subarray(0, 3 * 64))).toBe(true);
  await texloom('run', LOAD, '--input', `exemplar=out/${outputs[0]}`, '--out', 'again');
  expect((await sharp(path('again/result.png')).raw().toBuffer()).equals(clean)).toBe(true);
});
