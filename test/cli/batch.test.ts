import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withPhotos } from '../support/batches.ts';
import { workFolder } from '../support/cli.ts';
import { photo, pixelsOf } from '../support/editor.ts';

test('a batch runs a folder by a grid, goes on past a bad image, and a rerun does only what is missing', async () => {
  const { texloom, path, jobsIn } = await withPhotos();
  writeFileSync(path('my photos', 'broken.png'), (await photo()).subarray(0, 500));
  const words = [
    'batch',
    'random-phase',
    '--input',
    'exemplar=my photos',
    '--grid',
    'seed=1..2',
    '--set',
    'size=24',
    '--jobs',
    '1',
  ];
  const first = await texloom(...words);
  expect([first.code, first.err]).toEqual([
    1,
    expect.stringMatching(/broken, seed 1: .*cut off.*4 done, 0 already there, 2 failed, of 6/s),
  ]);
  const jobs = jobsIn('batch');
  expect(jobs[5]).toMatchObject({
    settings: { seed: '2' },
    outputs: [expect.stringMatching(/^стена-1-seed-2-\w{10}\/result.png$/)],
  });
  expect((await pixelsOf(path('batch', jobs[5].outputs[0]))).info.width).toBe(24);
  expect((await pixelsOf(path('batch', 'sheet.png'))).info.width).toBe(3 * 78 + 6);

  rmSync(path('batch', jobs[2].outputs[0], '..'), { recursive: true });
  rmSync(path('my photos', 'broken.png'));
  expect((await texloom(...words)).code).toBe(0);
  expect(jobsIn('batch').map(({ status }) => status)).toEqual(['done', 'skipped', 'skipped', 'skipped']);
  expect(await texloom(...words, '--grid', 'sede=1')).toMatchObject({
    code: 2,
    err: expect.stringContaining('Did you mean "seed"?'),
  });
});

test('a disk with no room is a clear error, and leaves nothing behind', (context) => {
  context.skip(process.platform === 'win32', 'it takes ulimit');
  const { path } = workFolder();
  const command = [
    '-c',
    'ulimit -f 1; exec "$@"',
    'sh',
    process.execPath,
    'dist/cli/texloom.js',
    'run',
    'random-phase',
    '--out',
    path(),
    '--no-cache',
  ];
  const { status, stderr } = spawnSync('sh', command, { encoding: 'utf8' });
  expect([status, stderr, readdirSync(path())]).toEqual([
    2,
    expect.stringMatching(/Cannot write .*result.png: the disk takes no file this large/),
    [],
  ]);
});
