import * as tf from '@tensorflow/tfjs-core';
import { beforeAll, describe, expect, test } from 'vitest';
import { median } from '../../bench/support.js';
import { setParam, toggleControl } from '../../src/graph-runtime/document/edit.ts';
import { analyse } from '../../src/graph-runtime/evaluation/analysis.ts';
import { openIntoParts } from '../../src/graph-runtime/groups/open-into-parts.ts';
import { paramValues } from '../../src/graph-runtime/node-api/spec.ts';
import { release, retain } from '../../src/graph-runtime/values/tensor-tree.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { openStepper } from '../../src/nodes/parts/open-stepper.ts';
import { partType } from '../../src/nodes/wire-types/part/index.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { Random } from '../../src/ops/random.ts';
import { graph, preset, refuseWire, run } from '../support/graphs.ts';
import { seamsByAxis } from '../support/patches.ts';

beforeAll(() => startBackend());

const CLOSED = ['quilting', 'graph-cut', 'efros-leung', 'wei-levoy'];
const PARTS = { order: 'order', neighbourhood: 'neighbourhood', cost: 'match-cost', choice: 'choice', join: 'join' };
const openerOf = async (type) => (await import(`../../src/nodes/openings/${type}.ts`)).default;
const bytesOf = (values) => Buffer.from(values.slice().buffer).toString('base64');
const problemsOf = (document) => [...analyse(document, registry).values()].flatMap(({ problems }) => problems);

const SOURCES = {
  photo: ['pattern', { width: 36, height: 32, pattern: 'pebbles' }],
  other: ['pattern', { width: 24, height: 20, pattern: 'weave' }],
  spot: ['mask', { shape: 'none', strokes: [{ erase: false, radius: 0.08, points: [0.3, 0.4] }] }, { image: 'photo' }],
  network: ['network'],
  layers: ['features', { layers: ['level1', 'level2'] }, { image: 'photo', network: 'network.network' }],
};

/** A solver with its parts. Each of them, and the solver, is given as its parameters and inputs. */
function wired({ solver: [params, inputs] = [], ...parts }) {
  const ids = Object.keys(PARTS);
  return graph({
    ...SOURCES,
    ...Object.fromEntries(ids.map((id) => [id, [PARTS[id], ...(parts[id] ?? [])]])),
    solver: [
      'copy-solver',
      { width: 24, height: 20, ...params },
      { exemplar: 'photo', ...Object.fromEntries(ids.map((id) => [id, `${id}.${id}`])), ...inputs },
    ],
  });
}

/** All outputs of a copying node, as plain data. */
async function outputsOf(document, id = 'solver') {
  let found;
  const onResult = (other, { image, seams, map, field }) => {
    if (other !== id) return;
    const [, height, width] = image.pixels.shape;
    const [data, edges, sources] = [image, seams, map].map(({ pixels }) => pixels.dataSync().slice());
    found = {
      width,
      height,
      data,
      sources,
      tiles: image.tiles,
      exact: [data, edges, sources].map(bytesOf).join() + JSON.stringify(field),
    };
  };
  const { inState, message, statuses } = await run(document, { targets: [id], onResult });
  expect(inState('failed').map(message)).toEqual([]);
  return { ...found, notes: statuses.get(id).notes };
}

async function stepperOf(document, id = 'solver') {
  const node = document.nodes.find((other) => other.id === id);
  const inputs = {};
  const onResult = (from, outputs) => {
    for (const [name, { node: source, port }] of Object.entries(node.inputs))
      if (source === from) inputs[name] = retain(outputs[port]);
  };
  await run(document, { targets: Object.values(node.inputs).map((source) => source.node), onResult });
  tf.engine().startScope();
  const stepper = await openStepper(node.type, inputs, paramValues(registry.get(node.type), node));
  tf.engine().endScope();
  release(inputs);
  return stepper;
}

describe.each(CLOSED)('%s', (type) => {
  test('has a preset in parts with its controls and, bit for bit, its outputs', async () => {
    for (const controls of [
      { size: 32, exemplarSize: 40 },
      {
        size: '21x30',
        exemplarSize: 33,
        seed: 5,
        tile: 'x',
        block: 9,
        patch: 9,
        window: 7,
        steps: 200,
        search: 'tree',
      },
    ]) {
      const [closed, open] = await Promise.all([type, `${type}-parts`].map((name) => preset(name, controls)));
      const named = (document) => document.controls.map(({ name, label }) => [name, label]);
      expect(named(open)).toEqual(named(closed));
      const { exact } = await outputsOf(closed, closed.nodes.find((node) => node.type === type).id);
      expect((await outputsOf(open)).exact === exact).toBe(true);
    }
  });

  test('opens into parts that give the same outputs, whatever its settings and wires', async () => {
    const random = Random.seeded(1);
    const spec = registry.get(type);
    const valueOf = ({ kind, options, min, max, slider = [min, max], integer }) => {
      if (kind !== 'number')
        return (kind === 'choice' ? Object.keys(options) : [true, false]).at(
          random.below(6) % (kind === 'choice' ? Object.keys(options).length : 2),
        );
      const value = slider[0] + (random.next() * (slider[1] - slider[0])) / 3;
      return integer ? Math.round(value) : value;
    };
    for (let round = 0; round < 5; round++) {
      const params = Object.fromEntries(Object.entries(spec.params).map(([name, param]) => [name, valueOf(param)]));
      const extras = Object.entries({ avoid: 'spot', hole: 'spot', target: 'other' }).filter(
        ([name]) => spec.inputs[name] && random.below(2),
      );
      const closed = graph({
        ...SOURCES,
        solver: [type, { ...params, width: 18, height: 16 }, { exemplar: 'photo', ...Object.fromEntries(extras) }],
      });
      const open = openIntoParts(closed, 'solver', await openerOf(type), registry);
      expect((await outputsOf(open)).exact === (await outputsOf(closed)).exact, JSON.stringify(params)).toBe(true);
    }
  });
});

describe('opening', () => {
  test('keeps the id, the wires and the controls, takes free ids, and makes room', async () => {
    const closed = await preset('texture-transfer');
    closed.nodes.push({
      ...graph({ order: ['sweep', { across: 'quilt.block' }, { image: 'quilt' }] }).nodes[0],
      position: [750, 500],
    });
    const open = openIntoParts(closed, 'quilt', await openerOf('quilting'), registry);
    const node = (id) => open.nodes.find((other) => other.id === id);
    expect(open.controls.find(({ name }) => name === 'steps').targets).toEqual([{ node: 'order-2', param: 'levels' }]);
    expect([
      node('quilt').type,
      node('cost').inputs.guide.node,
      node('result').inputs.image.node,
      node('order').params.across,
    ]).toEqual(['copy-solver', 'target', 'quilt', 'neighbourhood.patch']);
    expect(node('result').position[0] - node('quilt').position[0]).toBe(250);
  });

  test('says what has no form in parts', async () => {
    const closed = await preset('graph-cut');
    const open = async (document) => openIntoParts(document, 'cut', await openerOf('graph-cut'), registry);
    expect(await open(toggleControl(closed, { node: 'cut', param: 'placement' }, 'How'))).toMatch(
      /control "How" sets Placement, which no single/,
    );
    expect(await open(setParam(closed, 'cut', 'patch', -1))).toMatch(/Patch must be a whole number/);
    expect(openIntoParts(closed, 'cut', () => ({ main: 'a', nodes: [] }), registry)).toMatch(/control "Size"/);
  });
});

test('random parts give a full picture that stepping also arrives at, or are refused when wired', async () => {
  const random = Random.seeded(1);
  const one = (...values) => values[random.below(values.length)];
  const anyOf = (type) =>
    Object.fromEntries(
      Object.entries(registry.get(type).params).flatMap(([name, { kind, options }]) =>
        kind === 'number' ? [] : [[name, kind === 'choice' ? one(...Object.keys(options)) : one(true, false)]],
      ),
    );
  const sometimes = (wires) => Object.fromEntries(Object.entries(wires).filter(() => random.below(4) === 0));
  const ran = new Set();
  let refused = 0;
  for (let round = 0; round < 70; round++) {
    const parts = {
      order: [{ ...anyOf('order'), levels: 2 }],
      neighbourhood: [
        {
          ...anyOf('neighbourhood'),
          patch: one(6, 14),
          window: one(3, 5),
          scale: one(1, 1, 1.2),
          passes: one(0, 1),
          coherence: one(0, 1),
        },
      ],
      cost: [
        { colour: one(0, 1, 1), gradients: one(0, 0, 1), evenness: one(0, 0.5) },
        sometimes({ guide: 'other', feature1: 'layers.features' }),
      ],
      choice: [{ ...anyOf('choice'), search: one('exact', 'exact', 'patch-match', 'patch-match', 'tree') }],
      join: [anyOf('join')],
      solver: [
        { width: 17, height: 14, seed: round, tile: one(true, false, 'x') },
        sometimes({ avoid: 'spot', hole: 'spot' }),
      ],
    };
    if (['causal', 'full'].includes(parts.neighbourhood[0].shape) && random.below(4))
      parts.join[0].join = one('overwrite', 'vote');
    const document = wired(parts);
    const name = JSON.stringify(parts);
    const [problem] = problemsOf(document);
    if (problem) {
      const { neighbourhood, ...inputs } = document.nodes.at(-1).inputs;
      const before = { ...document, nodes: document.nodes.with(-1, { ...document.nodes.at(-1), inputs }) };
      expect(refuseWire(before, registry, neighbourhood, { node: 'solver', port: 'neighbourhood' }), name).toMatch(
        /\. Set the /,
      );
      refused++;
      continue;
    }
    const { data, sources } = await outputsOf(document).catch((error) => expect.fail(`${name}: ${error.message}`));
    expect(
      [...data, ...sources].every((value) => value >= -1e-6 && value <= 1 + 1e-6),
      name,
    ).toBe(true);
    const stepper = await stepperOf(document);
    const { total } = await stepper.seek(0);
    const first = await stepper.seek(total >> 1);
    await stepper.seek(total >> 2);
    expect(
      bytesOf((await stepper.seek(total >> 1)).state.picture.data) === bytesOf(first.state.picture.data),
      name,
    ).toBe(true);
    const { state } = await stepper.seek(Infinity);
    stepper.dispose();
    expect([state.field.includes(-1), bytesOf(state.picture.data) === bytesOf(data)], name).toEqual([false, true]);
    for (const value of [parts.order[0].order, parts.neighbourhood[0].shape, parts.choice[0].rule, parts.join[0].join])
      ran.add(value);
  }
  // Order and Choice share the word "random".
  expect([ran.size, refused > 5]).toEqual([18, true]);
});

test('a statistic is refused as a term of the cost', () => {
  const document = graph({
    ...SOURCES,
    gram: ['gram-matrix', {}, { features: 'layers.features' }],
    cost: ['match-cost'],
  });
  const [port] = Object.keys(registry.get('gram-matrix').outputs);
  expect(problemsOf(document)).toEqual([]);
  expect(refuseWire(document, registry, { node: 'gram', port }, { node: 'cost', port: 'feature1' })).toMatch(
    /sums over all places/,
  );
});

test('a picked candidate is used at its step, by a run and a stepper alike; one that cannot be is reported', async () => {
  const document = wired({ neighbourhood: [{ patch: 10 }] });
  const stepper = await stepperOf(document);
  const { trace, state } = await stepper.seek(2);
  const { x, y, page } = trace.candidates.find((other) => other.x !== trace.chosen.x);
  const picks = [{ step: 2, x, y, page }];
  await stepper.seek(Infinity);
  stepper.setPicks(picks);
  expect(await stepper.seek(2)).toMatchObject({ state, trace: { picked: true, chosen: { x, y } } });
  const [plain, picked, beyond] = [[], picks, [{ step: 2, x: 35, y, page }]].map((value) =>
    setParam(document, 'solver', 'picks', value),
  );
  const [{ data }, usual, ignored] = [await outputsOf(picked), await outputsOf(plain), await outputsOf(beyond)];
  expect((await stepper.seek(Infinity)).state.picture.data).toEqual(data);
  expect(data).not.toEqual(usual.data);
  expect([ignored.data, ignored.notes]).toEqual([usual.data, [expect.stringMatching(/pick at step 3/)]]);
});

test.each([
  ['spiral', 'overlap', 'minimum-path'],
  ['random', 'overlap', 'feather'],
  ['coarse-to-fine', 'overlap', 'graph-cut'],
  ['worst-seam', 'whole', 'minimum-path'],
])('in %s order, %s patches joined by %s tile, and copy nothing that is avoided', async (order, shape, join) => {
  const results = [];
  for (const seed of [1, 2, 3, 4, 5]) {
    const solver = [{ width: 50, height: 50, seed }, { avoid: 'spot' }];
    results.push(
      await outputsOf(
        wired({ order: [{ order }], neighbourhood: [{ shape, patch: 12, overlap: 0.3 }], join: [{ join }], solver }),
      ),
    );
  }
  for (const axis of ['x', 'y']) expect(median(results.map((result) => seamsByAxis(result)[axis]))).toBeLessThan(1.6);
  const distances = results.flatMap(({ sources }) =>
    Array.from({ length: 2500 }, (_, i) => Math.hypot(36 * (sources[3 * i] - 0.3), 32 * (sources[3 * i + 1] - 0.4))),
  );
  expect(Math.min(...distances)).toBeGreaterThan(2);
});

test("each option of a part has its own picture, and Match cost's names its terms", async () => {
  for (const [id, param] of Object.entries({ order: 'order', neighbourhood: 'shape', choice: 'rule', join: 'join' })) {
    const definition = registry.get(id);
    const options = Object.keys(definition.params[param].options);
    const partOf = (value) =>
      definition.run({}, paramValues(definition, { inputs: {}, params: { [param]: value } }))[id];
    const previews = await Promise.all(options.map((value) => partType.preview(partOf(value))));
    expect(new Set(previews.map(({ shapes }) => JSON.stringify(shapes))).size).toBe(options.length);
  }
  let caption;
  const onResult = async (id, { cost }) => id === 'cost' && ({ caption } = await partType.preview(cost));
  await run(wired({ cost: [{ weight1: 2 }, { feature1: 'layers.features' }] }), { targets: ['cost'], onResult });
  expect(caption).toBe('1 × Colour + 2 × Wavelet network');
});
