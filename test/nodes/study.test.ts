import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { PYTHON } from '../../bench/support.js';
import { fileHost } from '../../src/cli/file-host.ts';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { valueTexts } from '../../src/graph-runtime/groups/sweeps.ts';
import { retain } from '../../src/graph-runtime/values/tensor-tree.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { exportFile, renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { csvLine } from '../../src/ops/csv.ts';
import { contactSheet } from '../../src/ops/image/contact-sheet.ts';
import { wrap } from '../../src/ops/image/lettering.ts';
import { startThreads } from '../support/backend.ts';
import { workFolder } from '../support/cli.ts';
import { graph, run } from '../support/graphs.ts';
import { shared, sharedTest } from '../support/shared.ts';

beforeAll(() => startThreads(2));

/** Lends a node's outputs after a run. */
async function outputsOf(document, id, options = {}) {
  let kept;
  const onResult = (other, outputs) => void (other === id && (kept = retain(outputs)));
  const { message } = await run(document, { ...options, targets: [id], onResult });
  expect(message(id)).toBeUndefined();
  return kept;
}

async function measuresOf(nodes, options) {
  const { names, rows } = await renderPreview(
    'features',
    (await outputsOf(graph(nodes), 'measure', options)).measures,
    {},
  );
  return Object.fromEntries(names.map((name, i) => [name, rows[0].values[i]]));
}

describe('Measure', () => {
  const exemplar = ['noise', { kind: 'fractal', width: 64, height: 64 }];
  const measure = ['measure', {}, { exemplar: 'exemplar', image: 'result' }];

  test('tells a copy, a crop and noise apart', async () => {
    expect(await measuresOf({ exemplar, result: exemplar, measure })).toMatchObject({
      distance: 0,
      structure: 0,
      copied: 1,
    });
    const crop = await measuresOf({
      exemplar,
      result: ['crop', { width: 57, height: 51 }, { image: 'exemplar' }],
      measure,
    });
    const noise = await measuresOf({
      exemplar,
      result: ['noise', { kind: 'shuffled', width: 64, height: 64 }, { image: 'exemplar' }],
      measure,
    });
    expect([crop.copied, noise.copied]).toEqual([1, 0]);
    expect([crop.seam > 1, noise.seam < 1.3, noise.structure > 0.9, noise.distance > 2 * crop.distance]).toEqual([
      true,
      true,
      true,
      true,
    ]);
  });

  test('finds variety across seeds, and none among shifts of one picture', async () => {
    const over = async (across, source) =>
      (
        await measuresOf({
          exemplar,
          source,
          result: ['sweep', { across, acrossValues: '1, 5, 9' }, { image: 'source' }],
          measure,
        })
      ).variety;
    expect(await over('source.seed', ['noise', { width: 32, height: 32 }])).toBeGreaterThan(0.8);
    expect(await over('source.seed', ['jitter', {}, { image: 'exemplar' }])).toBeLessThan(1e-3);
  });

  sharedTest('with VGG agrees with the independent judge within 2%', async (context) => {
    context.skip(spawnSync(PYTHON, ['-c', 'import torch, PIL']).status !== 0, 'PyTorch is not installed');
    const { path } = workFolder();
    const photo = shared('textures/128/pebbles.png');
    const [hash, weights] = ['0'.repeat(64), shared('weights')];
    const host = fileHost(new Map([[hash, readFileSync(photo)]]), weights);
    for (const result of [
      ['quilting', { width: 150, height: 100, block: 32 }],
      ['random-phase', { width: 96, height: 96, tile: false }],
    ]) {
      const nodes = {
        exemplar: ['image', { file: { hash, name: '' } }],
        result: [...result, { exemplar: 'exemplar' }],
        network: ['network', { model: 'vgg19' }],
        measure: ['measure', {}, { ...measure[2], network: 'network.network' }],
      };
      const encode = ({ data, ...size }) =>
        sharp(data, { raw: { ...size, channels: 3 } })
          .png()
          .toBuffer();
      writeFileSync(
        path('result.png'),
        (
          await exportFile('image', (await outputsOf(graph(nodes), 'result', { host })).image, {
            format: 'png',
            encode,
          })
        ).bytes,
      );
      const judged = JSON.parse(execFileSync(PYTHON, ['-B', shared('tools/judge.py'), photo, path('result.png')]));
      const ours = await measuresOf(nodes, { host });
      for (const name of ['distance', 'seam', 'copied'])
        expect(Math.abs(ours[name] - judged[name]), name).toBeLessThanOrEqual(0.02 * judged[name]);
    }
  });
});

describe('Sweep', () => {
  const sweeping = (params) =>
    graph({
      source: ['pattern', { width: 16, height: 16 }],
      noise: ['noise', { kind: 'shuffled', width: 8, height: 6 }, { image: 'source' }],
      blur: ['blur', {}, { image: 'noise' }],
      sweep: [
        'sweep',
        { across: 'noise.seed', acrossValues: '1..3', down: 'blur.radius', downValues: '0,5; 2', ...params },
        { image: 'blur' },
      ],
    });
  function counting(afterRun = () => {}) {
    const counts = {};
    const counted = (definition) => ({
      ...definition,
      run(...all) {
        counts[definition.id] = (counts[definition.id] ?? 0) + 1;
        afterRun(counts);
        return definition.run(...all);
      },
    });
    return { counts, registry: new Map([...registry].map(([id, definition]) => [id, counted(definition)])) };
  }

  test('computes what its cells share once, and each cell is the graph with those values', async () => {
    const { counts, registry } = counting();
    const { image } = await outputsOf(sweeping(), 'sweep', { registry });
    expect(counts).toEqual({ pattern: 1, noise: 3, blur: 6, sweep: 1 });
    const { label, left, top } = image.sheet.cells[4];
    const document = sweeping();
    Object.assign(document.nodes[1].params, { seed: 2 });
    Object.assign(document.nodes[2].params, { radius: 2 });
    const alone = (await run(document, { targets: ['blur'] })).values.get('blur');
    expect([label, ...image.pixels.arraySync()[0][top][left]]).toEqual(['seed 2, radius 2', ...alone.slice(0, 3)]);
  });

  test('that was stopped goes on where it was', async () => {
    const [cache, stopper] = [new Cache(), new AbortController()];
    const { counts, registry } = counting(({ blur }) => blur === 4 && stopper.abort());
    expect(
      (await run(sweeping(), { cache, registry, targets: ['sweep'], signal: stopper.signal })).values.has('sweep'),
    ).toBe(false);
    expect((await run(sweeping(), { cache, registry, targets: ['sweep'] })).values.has('sweep')).toBe(true);
    expect(counts).toEqual({ pattern: 1, noise: 3, blur: 6, sweep: 1 });
  });

  test('varies a control that reaches into a group', async () => {
    const plain = {
      ...sweeping({ across: 'seed' }),
      controls: [{ name: 'seed', label: 'Seed', targets: [{ node: 'noise', param: 'seed' }] }],
    };
    const sheetOf = async (document) => (await run(document, { targets: ['sweep'] })).values.get('sweep');
    expect(await sheetOf(makeGroup(plain, new Set(['source', 'noise']), registry).graph)).toEqual(await sheetOf(plain));
  });

  test.each([
    [{ across: 'nosie.seed' }, /Did you mean "noise"/],
    [{ across: 'seed' }, /no control "seed"/],
    [{ acrossValues: '1, x' }, /must be a whole number.*not "x"/],
    [{ acrossValues: '' }, /Give some values/],
    [{ acrossValues: '1..999999999' }, /at most 100 cells/],
    [{ across: '', down: '' }, /Choose what to vary/],
    [{ across: 'sweep.down', down: '' }, /no effect/],
  ])('says what is wrong with %j', async (params, message) => {
    expect((await run(sweeping(params))).message('sweep')).toMatch(message);
  });

  test('reads lists, ranges and values with spaces', () => {
    expect(['1, 2 3', '-1..1', 'a b; c\nd'].map((text) => valueTexts(text))).toEqual([
      ['1', '2', '3'],
      ['-1', '0', '1'],
      ['a b', 'c', 'd'],
    ]);
  });
});

test('every character of a label is drawn differently, and a long label stays in its cell', () => {
  const drawn = (line) =>
    contactSheet([{ picture: { width: 1, height: 1, data: new Float32Array(3) }, lines: [line] }], 1).sheet.data.join();
  const characters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.,-_=+:/()*^%'? "];
  expect(new Set(characters.map(drawn)).size).toBe(characters.length);
  expect([drawn('é–壁'), drawn('w'.repeat(99))]).toEqual([drawn('E-?'), drawn('W'.repeat(36))]);
  expect(drawn('W'.repeat(36))).not.toEqual(drawn('W'.repeat(35)));
});

test('a label breaks at its spaces', () => {
  expect(wrap('layers = level1, level2', 72, 1)).toEqual(['layers =', 'level1,', 'level2']);
});

test('no text becomes a spreadsheet formula', () => {
  expect(csvLine(['=1+1', '+a', '-a', '@a', '\t=a', 'a;=b', 'say "x"', 'plain', -2])).toBe(
    `"'=1+1","'+a","'-a","'@a","'\t'=a","a;'=b","say ""x""",plain,-2\r\n`,
  );
});
