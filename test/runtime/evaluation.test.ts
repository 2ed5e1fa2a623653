import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { defineNode } from '../../src/graph-runtime/node-api/define.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { image } from '../../src/nodes/wire-types/image/index.ts';
import { loss } from '../../src/nodes/wire-types/loss.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { emptyHost, fakeStore, graph, preset, run } from '../support/graphs.ts';
import { randomWeights, weightsHost } from '../support/weights.ts';

beforeAll(() => startBackend());

const small = { size: 24, steps: 12, exemplarSize: 32 };
const noise = (seed = 1) => ['noise', { width: 12, height: 9, seed }];
const solved = (nodes, params = {}) =>
  graph({
    start: noise(),
    x: ['candidate'],
    ...nodes,
    solver: ['optimizer', { steps: 5, ...params }, { start: 'start', loss: 'loss.loss' }],
  });

describe('incremental evaluation', () => {
  test('an edit recomputes only what follows it, and undoing it is a hit', async () => {
    const cache = new Cache();
    const before = await preset('gram', small);
    await run(before, { cache });
    const edited = await run(setParam(before, 'combine', 'weight2', 0.5), { cache });
    expect(edited.inState('computed')).toEqual(['optimizer', 'result']);
    expect(edited.inState('cached')).toEqual(['exemplar', 'exemplar-features', 'network', 'start']);
    expect((await run(before, { cache })).inState('computed')).toEqual([]);
  });

  test('a hit neither computes nor loads what lies upstream', async () => {
    const store = fakeStore();
    const document = await preset('gram', small);
    await run(document, { cache: new Cache({ store }) });
    store.reads.length = 0;
    const { statuses, plan } = await run(document, { cache: new Cache({ store }), targets: ['result'] });
    expect([...statuses.keys()]).toEqual(['result']);
    expect(store.reads).toEqual([plan.steps.get('result').key]);
  });

  test('ids, titles, positions and spelt-out defaults are not part of a key', async () => {
    const cache = new Cache();
    await run(graph({ a: noise() }), { cache });
    const renamed = updateNode(graph({ b: noise() }), 'b', ({ params }) => ({
      title: 'B',
      position: [9, 9],
      params: { contrast: 0.5, ...params },
    }));
    expect((await run(renamed, { cache })).inState('cached')).toEqual(['b']);
  });

  test('equal branches are computed once', async () => {
    const { inState, values } = await run(
      graph({ a: noise(), b: noise(), c: ['resize', {}, { image: 'a' }], d: ['resize', {}, { image: 'b' }] }),
    );
    expect([inState('computed'), inState('cached')]).toEqual([
      ['a', 'c'],
      ['b', 'd'],
    ]);
    expect(values.get('d')).toEqual(values.get('c'));
  });

  test('other weights are another key', async () => {
    const [cache, tensors] = [new Cache(), randomWeights('vgg16', 'relu1_1')];
    const document = graph({
      a: noise(),
      net: ['network', { model: 'vgg16' }],
      f: ['features', { layers: ['relu1_1'] }, { image: 'a', network: 'net.network' }],
    });
    const computed = async (hash) =>
      (await run(document, { cache, host: weightsHost('vgg16', tensors, hash) })).inState('computed');
    expect([await computed('one'), await computed('one'), await computed('two')]).toEqual([
      ['a', 'f', 'net'],
      [],
      ['f', 'net'],
    ]);
  });

  test('a chain of 5,000 nodes does not overflow the stack', async () => {
    const links = Array.from({ length: 5000 }, (_, i) => [
      `n${i + 1}`,
      ['crop', { width: 2, height: 2 }, { image: `n${i}` }],
    ]);
    const document = graph({ ...Object.fromEntries(links.reverse()), n0: noise() });
    expect((await run(document, { targets: ['n5000'] })).inState('computed')).toHaveLength(5001);
  });
});

describe('an error stays on its node while other branches run', () => {
  test.each([
    ['a cycle', { bad: ['crop', {}, { image: 'other' }], other: ['crop', {}, { image: 'bad' }] }, 'cycle'],
    [
      'a type mismatch',
      { net: ['network'], bad: ['crop', {}, { image: 'net.network' }] },
      'takes image, but Network gives network',
    ],
    ['a missing input', { bad: ['crop'] }, 'Connect "Image".'],
    ['a wire to nowhere', { bad: ['crop', {}, { image: 'gone' }] }, '"gone", which is not in the graph'],
    ['an unknown type', { bad: ['noize'] }, 'Did you mean "noise"?'],
    ['a wrong value', { bad: ['noise', { width: -3 }] }, '"width" must be a whole number from 1 to 4096, not -3.'],
    ['an unknown parameter', { bad: ['noise', { constructor: 1 }] }, 'no parameter "constructor"'],
    ['a node that throws', { bad: ['crop', { left: 50 }, { image: 'good' }] }, 'outside the 12×9 image'],
  ])('%s', async (_, nodes, expected) => {
    const { message, statuses } = await run(
      graph({
        good: noise(),
        ...nodes,
        after: ['output', {}, { image: 'bad' }],
        fine: ['output', {}, { image: 'good' }],
      }),
    );
    expect(message('bad')).toContain(expected);
    expect(['after', 'fine'].map((id) => statuses.get(id).state)).toEqual(['blocked', 'computed']);
  });

  test.each([
    ['in a solver', 'x'],
    ['on known images', 'start'],
  ])('a loss that is not finite %s', async (_, source) => {
    const scaled = (from) => ['combine', { weight1: 1e30 }, { term1: `${from}.loss` }];
    const { inState, message } = await run(
      solved({
        tv: ['total-variation', {}, { image: source }],
        big: scaled('tv'),
        overflow: scaled('big'),
        other: ['total-variation', { form: 'l1' }, { image: 'x' }],
        loss: ['combine', {}, { term1: 'overflow.loss', term2: 'other.loss' }],
      }),
    );
    expect(inState('failed')).toEqual(['overflow']);
    expect(message('overflow')).toContain('not a finite number');
    expect(inState('blocked')).toContain('solver');
  });

  test('a deferred node that throws inside the solver', async () => {
    const { inState, message } = await run(
      setParam(await preset('gram', small), 'candidate-features', 'layers', ['level1']),
    );
    expect([inState('failed'), inState('blocked')]).toEqual([['gram'], ['optimizer', 'result']]);
    expect(message('gram')).toContain('Choose the same layers on both');
  });

  test('missing weights show on the Network node, with three ways out', async () => {
    const document = await preset('gram-vgg', small);
    const { inState, statuses } = await run(document, { host: emptyHost });
    expect(inState('failed')).toEqual(['network']);
    expect(statuses.get('network').failure.quickFixes.map(({ label }) => label)).toEqual([
      'Download 14 MB',
      'Choose a file',
      'Use the built-in network',
    ]);
    const switched = await run(setParam(document, 'network', 'model', 'wavelet'));
    expect(switched.inState('computed')).toContain('result');
    expect(switched.statuses.get('exemplar-features').notes[0]).toContain('Using level1, level2, level3, level4');
  });

  test('a flat start is reported as a zero gradient', async () => {
    let document = await preset('gram', small);
    document = setParam(setParam(document, 'start', 'kind', 'uniform'), 'start', 'contrast', 0);
    expect((await run(document)).message('optimizer')).toContain('The gradient is zero');
  });

  test('errors are not cached', async () => {
    const store = fakeStore();
    const { plan } = await run(graph({ a: noise(), bad: ['crop', { left: 50 }, { image: 'a' }] }), {
      cache: new Cache({ store }),
    });
    expect([...store.entries.keys()]).toEqual([plan.steps.get('a').key]);
  });
});

describe('solvers', () => {
  test('run each deferred node once a step, and work on known inputs once in all', async () => {
    const calls = { runs: 0, known: 0, deferred: 0 };
    const counted = (name, value) => () => (calls[name]++, tf.mean(value.pixels));
    const probe = defineNode({
      id: 'probe',
      version: 1,
      title: 'Probe',
      summary: '',
      inputs: { a: image(), b: image() },
      params: {},
      outputs: { loss: loss() },
      differentiable: true,
      run({ a, b }, _, context) {
        calls.runs++;
        expect([context.varies('a'), context.varies('b')]).toEqual([true, false]);
        return {
          loss: {
            terms: [
              {
                name: '',
                value: tf.mul(counted('deferred', a)(), context.once(counted('known', b))),
              },
            ],
          },
        };
      },
    });
    const document = solved(
      { p: ['probe', {}, { a: 'x', b: 'start' }], loss: ['combine', {}, { term1: 'p.loss', term2: 'p.loss' }] },
      { method: 'adam' },
    );
    await run(document, { registry: new Map([...registry, ['probe', probe]]) });
    expect(calls).toEqual({ runs: 5, known: 1, deferred: 5 });
  });

  test('wait until they are allowed to run', async () => {
    expect(
      (await run(await preset('gram', small), { solve: ({ node }) => node.type !== 'optimizer' })).inState('waiting'),
    ).toEqual(['optimizer', 'result']);
  });

  test('need a loss that depends on Candidate', async () => {
    expect((await run(solved({ loss: ['total-variation', {}, { image: 'start' }] }))).message('solver')).toContain(
      'does not depend on a Candidate',
    );
  });

  test.each(['lbfgs', 'adam', 'gradient-descent'])(
    'with %s, given more steps, end where an unbroken run would',
    async (method) => {
      const store = fakeStore();
      const withSteps = async (steps) =>
        setParam(await preset('gram', { ...small, steps }), 'optimizer', 'method', method);
      await run(await withSteps(7), { cache: new Cache({ store }) });
      const continued = await run(await withSteps(15), { cache: new Cache({ store }) });
      const unbroken = await run(await withSteps(15));
      const [{ notes, report }, expected] = [continued, unbroken].map(({ statuses }) => statuses.get('optimizer'));
      expect(notes).toEqual(['Continued from step 7.']);
      expect(report).toEqual(expected.report);
      expect(report.loss).toBeLessThan(report.curve[0]);
      expect(continued.values.get('result')).toEqual(unbroken.values.get('result'));
      const fewer = await run(await withSteps(4), { cache: new Cache({ store }) });
      expect(fewer.statuses.get('optimizer').report.evaluations).toBe(4);
    },
  );

  test('when stopped, store no result, leak nothing, and go on from there later', async () => {
    const [store, stopper] = [fakeStore(), new AbortController()];
    const cache = new Cache({ store });
    const tensors = tf.memory().numTensors;
    let reached = 0;
    const observer = { progress: (_, { done }) => ((reached = done), stopper.abort()) };
    const stopped = await run(await preset('gram', { ...small, steps: 100_000 }), {
      cache,
      signal: stopper.signal,
      observer,
    });
    cache.memory.clear();
    expect(stopped.inState('stopped')).toEqual(['optimizer', 'result']);
    expect(store.entries.has(stopped.plan.steps.get('optimizer').key)).toBe(false);
    expect(tf.memory().numTensors).toBe(tensors);
    const longer = await preset('gram', { ...small, steps: reached + 5 });
    const resumed = await run(longer, { cache });
    expect(resumed.statuses.get('optimizer').notes[0]).toMatch(/^Continued from step/);
    expect(resumed.values.get('result')).toEqual((await run(longer)).values.get('result'));
  });
});
