// A node's version is all that tells a cached result from what the node would give today. So each node's results are on
// record under its version, and cannot change without it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { registry as builtIn } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { agree, digestOf, shortHash } from '../support/digest.ts';
import { graph, run } from '../support/graphs.ts';
import { CASES, host, PICTURE_HASHES, registry, SOURCES } from '../support/node-cases.ts';

/** A line for each case, as `id@version case recipe: digest`. */
const FIXTURE = 'test/fixtures/node-results.txt';
const RECORDING = process.env.npm_lifecycle_event === 'record:results';

const lines = existsSync(FIXTURE) ? readFileSync(FIXTURE, 'utf8').split(/\r?\n/).filter(Boolean) : [];
const records = new Map(lines.map((line) => line.split(': ')));

/** The parameters for each other value of each choice and toggle, with what it takes for that one to count. */
function variations({ params }) {
  return Object.entries(params).flatMap(([name, { kind, options, default: usual, when = {} }]) => {
    const values = { choice: Object.keys(options ?? {}), toggle: [true, false], axes: [true, false] }[kind] ?? [];
    const needs = Object.entries(when)
      .filter(([other, allowed]) => !allowed.includes(params[other].default) && allowed.length > 0)
      .map(([other, [first]]) => [other, first]);
    return values
      .filter((value) => value !== usual)
      .map((value) => [`${name}=${value}`, [{ ...Object.fromEntries(needs), [name]: value }]]);
  });
}

/** The node and all that feeds it. */
function feeding(nodes, id) {
  const inputs = Object.values(nodes[id][2] ?? {});
  return Object.assign({ [id]: nodes[id] }, ...inputs.map((source) => feeding(nodes, source.split('.')[0])));
}

/** Each case's graph, which ends in the node `result`. */
function graphsOf(spec) {
  const [params = {}, inputs = {}, further = {}] = CASES[spec.id];
  const nodeWith = (moreParams = {}, moreInputs = {}) => [
    spec.id,
    { ...params, ...moreParams },
    { ...inputs, ...moreInputs },
  ];
  const descent = (loss) => ['optimizer', { steps: 3 }, { start: 'other', loss }];
  // A candidate has a value only inside a solver.
  if (spec.role === 'candidate') return [['defaults', { result: descent('objective.loss') }]];
  const graphs = [['defaults', []], ...variations(spec), ...Object.entries(further)].map(([name, changes]) => [
    name,
    { result: nodeWith(...changes) },
  ]);
  // A loss's gradient decides a solver's result, and need not follow from its value.
  const varied = ['candidate', 'features', 'image', 'a'].find((port) => port in inputs);
  if (spec.outputs.loss && varied)
    graphs.push(['gradient', { loss: nodeWith({}, { [varied]: 'x' }), result: descent('loss.loss') }]);
  return graphs;
}

/** The recipe covers the pictures, settings and versions of the case's nodes, so a record lapses when one is raised. */
function casesOf(spec) {
  return graphsOf(spec).map(([name, own]) => {
    const nodes = feeding({ ...SOURCES, ...own }, 'result');
    const recipe = Object.values(nodes).map((node) => [
      registry.get(node[0]).version,
      PICTURE_HASHES[node[0]],
      ...node,
    ]);
    return { key: `${spec.id}@${spec.version} ${name} ${shortHash(JSON.stringify(recipe))}`, nodes };
  });
}

async function resultOf({ key, nodes }) {
  let digest;
  const onResult = (id, outputs) => {
    if (id !== 'result') return;
    const ports = Object.keys(registry.get(nodes.result[0]).outputs).sort();
    digest = ports.map((port) => `${port} ${digestOf(outputs[port])}`).join(' ');
  };
  const { statuses } = await run(graph(nodes), { targets: ['result'], host, registry, onResult });
  expect(
    [...statuses.values()].flatMap(({ failure }) => failure?.message ?? []),
    key,
  ).toEqual([]);
  expect(digest, key).toBeDefined();
  return digest;
}

const currentKeys = () =>
  [...builtIn.values()].flatMap((spec) => (CASES[spec.id] ? casesOf(spec) : [])).map(({ key }) => key);

beforeAll(() => startBackend());

afterAll(() => {
  if (!RECORDING) return;
  const kept = currentKeys().filter((key) => records.has(key));
  writeFileSync(
    FIXTURE,
    kept
      .map((key) => `${key}: ${records.get(key)}\n`)
      .sort()
      .join(''),
  );
});

test.each([...builtIn.keys()])('%s gives the results that are on record for its version', async (id) => {
  expect(CASES[id], `Give "${id}" a case in test/support/node-cases.ts.`).toBeDefined();
  const spec = builtIn.get(id);
  const changed = [];
  const missing = [];
  for (const one of casesOf(spec)) {
    const digest = await resultOf(one);
    const recorded = records.get(one.key);
    if (recorded === undefined && RECORDING) records.set(one.key, digest);
    else if (recorded === undefined) missing.push(one.key);
    else if (!agree(digest, recorded)) changed.push({ key: one.key, recorded, digest });
  }
  const advice =
    `"${id}" gives another result than version ${spec.version} did, and caches still hold the old one. If that is ` +
    'meant, raise `version` in its declaration, or in that of the node that feeds it here and has changed. Then run ' +
    '`npm run record:results`.';
  expect(changed, advice).toEqual([]);
  expect(missing, 'These cases are not on record. Run `npm run record:results`.').toEqual([]);
});

test.skipIf(RECORDING)('no record is left of a version or a case that has gone', () => {
  const current = new Set(currentKeys());
  const obsolete = [...records.keys()].filter((key) => !current.has(key));
  expect(obsolete, 'Run `npm run record:results`.').toEqual([]);
});

test('a digest shows a changed, moved or rescaled number, and ignores rounding, text and the names of fields', () => {
  const pixels = Float32Array.from({ length: 2304 }, (_, i) => (i % 251) / 255);
  const isSame = (value) => agree(digestOf({ pixels, loss: 1e-6 }), digestOf({ loss: 1e-6, ...value }));
  expect([
    isSame({ pixels: pixels.map((x) => x * (1 + 2e-7)) }),
    isSame({ renamed: pixels, channels: [{ name: 'red' }], encoding: 'srgb' }),
  ]).toEqual([true, true]);
  expect([
    isSame({ pixels: pixels.with(1000, pixels[1000] + 1 / 255) }),
    isSame({ pixels: pixels.toReversed() }),
    isSame({ pixels: pixels.map((x) => x * 1.001) }),
    isSame({ pixels, loss: 1.001e-6 }),
  ]).toEqual([false, false, false, false]);
});
