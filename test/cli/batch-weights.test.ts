import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { modelsOf } from '../../src/cli/batch/weight-hashes.ts';
import { withPhotos } from '../support/batches.ts';
import { settings } from '../support/cli.ts';
import { PATIENCE } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';
import { ownRedis } from '../support/redis.ts';
import { randomWeights, safetensors } from '../support/weights.ts';

const BATCH = [
  'batch',
  'gram-vgg',
  ...settings({ size: 16, exemplarSize: 16, steps: 1, layers: 'relu1_1' }),
  '--no-cache',
];

async function withWeights() {
  const folder = await withPhotos();
  for (const [name, factor] of Object.entries({ a: 1, copy: 1, b: -1 })) {
    const tensors = randomWeights('vgg19', 'relu1_1').map((tensor) => ({
      ...tensor,
      values: tensor.values.map((value) => factor * value),
    }));
    mkdirSync(folder.path(name));
    writeFileSync(folder.path(name, 'vgg19.safetensors'), safetensors(tensors));
  }
  return folder;
}

test('only the weights that lead to an output count', async () => {
  const unused = graph({
    network: ['network', { model: 'vgg19' }],
    noise: ['noise'],
    result: ['output', {}, { image: 'noise' }],
  });
  const documents = [await preset('gram'), await preset('gram-vgg'), unused];
  expect(await Promise.all(documents.map(modelsOf))).toEqual([[], ['vgg19'], []]);
});

test("a job's folder depends on the content of the weights", async () => {
  const { texloom, jobsIn } = await withWeights();
  const jobs = [];
  for (const weights of ['a', 'copy', 'b', 'my photos']) {
    await texloom(...BATCH, '--weights', weights);
    jobs.push(...jobsIn('batch'));
  }
  expect(jobs.map(({ status }) => status)).toEqual(['done', 'skipped', 'done', 'failed']);
  expect(jobs[2].outputs).not.toEqual(jobs[0].outputs);
  expect(jobs[3].error).toContain('needs its weights');
});

test("through a queue it depends on the workers' weights, and a worker with others refuses the job", async (context) => {
  const redis = await ownRedis(context);
  const { texloom, start, path, jobsIn } = await withWeights();
  await texloom(...BATCH, '--weights', path('a'));
  const first = await redis.worker('--weights', path('a'));
  expect((await texloom(...BATCH, ...redis.queue)).err).toContain('0 done, 1 already there');

  // The first worker tells its weights and leaves, and the second gets the job.
  first.child.kill('SIGSTOP');
  const mixed = start(...BATCH, '--set', 'seed=5', ...redis.queue);
  context.onTestFinished(() => mixed.child.kill('SIGKILL'));
  await expect.poll(() => redis.call('KEYS', 'bull:*:*-*-*'), PATIENCE).toHaveLength(1);
  mixed.child.kill('SIGSTOP');
  first.child.kill('SIGCONT');
  await expect.poll(() => redis.call('KEYS', 'bull:*:*-*-*'), PATIENCE).toEqual([]);
  first.child.kill('SIGINT');
  await first.ended;
  await redis.worker('--weights', path('b'));
  mixed.child.kill('SIGCONT');
  expect(await mixed.ended).toMatchObject({ code: 1, err: expect.stringContaining('other vgg19 weights') });

  expect((await texloom(...BATCH, ...redis.queue)).code).toBe(0);
  expect(jobsIn('batch')).toMatchObject([{ status: 'done' }]);
});
