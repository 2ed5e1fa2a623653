import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, fakeStore, graph } from '../support/graphs.ts';

beforeAll(() => startBackend());

/** A preview is the exact values of a picture. `steps` lists the steps that the solver has been through. */
function open() {
  const events = [];
  const steps = [];
  const watched = new Map(registry);
  for (const [type, definition] of registry) {
    if (definition.role !== 'solver') continue;
    const run = (inputs, params, context, task) => {
      const tick = (progress) => (steps.at(-1) === progress.done || steps.push(progress.done), task.tick(progress));
      const bound = (name) => task[name]?.bind(task);
      return definition.run(inputs, params, context, {
        estimate: bound('estimate'),
        resume: bound('resume'),
        report: bound('report'),
        tick,
      });
    };
    watched.set(type, { ...definition, run });
  }
  const render = async (type, value) => (type === 'image' ? value.pixels.dataSync().join() : type);
  const cache = new Cache({ store: fakeStore() });
  const session = new Session(watched, { host: emptyHost, cache, backend: 'test' }, render, (event) =>
    events.push(event),
  );
  const latest = (type) => events.findLast((event) => event.type === type && event.id === 'solver')?.[type];
  return { session, events, steps, latest };
}

const exemplar = (side) => ['pattern', { pattern: 'pebbles', width: side, height: side }];
const withLoss = (solver, more) =>
  graph({
    exemplar: exemplar(12),
    x: ['candidate'],
    loss: ['gram-loss', { statistic: 'covariance' }, { exemplar: 'exemplar', candidate: 'x' }],
    solver,
    ...more,
  });
const optimizer = (steps, method = 'adam') =>
  withLoss(['optimizer', { steps, method }, { start: 'start', loss: 'loss.loss' }], {
    start: ['noise', { width: 12, height: 12 }],
  });

test.each([
  ['the Optimizer', optimizer(4, 'lbfgs')],
  [
    'the NCA trainer',
    withLoss([
      'nca-trainer',
      { steps: 4, size: 12, pool: 4, units: 16, channels: 6, fewestUpdates: 2, mostUpdates: 4 },
      { loss: 'loss.loss' },
    ]),
  ],
  [
    'Portilla–Simoncelli',
    graph({
      exemplar: exemplar(32),
      solver: [
        'portilla-simoncelli',
        { width: 32, height: 32, rounds: 4, scales: 1, orientations: 2 },
        { exemplar: 'exemplar' },
      ],
    }),
  ],
])('going back in a finished run of %s shows what single steps showed, and leaves the result', async (_, document) => {
  const { session, latest } = open();
  const seen = [];
  for (let step = 1; step <= 4; step++) {
    await session.update(document, { step: 'solver' });
    seen[step] = latest('preview');
  }
  expect([new Set(seen.slice(1)).size, latest('status').state]).toEqual([4, 'computed']);
  const tensors = tf.memory().numTensors;
  for (const step of [3, 1, 2]) expect((await session.viewAtStep('solver', step)) === seen[step]).toBe(true);
  expect(tf.memory().numTensors).toBe(tensors);
  expect((await session.view('solver', { large: true })) === seen[4]).toBe(true);
});

test('stepping back through a whole run repeats few steps, and each picture is that of a run of its length', async () => {
  const { session, steps } = open();
  await session.update(optimizer(32), 'run');
  steps.length = 0;
  const back = [];
  for (let step = 31; step >= 0; step--) back[step] = await session.viewAtStep('solver', step);
  expect(steps.length).toBeLessThan(32 * 5);
  const fresh = open();
  await fresh.session.update(optimizer(13), 'run');
  expect(back[13]).toBe(fresh.latest('preview'));
});

test('a replay gives way to the next one, and to an edit', async () => {
  const { session } = open();
  await session.update(optimizer(8), 'run');
  const [first, second] = await Promise.all([session.viewAtStep('solver', 7), session.viewAtStep('solver', 2)]);
  expect([first, typeof second]).toEqual([undefined, 'string']);
  const replay = session.viewAtStep('solver', 5);
  await session.update(setParam(optimizer(8), 'start', 'seed', 2), 'follow');
  expect(await replay).toBeUndefined();
});

test('slow play shows every step, and ends as a plain run does', async () => {
  const slow = open();
  await slow.session.update(optimizer(6), { step: 'solver', perSecond: 200 });
  const shown = slow.events.filter(({ type, id }) => type === 'progress' && id === 'solver');
  expect([...new Set(shown.map(({ progress }) => progress.done))]).toEqual([0, 1, 2, 3, 4, 5, 6]);
  const plain = open();
  await plain.session.update(optimizer(6), 'run');
  expect(slow.latest('preview')).toBe(plain.latest('preview'));
});

test('Stop ends the wait between two slow steps', async () => {
  const { session, latest } = open();
  void session.update(optimizer(6), { step: 'solver', perSecond: 0.001 });
  await expect.poll(() => latest('progress')?.done, { timeout: 60_000 }).toBe(1);
  await session.stop();
  expect([latest('status').state, latest('progress').done]).toEqual(['stopped', 1]);
});
