import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { settings, workFolder } from '../support/cli.ts';
import { PATIENCE, photo, pixelsOf } from '../support/editor.ts';

async function withPhotos() {
  const folder = workFolder();
  mkdirSync(folder.path('my photos'));
  writeFileSync(folder.path('my photos', 'стена 1.JPG'), await photo('bricks', 32, 32));
  writeFileSync(folder.path('my photos', 'weave.png'), await photo('weave', 32, 32));
  const jobsIn = (out) => JSON.parse(readFileSync(folder.path(out, 'manifest.json'), 'utf8')).jobs;
  const filesIn = (out) =>
    jobsIn(out).flatMap(({ outputs }) => outputs.map((path) => [path, readFileSync(folder.path(out, path))]));
  return { ...folder, jobsIn, filesIn };
}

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

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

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

test('a killed run leaves no output and no bad cache entry, and two runs then share the cache and resume', async () => {
  const { texloom, start, path } = workFolder();
  const words = (steps) => [
    'run',
    'gram',
    ...settings({ size: 16, exemplarSize: 16, steps, 'optimizer.method': 'adam' }),
    '--threads',
    '1',
  ];
  const { child, heard, ended } = start(...words(100_000), '--cache', 'kept');
  const checkpointed = () =>
    existsSync(path('kept')) && readdirSync(path('kept')).some((name) => name.startsWith('checkpoint'));
  await expect.poll(() => checkpointed() && /\d+\/100000/.test(heard.err), PATIENCE).toBe(true);
  child.kill('SIGKILL');
  await ended;
  expect(readdirSync(path())).toEqual(['kept']);
  const steps = 2 * Number([...heard.err.matchAll(/(\d+)\/100000/g)].at(-1)[1]) + 30;
  const both = await Promise.all(['a', 'b'].map((out) => texloom(...words(steps), '--cache', 'kept', '--out', out)));
  expect(both.map(({ code, err }) => [code, /Continued from step/.test(err)])).toEqual([
    [0, true],
    [0, true],
  ]);
  await texloom(...words(steps), '--no-cache', '--out', 'c');
  for (const out of ['a', 'b'])
    expect(readFileSync(path(out, 'result.png'))).toEqual(readFileSync(path('c', 'result.png')));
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
