import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { settings, workFolder } from '../support/cli.ts';
import { PATIENCE } from '../support/editor.ts';

const SMALL = settings({ size: 32, steps: 6, exemplarSize: 32 });

test('Ctrl-C leaves no output, and the same command goes on from there', async () => {
  const { start, texloom, path } = workFolder();
  const words = ['run', 'gram', ...SMALL, '--set', 'optimizer.method=adam', '--cache', 'kept', '--out', 'out'];
  const { child, heard, ended } = start(...words, '--set', 'steps=100000');
  await expect.poll(() => heard.err, PATIENCE).toMatch(/optimizer: \d+/);
  child.kill('SIGINT');
  expect((await ended).code).toBe(130);
  expect(readdirSync(path('out'))).toEqual([]);
  const reached = Number([...heard.err.matchAll(/optimizer: (\d+)/g)].at(-1)[1]);
  expect((await texloom(...words, '--set', `steps=${reached + 400}`)).err).toContain('Continued from step');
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
  // The list of a run's checkpoints is written after the first one is complete.
  const checkpointed = () =>
    existsSync(path('kept')) && readdirSync(path('kept')).some((name) => name.endsWith('-steps.texloom-cache'));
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
