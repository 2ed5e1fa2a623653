import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { graph, run } from '../support/graphs.ts';
import { openSession } from '../support/inspection.ts';

beforeAll(() => startBackend());

const terms = (...ids) => Object.fromEntries(ids.map((id, i) => [`term${i + 1}`, `${id}.loss`]));
const optimizer = (params) => ['optimizer', { steps: 3, ...params }, { start: 'start', loss: 'sum.loss' }];
const nodes = ({ side = 16, sum = {}, solver = {}, ...more } = {}) =>
  graph({
    photo: ['noise', { kind: 'fractal', contrast: 1, width: side, height: side, seed: 5 }],
    start: ['noise', { width: side, height: side }],
    x: ['candidate'],
    net: ['network'],
    theirs: ['features', { layers: ['level1'] }, { image: 'photo', network: 'net.network' }],
    ours: ['features', { layers: ['level1'] }, { image: 'x', network: 'net.network' }],
    gram: ['gram-loss', {}, { exemplar: 'theirs.features', candidate: 'ours.features' }],
    tv: ['total-variation', {}, { image: 'x' }],
    sum: ['combine', { balance: true, ...sum }, terms('gram', 'tv')],
    solver: optimizer(solver),
    ...more,
  });

/** The factors are those of the solver's latest step, by Combine and row. */
async function solved(document, options) {
  let balance;
  const onResult = (id, { timeline }) => void (id === 'solver' && (balance = timeline.balance));
  const { statuses, values } = await run(document, { targets: ['solver'], onResult, ...options });
  const factors = Object.fromEntries(
    (balance ?? []).map(({ node, factors }) => [
      node,
      Object.fromEntries(factors.map(({ row, factor }) => [row, factor])),
    ]),
  );
  return { ...statuses.get('solver'), pixels: values.get('solver'), factors };
}

async function normsAtStart(document, id = 'sum') {
  const { session, calls } = openSession();
  await session.update(document, 'follow');
  return (await calls.termGradients(id, 'start')).terms.map(({ norm }) => norm);
}

test('a balanced run is the run with the chosen weights typed in, and those make the weights shares', async () => {
  const balanced = await solved(nodes({ sum: { weight1: 2, weight2: 0.5 }, solver: { steps: 6 } }));
  const weight2 = 0.5 * balanced.factors.sum[2];
  const typed = nodes({ sum: { balance: false, weight1: 2, weight2 }, solver: { steps: 6 } });
  expect((await solved(typed)).pixels).toEqual(balanced.pixels);
  const [gram, tv] = await normsAtStart(typed);
  expect(tv / gram).toBeCloseTo(0.25, 4);
  expect(balanced.notes).toEqual([`Balanced weights of sum: gram 2, tv ${Number(weight2.toPrecision(3))}.`]);
});

test('muting a term leaves the factors as they are', async () => {
  const [all, muted] = [await solved(nodes()), await solved(nodes({ sum: { mute1: true } }))];
  expect(muted.factors).toEqual(all.factors);
  expect(muted.notes[0]).toContain('gram 1 (muted)');
});

test.each([
  ['is zero', ['distance', {}, { exemplar: 'start', candidate: 'x' }]],
  ['is rounding error', ['distance', {}, { exemplar: 'near', candidate: 'x' }]],
])('a term whose gradient at the start %s keeps its weight, and the others are balanced', async (_, content) => {
  const document = nodes({ content, near: ['blend', { amount: 1e-6 }, { base: 'start', over: 'photo' }] });
  Object.assign(
    document.nodes.find(({ id }) => id === 'sum'),
    graph({ sum: ['combine', { balance: true, weight1: 3 }, terms('content', 'gram', 'tv')] }).nodes[0],
  );
  const { notes, factors, report } = await solved(document);
  expect(factors.sum).toEqual({ 2: 1, 3: (await solved(nodes())).factors.sum[2] });
  expect(notes[0]).toContain('content 3 (no gradient at the start, so as set), gram 1');
  expect(report.curve.at(-1)).toBeLessThan(report.curve[0]);
});

test('an inner Combine is balanced first, and the outer one by the result', async () => {
  const more = {
    content: ['distance', {}, { exemplar: 'photo', candidate: 'x' }],
    outer: ['combine', { balance: true, weight2: 3 }, terms('content', 'sum')],
  };
  const outerOf = (document) => {
    document.nodes.find(({ id }) => id === 'solver').inputs.loss.node = 'outer';
    return document;
  };
  const { factors } = await solved(outerOf(nodes(more)));
  expect(factors.sum).toEqual((await solved(nodes())).factors.sum);
  const typed = [
    ['sum', 'balance', false],
    ['sum', 'weight2', factors.sum[2]],
    ['outer', 'balance', false],
    ['outer', 'weight2', 3 * factors.outer[2]],
  ].reduce((document, setting) => setParam(document, ...setting), outerOf(nodes(more)));
  const [content, inner] = await normsAtStart(typed, 'outer');
  expect(inner / content).toBeCloseTo(3, 3);
});

test('each level is balanced anew, a run resumes from any step as if unbroken, and nothing leaks', async () => {
  const at = (steps) => nodes({ side: 64, solver: { levels: 2, coarseSteps: 2, steps } });
  const before = tf.memory().numTensors;
  const unbroken = await solved(at(5));
  const cache = new Cache();
  const factors = [];
  for (const steps of [1, 2, 3]) factors.push((await solved(at(steps), { cache })).factors.sum[2]);
  const resumed = await solved(at(5), { cache });
  expect(resumed.notes).toEqual(['Continued from step 3.', ...unbroken.notes]);
  expect(resumed.pixels).toEqual(unbroken.pixels);
  expect(factors).toEqual([factors[0], factors[0], unbroken.factors.sum[2]]);
  expect(factors[2]).not.toBeCloseTo(factors[0], 3);
  cache.memory.clear();
  expect(tf.memory().numTensors).toBe(before);
});

test('in blocks the factors are those of the whole picture', async () => {
  const at = (memory) => solved(nodes({ side: 144, solver: { steps: 1, memory } }));
  const [whole, blocks] = [await at('auto'), await at(0.012)];
  expect(blocks.notes.join()).toMatch(/computed in \d+ blocks/);
  expect(blocks.factors.sum[2] / whole.factors.sum[2]).toBeCloseTo(1, 3);
  expect(blocks.report.loss / whole.report.loss).toBeCloseTo(1, 3);
});

test('a run that is stopped while it measures goes on as if unbroken', async () => {
  const document = nodes({ side: 64, solver: { levels: 2, coarseSteps: 1, steps: 2 } });
  const controller = new AbortController();
  const { run: combine, ...rest } = registry.get('combine');
  const stopping = (inputs, params, context) => {
    if (context.step === 1 && params.solo1) controller.abort();
    return combine(inputs, params, context);
  };
  const cache = new Cache();
  const options = {
    cache,
    signal: controller.signal,
    registry: new Map(registry).set('combine', { ...rest, run: stopping }),
  };
  expect((await solved(document, options)).state).toBe('stopped');
  const resumed = await solved(document, { cache });
  expect(resumed.notes).toContain('Continued from step 1.');
  expect(resumed.pixels).toEqual((await solved(document)).pixels);
});

test.each([
  ['a share changes', { balance: true }, ['weight2', 4]],
  ['Balance is turned on', { balance: false }, ['balance', true]],
  ['Balance is turned off', { balance: true }, ['balance', false]],
])('a run carries on after %s, and its document makes the same picture from nothing', async (_, sum, change) => {
  const { session, calls, latest } = openSession();
  const first = nodes({ sum, solver: { steps: 4, method: 'adam' } });
  await session.update(first, 'run');
  const { document } = await session.continueRun('solver', setParam(first, 'sum', ...change));
  await session.update(document, 'run');
  const afresh = await solved(document);
  expect(latest('status', 'solver').notes).toEqual(['Continued from step 4.', ...afresh.notes]);
  expect(await session.withOutput({ node: 'solver', port: 'image' }, ({ pixels }) => pixels.data())).toEqual(
    afresh.pixels,
  );
  const weight = change[1] === false ? undefined : Number(change[1]) * afresh.factors.sum[2];
  expect(latest('preview', 'sum').terms[1].weight).toBe(weight);
  expect((await calls.termGradients('sum', 'latest')).terms[1].weight).toBe(weight);
});

test.each([
  ['nca-trainer', { size: 16, units: 8, pool: 2, batch: 1, fewestUpdates: 2, mostUpdates: 2 }, {}],
  ['sine-fit', { size: 16 }, { model: 'sine.model' }],
])('%s balances its loss, and resumes with the same factors', async (type, params, inputs) => {
  const at = (steps, balance = true) => {
    const document = nodes({ sum: { balance }, sine: ['sine-network'] });
    const [solver] = graph({ solver: [type, { ...params, steps }, { loss: 'sum.loss', ...inputs }] }).nodes;
    return { ...document, nodes: document.nodes.map((node) => (node.id === 'solver' ? solver : node)) };
  };
  const [unbroken, plain] = [await solved(at(2)), await solved(at(2, false))];
  const tv = ({ report }) => report.terms[1].values[0];
  expect(unbroken.factors.sum[2]).not.toBeCloseTo(1, 1);
  expect(tv(unbroken) / tv(plain) / unbroken.factors.sum[2]).toBeCloseTo(1, 4);
  const cache = new Cache();
  await solved(at(1), { cache });
  expect((await solved(at(2), { cache })).report).toEqual(unbroken.report);
});
