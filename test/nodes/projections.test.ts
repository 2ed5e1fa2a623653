import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { openIntoParts } from '../../src/graph-runtime/groups/open-into-parts.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import openHeegerBergen from '../../src/nodes/openings/heeger-bergen.ts';
import openPortillaSimoncelli from '../../src/nodes/openings/portilla-simoncelli.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { inSweeps, STATISTICS } from '../../src/ops/parametric/round.ts';
import { preset, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const SMALL = { size: 32, exemplarSize: 32, steps: 2 };
const OPENERS = { 'heeger-bergen': openHeegerBergen, 'portilla-simoncelli': openPortillaSimoncelli };

const changed = (document, id, change) => ({
  ...document,
  nodes: document.nodes.map((node) =>
    node.id === id ? { ...node, ...change, params: { ...node.params, ...change.params } } : node,
  ),
});

async function pictureOf(document, options) {
  const { values, inState } = await run(document, { targets: ['result'], ...options });
  expect(inState('failed')).toEqual([]);
  return Buffer.from(values.get('result').slice().buffer).toString('base64');
}

test.each([
  ['heeger-bergen', {}],
  ['heeger-bergen', { pyramid: 'laplacian', tile: false }],
  ['portilla-simoncelli', {}],
  ['portilla-simoncelli', { marginal: false, magnitude: false, seed: 2 }],
])('%s with %o gives one picture closed, opened and as its preset in parts', async (name, controls) => {
  const closed = await preset(name, { ...SMALL, ...controls });
  const parts = await preset(`${name}-parts`, { ...SMALL, ...controls });
  expect(parts.controls.map((control) => control.name)).toEqual(closed.controls.map((control) => control.name));
  const picture = await pictureOf(closed);
  expect(await pictureOf(parts)).toBe(picture);
  expect(await pictureOf(openIntoParts(closed, 'model', OPENERS[name], registry))).toBe(picture);
});

test('every projection changes the picture, and bypassing one equals switching it off', async () => {
  const parts = changed(await preset('portilla-simoncelli-parts', { ...SMALL, steps: 1 }), 'solver', {
    params: { orientations: 2, window: 3 },
  });
  const pictures = [await pictureOf(parts)];
  for (const id of Object.keys(STATISTICS))
    pictures.push(await pictureOf(changed(parts, id, { params: { on: false } })));
  expect(new Set(pictures).size).toBe(9);
  expect(await pictureOf(changed(parts, 'magnitude-correlation', { bypassed: true }))).toBe(pictures[1]);
});

test('a projection that the pass through the pyramid has gone by starts another', () => {
  const round = [
    'lowpass-moments',
    'lowpass-autocovariance',
    'cross-scale-phase',
    'cross-scale-phase',
    'pixel-histogram',
    'pixel-moments',
  ];
  expect(inSweeps(round.map((name) => ({ name })))).toEqual([
    ['lowpass-moments', 'lowpass-autocovariance'],
    ['cross-scale-phase'],
    ['cross-scale-phase'],
    { name: 'pixel-histogram' },
    ['pixel-moments'],
  ]);
});

test('a run that is lengthened round by round ends as an unbroken one, with a frame for each round', async () => {
  const outcome = async (steps, cache) => {
    const document = changed(await preset('heeger-bergen-parts', { ...SMALL, steps }), 'solver', {
      params: { momentum: 0.5 },
    });
    let frames;
    const onResult = (id, { timeline }) => void (frames = timeline?.frames ?? frames);
    return { picture: await pictureOf(document, { cache, targets: ['solver', 'result'], onResult }), frames };
  };
  const cache = new Cache();
  await outcome(1, cache);
  await outcome(2, cache);
  const continued = await outcome(3, cache);
  cache.memory.clear();
  expect(continued.frames.map(({ step }) => step)).toEqual([0, 1, 2, 3]);
  expect(continued).toEqual(await outcome(3));
});
