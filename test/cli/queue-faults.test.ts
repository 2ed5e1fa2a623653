// The tests run side by side, since most of their time is spent waiting.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { test } from 'vitest';
import { withPhotos } from '../support/batches.ts';
import { PATIENCE, photo } from '../support/editor.ts';
import { ownRedis } from '../support/redis.ts';

async function setUp(context) {
  const redis = await ownRedis(context);
  const folder = await withPhotos(context.onTestFinished);
  const batch = (seeds = '1') => {
    const words = [
      'batch',
      'random-phase',
      '--input',
      'exemplar=my photos',
      '--set',
      'size=24',
      '--grid',
      `seed=${seeds}`,
    ];
    const started = folder.start(...words, ...redis.queue);
    context.onTestFinished(() => started.child.kill('SIGKILL'));
    return started;
  };
  const payloads = () => redis.call('KEYS', '*:payload:*');
  const submitted = (count) => context.expect.poll(payloads, PATIENCE).toHaveLength(count);
  return { ...folder, redis, batch, payloads, submitted };
}

test.concurrent.for(['SIGKILL', 'SIGSTOP'])(
  'a batch fails when Redis is gone for good (%s), and a rerun completes it',
  async (signal, context) => {
    const { expect } = context;
    const { redis, batch, submitted, jobsIn } = await setUp(context);
    const { ended } = batch();
    await submitted(2);
    const worker = await redis.worker();
    worker.child.kill('SIGSTOP');
    redis.signal(signal);
    worker.child.kill('SIGCONT');
    expect(await ended).toMatchObject({
      code: 1,
      err: expect.stringMatching(/does the rest.*has not answered for 30 s/s),
    });
    expect(jobsIn('batch').map(({ status }) => status)).toContain('waiting');
    await (signal === 'SIGKILL' ? redis.start() : redis.signal('SIGCONT'));
    expect((await batch().ended).code).toBe(0);
    await expect.poll(redis.leftovers, PATIENCE).toEqual([]);
  },
);

test.concurrent.for([false, true])(
  'a batch and its worker outlast a restart (from a snapshot: %s)',
  async (saved, context) => {
    const { expect } = context;
    const { redis, batch, submitted, jobsIn } = await setUp(context);
    const { ended } = batch('1..6');
    await submitted(12);
    if (saved) await redis.call('SAVE');
    const worker = await redis.worker();
    await expect.poll(() => worker.heard.err, { ...PATIENCE, interval: 5 }).toContain(': done');
    await redis.kill();
    await redis.start();
    expect(await ended).toMatchObject({ code: 0, err: expect.stringContaining('was lost') });
    expect(jobsIn('batch').map(({ status }) => status)).toEqual(Array(12).fill('done'));
    await expect.poll(redis.leftovers, PATIENCE).toEqual([]);
    worker.child.kill('SIGINT');
    expect((await worker.ended).code).toBe(0);
  },
);

test.concurrent('nothing stays in Redis of a batch that is interrupted or partly fails', async (context) => {
  const { expect } = context;
  const { redis, batch, submitted, path } = await setUp(context);
  const unstarted = batch();
  await submitted(2);
  unstarted.child.kill('SIGINT');
  expect([(await unstarted.ended).code, await redis.leftovers()]).toEqual([130, []]);

  const worker = await redis.worker();
  const begun = batch('1..6');
  await expect.poll(() => worker.heard.err, { ...PATIENCE, interval: 5 }).toContain(': started');
  begun.child.kill('SIGINT');
  expect([(await begun.ended).code, await redis.call('KEYS', '*:payload:*')]).toEqual([130, []]);
  await expect.poll(redis.leftovers, PATIENCE).toEqual([]);

  writeFileSync(path('my photos', 'broken.png'), (await photo()).subarray(0, 500));
  expect(await batch().ended).toMatchObject({ code: 1, err: expect.stringContaining('1 failed, of 3') });
  await expect.poll(redis.leftovers, PATIENCE).toEqual([]);

  await redis.kill();
  worker.child.kill('SIGINT');
  await worker.ended;
});

test.concurrent("a killed batch's photos and results expire, and a rerun collects them", async (context) => {
  const { expect } = context;
  const { redis, batch, payloads, submitted } = await setUp(context);
  const { child, ended } = batch();
  await submitted(2);
  await expect.poll(() => redis.call('KEYS', 'bull:*:*-*'), PATIENCE).toHaveLength(2);
  child.kill('SIGKILL');
  await ended;
  const worker = await redis.worker();
  await expect.poll(async () => (await redis.leftovers()).sort(), PATIENCE).toEqual((await payloads()).sort());
  for (const key of await payloads()) expect(await redis.call('TTL', key)).toSatisfy((ttl) => ttl > 0 && ttl <= 300);
  expect([(await batch().ended).code, worker.heard.err.match(/started/g).length]).toEqual([0, 2]);
  expect(await redis.leftovers()).toEqual([]);
});

test.concurrent('a worker that loses Redis while it starts says so, and does not wait in vain', async (context) => {
  const { redis, start } = await setUp(context);
  const relay = createServer((socket) => {
    relay.close();
    pipeline(socket, connect(Number(new URL(redis.queue[1]).port), '127.0.0.1'), socket, () => {});
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const { child, ended } = start('worker', '--queue', `redis://127.0.0.1:${relay.address().port}`);
  context.onTestFinished(() => child.kill('SIGKILL'));
  context.expect(await ended).toMatchObject({ code: 2, err: context.expect.stringContaining('Cannot reach Redis') });
});
