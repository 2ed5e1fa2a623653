import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import sharp from 'sharp';
import { PYTHON } from '../../bench/support.js';
import { workFolder } from '../support/cli.ts';
import { pytorchProcess } from '../support/pytorch.ts';

pytorchProcess();

test('texloom export writes a script with the given photo and settings, which runs', async () => {
  const { texloom, path } = workFolder();
  writeFileSync(path('stones.png'), readFileSync('test/fixtures/stones.png'));
  const settings = ['size=24x20', 'steps=3', 'exemplarSize=32'].flatMap((setting) => ['--set', setting]);
  const words = ['--to', 'pytorch', '--out', 'there', '--input', 'exemplar=stones.png', '--threads', '1', ...settings];
  const { code, out, err } = await texloom('export', 'compare', ...words);
  expect([code, out.replaceAll('\\', '/')]).toEqual([0, 'there/texture_loss.py\nthere/exemplar.npy\n']);
  expect(err).toContain('--solver chooses another: structured.');
  expect(err).toContain('python texture_loss.py --exemplar photo.jpg --size 24x20 --steps 3 --out texture.png');
  const { stderr } = await promisify(execFile)(PYTHON, [path('there', 'texture_loss.py'), '--out', 'a.png'], {
    cwd: path(),
  });
  expect(stderr).toContain('Step 3, 24x20');
  expect(await sharp(path('a.png')).metadata()).toMatchObject({ width: 24, height: 20 });
});

test('a graph with no loss exits 2 with the cause, and nothing is written', async () => {
  const { texloom, path } = workFolder();
  const { code, err } = await texloom('export', 'quilting', '--to', 'pytorch', '--out', 'there', '--threads', '1');
  expect([code, err]).toEqual([2, expect.stringMatching(/^texloom: The graph has no loss.*\n$/)]);
  expect(existsSync(path('there'))).toBe(false);
});
