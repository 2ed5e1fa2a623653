import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { cutOf } from '../../src/nodes/solvers/copy-steps/step-pictures.ts';
import { StepPlayer } from '../../src/nodes/solvers/copy-steps/step-player.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { picksOf, withPick, withStalePicks } from '../../src/ui/stepping/picks.ts';
import { emptyHost, graph } from '../support/graphs.ts';

beforeAll(() => startBackend());

const exemplar = ['pattern', { pattern: 'pebbles', width: 32, height: 28 }];
const closed = (type, params) => graph({ exemplar, solver: [type, params, { exemplar: 'exemplar' }] });
const PARTS = {
  order: 'order.order',
  neighbourhood: 'neighbourhood.neighbourhood',
  cost: 'cost.cost',
  choice: 'choice.choice',
  join: 'join.join',
};
const quilt = graph({
  exemplar,
  order: ['order', { order: 'raster' }],
  neighbourhood: ['neighbourhood', { shape: 'overlap', patch: 12, overlap: 0.25 }],
  cost: ['match-cost'],
  choice: ['choice', { rule: 'best' }],
  join: ['join', { join: 'minimum-path' }],
  solver: ['copy-solver', { width: 36, height: 27 }, { exemplar: 'exemplar', ...PARTS }],
});

function open() {
  const session = new Session(
    registry,
    { host: emptyHost, cache: new Cache(), backend: 'test' },
    renderPreview,
    () => {},
  );
  const player = new StepPlayer(session, registry, emptyHost);
  return {
    player,
    session,
    at: (document, step) => player.frame({ document, id: 'solver', step }),
    async result(document) {
      await session.update(document, 'run');
      return (await session.view('solver', { large: true })).picture.rgba.join();
    },
  };
}

test.each([
  ['copy-solver', quilt],
  ['quilting', closed('quilting', { width: 36, height: 27, block: 12 })],
  ['graph-cut', closed('graph-cut', { width: 36, height: 27, patch: 14, mirror: true })],
  ['efros-leung', closed('efros-leung', { width: 14, height: 12, window: 5 })],
  ['wei-levoy', closed('wei-levoy', { width: 16, height: 12, levels: 2 })],
])("stepping back and forth through %s shows the same steps, and ends in the node's picture", async (_, document) => {
  const { at, result, player, session } = open();
  const first = await at(document, 4);
  const { total } = await at(document, Infinity);
  for (const step of [total - 1, 0, total >> 1, 5]) expect((await at(document, step)).step).toBe(step);
  expect({ ...(await at(document, 4)), total }).toEqual({ ...first, total });
  const end = await at(document, total);
  expect([end.trace, end.picture.rgba.join()]).toEqual([undefined, await result(document)]);
  const exact = await session.withOutput({ node: 'solver', port: 'image' }, ({ pixels }) => pixels.data());
  expect((await player.open.stepper.seek(Infinity)).state.picture.data).toEqual(exact.slice());

  const { candidates, costs } = first.trace;
  expect(candidates.map(({ cost }) => cost)).toEqual(candidates.map(({ cost }) => cost).sort((a, b) => a - b));
  for (const { x, y, cost } of candidates.filter(({ page }) => page === costs.page))
    expect(costs.costs[y * costs.width + x]).toBe(cost);
  await player.close();
});

test("a pick is used from its step on, as in the node's own run, and taking it back restores the picture", async () => {
  const { at, result } = open();
  const plain = (await at(quilt, Infinity)).picture.rgba.join();
  const before = await at(quilt, 5);
  const { x, y, page, picture } = before.trace.candidates[1];
  const picked = withPick(withPick(quilt, 'solver', { step: 7, x: 0, y: 0, page }), 'solver', { step: 5, x, y, page });
  expect(picksOf(picked.nodes.at(-1))).toEqual([{ step: 5, x, y, page }]);
  const after = await at(picked, 5);
  expect(after.picture).toEqual(before.picture);
  expect(after.trace).toMatchObject({ picked: true, chosen: { x, y, picture } });
  const end = (await at(picked, Infinity)).picture.rgba.join();
  expect([end === plain, end === (await result(picked))]).toEqual([false, true]);
  expect((await at(quilt, Infinity)).picture.rgba.join()).toBe(plain);
});

test("the joined place is what the next step's picture has there, and the cut's error is below the overlap's", async () => {
  const { at } = open();
  const { place, join, errors } = (await at(quilt, 5)).trace;
  const { picture } = await at(quilt, 6);
  const cropped = join.picture.rgba.map((_, i) => {
    const x = (place.left + ((i >> 2) % place.width) + 36) % 36;
    const y = (place.top + Math.floor((i >> 2) / place.width) + 27) % 27;
    return picture.rgba[4 * (y * 36 + x) + (i & 3)];
  });
  expect(cropped).toEqual(join.picture.rgba);
  expect(join.cut.error).toBeLessThan(errors.mean);
});

test('a cut is drawn between old and new pixels only', () => {
  const errors = Float32Array.of(1, 3, NaN, 5, 7, NaN);
  expect(cutOf({ width: 3, height: 2 }, { errors, shares: Float32Array.of(0, 1, 1, 0, 0, 1) })).toEqual({
    path: 'M1 0v1M1 1h1M2 1v1',
    error: (2 + 5 + 7) / 3,
  });
});

test('a pixel leads to its step, before it is made and after', async () => {
  const { at, player } = open();
  const document = closed('efros-leung', { width: 14, height: 12, window: 5, tile: false });
  const { left, top } = (await at(document, 70)).trace.place;
  for (const step of [3, 70, 71, 120])
    expect(await player.find({ document, id: 'solver', step }, [left + 2, top + 2])).toEqual({ step: 70 });
  const first = (await at(document, 0)).trace.place;
  expect(await player.find({ document, id: 'solver', step: 50 }, [first.left + 2, first.top + 2])).toEqual({ step: 0 });
});

test('a later request takes over, and a broken graph says why', async () => {
  const { at } = open();
  const [first, second] = await Promise.all([at(quilt, 3), at(quilt, 1)]);
  expect([first, second.step]).toEqual([undefined, 1]);
  await expect(at(graph({ solver: ['quilting'] }), 0)).rejects.toThrow('Connect "Exemplar"');
});

test('picks outlast another cost, choice or join, and are stale after any other change', () => {
  const picked = withPick(quilt, 'solver', { step: 5, x: 1, y: 2, page: 0 });
  const staleAfter = (...change) => withStalePicks(picked, setParam(picked, ...change), registry);
  for (const change of [
    ['join', 'join', 'feather'],
    ['choice', 'rule', 'random'],
    ['cost', 'evenness', 1],
    ['solver', 'picks', []],
  ])
    expect(staleAfter(...change)).toEqual([]);
  for (const change of [
    ['neighbourhood', 'patch', 14],
    ['order', 'order', 'spiral'],
    ['solver', 'width', 40],
    ['exemplar', 'seed', 9],
  ])
    expect(staleAfter(...change)).toEqual(['solver']);
});
