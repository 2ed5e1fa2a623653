import { expect, test } from 'vitest';
import { setParam, updateNode } from '../../src/graph-runtime/document/edit.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { unfold } from '../../src/graph-runtime/groups/unfold.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { combinesOf, withoutEachTerm } from '../../src/ui/trials/combine-terms.ts';
import { summarize } from '../../src/ui/trials/statistics.ts';
import { cellKey } from '../../src/ui/trials/trial.ts';
import { cellsCsv, summaryCsv } from '../../src/ui/trials/trial-csv.ts';
import { timeLeft } from '../../src/ui/trials/trial-time.ts';
import { cellGraph, filePhoto, matched, samplePhotos, stepsCompare, variantOf } from '../../src/ui/trials/variants.ts';
import { emptyHost, graph, preset } from '../support/graphs.ts';

const variant = (document) => variantOf('Graph', document, registry);
const paramsOf = ({ nodes }, id) => nodes.find((node) => node.id === id).params;
const [pebbles, bricks] = samplePhotos(registry);
const file = { hash: 'a'.repeat(64), name: 'wall.png' };

test('a baseline gets the exemplar, size and steps of the graph, and each cell its photo and seed', async () => {
  const gram = await preset('gram', { size: '40x24', exemplarSize: 56, steps: 7 });
  const ours = variant(setParam(setParam(gram, 'exemplar', 'file', file), 'exemplar', 'window', [0, 0, 0.5, 0.5]));
  const [spectrum, quilting] = [await preset('spectrum'), await preset('quilting')].map(variant);
  expect([spectrum, quilting].map((other) => stepsCompare(ours, other, registry))).toEqual([true, false]);
  const baseline = matched(spectrum, ours, ['size', 'steps'], registry);
  expect(paramsOf(baseline.document, 'optimizer').steps).toBe(7);
  for (const photo of [bricks, filePhoto(file, [0, 0, 0.5, 0.5])]) {
    const cells = [ours, baseline, matched(quilting, ours, ['size'], registry)].map((one) =>
      cellGraph(one, photo, 9, registry),
    );
    const plans = await Promise.all(cells.map((cell) => makePlan(cell, registry, emptyHost)));
    expect(new Set(plans.map(({ steps }) => steps.get('exemplar').key)).size).toBe(1);
    for (const cell of cells) {
      expect(paramsOf(cell, 'exemplar')).toMatchObject({ ...photo.params, maxSize: 56 });
      expect(cell.nodes.find(({ params }) => params.seed === 9).params).toMatchObject({ width: 40, height: 24 });
    }
  }
});

test('a graph without controls is seeded too, and strokes stay only on the photo that they were drawn on', () => {
  const strokes = [{ erase: false, radius: 0.1, points: [0.5, 0.5] }];
  const plain = variant(
    graph({
      photo: ['image'],
      avoid: ['avoid', { strokes }, { image: 'photo' }],
      noise: ['noise', {}, { image: 'avoid' }],
      out: ['output', {}, { image: 'noise' }],
    }),
  );
  const [same, other] = [pebbles, bricks].map((photo) => cellGraph(plain, photo, 5, registry));
  expect([same, other].map((cell) => paramsOf(cell, 'avoid').strokes)).toEqual([strokes, []]);
  expect([plain.result, paramsOf(other, 'noise').seed, paramsOf(other, 'photo').sample]).toEqual(['out', 5, 'bricks']);
});

test('a graph that cannot be tried says why', async () => {
  expect(variant(graph({ number: ['number'] }))).toContain('makes no picture');
  expect(variant(await preset('gram-layers'))).toContain('sheet');
  expect(variant(await preset('feature-visualization'))).toContain('no exemplar');
});

test('each term that counts is left out in turn, also from a Combine inside a group', async () => {
  const gram = await preset('gram', { smoothing: 1 });
  const inputsOfCombine = ({ document }) =>
    Object.keys(unfold(document, registry).document.nodes.find(({ type }) => type === 'combine').inputs);
  for (const document of [gram, makeGroup(gram, new Set(['combine']), registry).graph]) {
    const [combine] = combinesOf(variant(document), registry);
    const variants = withoutEachTerm(variant(document), combine);
    expect(variants.map((one) => [one.name, inputsOfCombine(one)])).toEqual([
      ['Without Gram loss', ['term2']],
      ['Without Total variation', ['term1']],
    ]);
  }
  const rowsWith = (params) =>
    combinesOf(variant(updateNode(gram, 'combine', () => ({ params }))), registry)[0].terms.map(({ row }) => row);
  expect([{ mute1: true }, { solo1: true }, { weight2: 0 }].map(rowsWith)).toEqual([[2], [1], [1]]);
  expect(combinesOf(variant(await preset('quilting')), registry)).toEqual([]);
});

test('means, spreads and wins are over the cases that all variants have', () => {
  const [ours, theirs, failed] = summarize(
    'distance',
    [[1, 2, 6, 100], [2, 2, 5, undefined], Array(4).fill(undefined)],
    1,
  );
  expect(ours).toEqual({ count: 3, mean: 3, spread: Math.sqrt(7), paired: { wins: 1, ties: 1, losses: 1 } });
  expect(theirs).toEqual({ count: 3, mean: 3, spread: Math.sqrt(3) });
  expect(failed).toEqual({ count: 0, mean: NaN, spread: NaN });
  expect(
    summarize(
      'seam',
      [
        [0.5, 1],
        [0.9, 3],
      ],
      1,
    )[0].paired,
  ).toEqual({ wins: 1, ties: 1, losses: 0 });
});

const cases = [1, 2].map((seed) => ({ photo: { key: 'photo', name: '@SUM(1).png' }, seed }));
const trial = { variants: [{ name: '=1+1' }, { name: '-base' }], reference: 1, cases, model: 'wavelet' };
const cell = (distance, more) => ({
  snapshot: { width: 8, height: 8 },
  measures: { distance },
  ms: 1500,
  measuringMs: 500,
  backend: 'CPU',
  networks: [],
  ...more,
});

test('no text of the user becomes a spreadsheet formula, and a failed cell has its line', () => {
  const cells = new Map([
    [cellKey(0, cases[0]), cell(0.25)],
    [cellKey(1, cases[0]), cell(0.5, { resumedAt: 3 })],
    [cellKey(0, cases[1]), { problem: '+bad' }],
  ]);
  expect(cellsCsv(trial, { cells }).split('\r\n').slice(1, -1)).toEqual([
    `"'=1+1","'@SUM(1).png",1,0.25,,,,1.5,wavelet,8,8,CPU,,`,
    `"'-base","'@SUM(1).png",1,0.5,,,,,wavelet,8,8,CPU,,`,
    `"'=1+1","'@SUM(1).png",2,,,,,,wavelet,,,,,"'+bad"`,
  ]);
  expect(summaryCsv(trial, { cells }).split('\r\n')[1]).toBe(`"'=1+1",distance,1,0.25,,"'-base",1,0,0,wavelet`);
});

test('the time left goes by finished cells where there are any, and else by the estimate', () => {
  const cells = new Map([[cellKey(0, cases[0]), cell(0)]]);
  const estimate = { seconds: 9.8, partial: false };
  expect(timeLeft(trial, { cells }, [estimate, estimate])).toEqual({ seconds: 2 + 20, partial: false });
  expect(timeLeft(trial, { cells }, []).partial).toBe(true);
});
