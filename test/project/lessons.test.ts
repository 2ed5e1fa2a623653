import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  atStep,
  editsOf,
  isPossible,
  isSatisfied,
  reversed,
  withEdits,
} from '../../src/graph-runtime/document/lesson.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { analyse } from '../../src/graph-runtime/evaluation/analysis.ts';
import { accepts } from '../../src/graph-runtime/node-api/params.ts';
import { paramSpec } from '../../src/graph-runtime/node-api/spec.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';

const lessons = await Promise.all(
  readdirSync('lessons').map(async (file) => {
    const text = readFileSync(`lessons/${file}`, 'utf8');
    return [file, { text, ...(await loadDocument(text)) }];
  }),
);

test.each(lessons)(
  '%s is sound at every step, names only its own nodes and needs no download',
  (_, { text, document, assets }) => {
    expect(saveDocument(document, assets)).toBe(text);
    expect(atStep(document, 0, registry)).toBe(document);
    const specs = new Map(document.nodes.map(({ id, type }) => [id, registry.get(type)]));
    document.lesson.forEach((step, index) => {
      const viewed = [step.view, step.resultView].flatMap((view) => [view?.node, view?.beside]).filter(Boolean);
      expect([...specs.keys()]).toEqual(expect.arrayContaining([...step.nodes, ...viewed]));
      expect(editsOf(step).filter((edit) => !isPossible(document, edit))).toEqual([]);
      for (const { node, param, to, range = [] } of editsOf(step).filter((edit) => 'param' in edit))
        expect([to, ...range].filter((value) => !accepts(paramSpec(specs.get(node), param), value))).toEqual([]);
      const start = atStep(document, index, registry);
      for (const state of [start, withEdits(start, step.solution ?? [], registry)]) {
        expect([...analyse(state, registry).values()].flatMap(({ problems }) => problems)).toEqual([]);
        expect(state.nodes.filter(({ type, params }) => type === 'network' && params.model !== 'wavelet')).toEqual([]);
      }
    });
  },
);

test.each(lessons)('in %s each solution satisfies its check and each start does not', (_, { document }) => {
  let current = document;
  for (const [index, { setup = [], solution = [], question, explanation }] of document.lesson.entries()) {
    const met = (state, edits) => edits.map((edit) => isSatisfied(state, edit, registry));
    // A step changes nothing behind the learner's back but its setup.
    current = withEdits(current, setup, registry);
    expect(atStep(current, index, registry)).toBe(current);
    expect(met(current, solution)).not.toContain(true);
    expect(met(current, solution.map(reversed))).not.toContain(false);
    current = withEdits(current, solution, registry);
    expect(met(current, solution)).not.toContain(false);
    expect(Boolean(explanation)).toBe(Boolean(question) || solution.length > 0);
  }
  expect(document.lesson.some(({ solution }) => solution)).toBe(true);
});

test('every node says what it does, and what each of its settings does', () => {
  const silent = [...registry.values()].filter(
    ({ summary, params, rows }) =>
      summary.length < 15 || Object.values({ ...params, ...rows?.params }).some(({ help }) => !help),
  );
  expect(silent.map(({ id }) => id)).toEqual([]);
});
