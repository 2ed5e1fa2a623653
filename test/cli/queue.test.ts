import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { withPhotos } from '../support/batches.ts';
import { settings, workFolder } from '../support/cli.ts';
import { PATIENCE } from '../support/editor.ts';
import { freePort } from '../support/redis.ts';

test("with two workers, one killed mid-job, every job is done and equals a local batch's", async (context) => {
  context.skip(spawnSync('redis-server', ['--version']).status !== 0, 'redis-server is not installed');
  const { texloom, start, path, jobsIn, filesIn } = await withPhotos();
  const port = await freePort();
  const queue = ['--queue', `redis://127.0.0.1:${port}`];
  const words = [
    'batch',
    'gram',
    '--input',
    'exemplar=my photos',
    '--grid',
    'seed=1,2',
    ...settings({ size: 24, steps: 8 }),
    '--no-cache',
  ];
  const redis = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', path()]);
  onTestFinished(() => redis.kill('SIGKILL'));
  for await (const text of redis.stdout.iterator({ destroyOnReturn: false })) if (/Ready to accept/.test(text)) break;

  const workers = [0, 1].map(() => workFolder().start('worker', ...queue, '--jobs', '1', '--no-cache'));
  onTestFinished(() => workers.forEach(({ child }) => child.kill('SIGKILL')));
  const [victim, survivor] = workers;
  victim.child.stderr.on('data', (text) => /started/.test(text) && victim.child.kill('SIGKILL'));
  await expect.poll(() => workers.every(({ heard }) => heard.err.includes('Waiting')), PATIENCE).toBe(true);
  const [queued, local] = await Promise.all([
    start(...words, ...queue, '--out', 'queued').ended,
    texloom(...words, '--jobs', '1', '--out', 'local'),
  ]);
  expect([queued.code, local.code, victim.child.signalCode], queued.err).toEqual([0, 0, 'SIGKILL']);
  expect([jobsIn('queued').map(({ status }) => status), survivor.heard.err.match(/: done/g).length]).toEqual([
    Array(4).fill('done'),
    4,
  ]);
  expect(filesIn('queued')).toEqual(filesIn('local'));

  redis.kill('SIGKILL');
  await once(redis, 'close');
  const refused = await texloom(...words, '--queue', `redis://:secret@127.0.0.1:${port}`);
  expect([refused.code, refused.err.includes('secret'), refused.err]).toEqual([
    2,
    false,
    expect.stringContaining('Cannot reach Redis'),
  ]);
});
