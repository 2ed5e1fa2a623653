import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { catalogOf } from '../../src/graph-runtime/groups/catalog.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { scanNames } from '../../src/graph-runtime/node-api/named-inputs.ts';
import { inputsOf } from '../../src/graph-runtime/node-api/spec.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { compileFormula, inputNames } from '../../src/ops/formula/compile.ts';
import { parseFormula } from '../../src/ops/formula/parse.ts';
import { RESERVED_NAMES } from '../../src/ops/formula/shapes.ts';
import { FormulaError } from '../../src/ops/formula/syntax.ts';
import { graph, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const spec = registry.get('formula');
const labelsOf = (formula, inputs = {}) =>
  Object.values(inputsOf(spec, { params: { formula }, inputs })).map(({ label }) => label);
const weighted = (formula = 'weight * mean(constructor^0) + valueOf') =>
  graph({
    noise: ['noise', { width: 4, height: 4 }],
    two: ['number', { value: 2 }],
    five: ['number', { value: 5 }],
    loss: ['formula', { formula }, { constructor: 'noise', weight: 'two.number', valueOf: 'five.number' }],
  });

test('a name that is used and not defined is a port, even in a formula that is half written', () => {
  expect(
    labelsOf('# not this\nx = x - mean(y, positions)\nd = layer(x, "level1") * mask2 * 1e3 * pi\nterm: mean(d) + (w'),
  ).toEqual(['mask2', 'w', 'x', 'y']);
  expect(Object.keys(inputsOf(spec, { inputs: {} }))).toEqual(['a', 'b']);
});

test('a wired name stays a port when the text drops it, and the error on its new name suggests it', async () => {
  expect(labelsOf('mean(ours)', { theirs: {} })).toEqual(['theirs (unused)', 'ours']);
  expect((await run(weighted('weight'))).values.get('loss')).toEqual([2]);
  expect((await run(weighted('2 * weigth'))).message('loss')).toBe(
    'Connect the input "weigth". Did you mean "weight"?',
  );
});

test('the ports of any formula are the inputs that its compiler finds', () => {
  const value = fc.constantFrom(
    'a',
    'b',
    'x1',
    '2',
    '1e3',
    'pi',
    'mean(b, width)',
    '(a\n- x1)',
    'abs (x1)',
    '-a',
    '(b)',
  );
  const joint = fc.constantFrom(
    ' + ',
    '*',
    ' -\n',
    '\n - ',
    '\n-',
    '\n+',
    '\n',
    '\na = ',
    '\nb =\n',
    '; x1 = ',
    ', b: ',
    ' # x1 = b\n',
  );
  const texts = fc.sample(
    fc.tuple(fc.constantFrom('', 'a = '), fc.array(fc.tuple(value, joint), { maxLength: 5 }), value),
    { seed: 1, numRuns: 1000 },
  );
  let compared = 0;
  for (const text of texts.map((parts) => parts.flat(2).join(''))) {
    let names;
    try {
      names = inputNames(compileFormula(parseFormula(text), () => ''));
    } catch (error) {
      if (error instanceof FormulaError) continue;
      throw error;
    }
    expect(
      scanNames(text, RESERVED_NAMES).free.map(({ name }) => name),
      text,
    ).toEqual(names);
    compared++;
  }
  expect(compared).toBeGreaterThan(700);
});

test('named inputs are saved, and become the ports of a group', async () => {
  const { graph: grouped, id } = makeGroup(weighted(), new Set(['loss']), registry);
  const { document } = await loadDocument(saveDocument(grouped));
  expect(Object.keys(catalogOf(document, registry).get('group:group').inputs)).toEqual([
    'constructor',
    'valueOf',
    'weight',
  ]);
  expect((await run(document, { targets: [`${id}/loss`] })).values.get(`${id}/loss`)).toEqual([2, 5]);
});

test('a sweep goes through formulas that use different inputs, coarse to fine', async () => {
  const document = graph({
    noise: ['noise', { width: 32, height: 32 }],
    bands: ['pyramid', { levels: 2 }, { image: 'noise' }],
    x: ['candidate'],
    loss: ['formula', { formula: 'mean(ours)' }, { ours: 'x', toString: 'bands.features' }],
    solver: ['optimizer', { steps: 2, levels: 2, coarseSteps: 2 }, { start: 'noise', loss: 'loss.loss' }],
    sweep: [
      'sweep',
      { across: 'loss.formula', acrossValues: 'mean(ours^2); d = ours - mean(toString), mean(d^2)' },
      { image: 'solver' },
    ],
  });
  const { statuses, message } = await run(document, { targets: ['sweep'] });
  expect([statuses.get('sweep').state, message('sweep')]).toEqual(['computed', undefined]);
  expect([...statuses.values()].filter(({ report }) => report)).toHaveLength(2);
  expect(
    (await run(setParam(document, 'sweep', 'acrossValues', 'mean(ours); mean(mask)'), { targets: ['sweep'] })).inState(
      'failed',
    ),
  ).toHaveLength(1);
});
