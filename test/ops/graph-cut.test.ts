import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { BEST, COLOUR_COST } from '../../src/ops/copying/method.ts';
import { Arena } from '../../src/ops/kernels/arena.ts';
import { Atlas, oriented } from '../../src/ops/patches/atlas.ts';
import { MaxFlow } from '../../src/ops/patches/max-flow.ts';
import { PatchField, usableCentres } from '../../src/ops/patches/patch-field.ts';
import { Patchwork } from '../../src/ops/patches/patchwork.ts';
import { Placer } from '../../src/ops/patches/placement.ts';
import { SummedArea } from '../../src/ops/patches/summed-area.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { NeighbourSearch } from '../../src/ops/pixels/neighbour-search.ts';
import { VectorTree } from '../../src/ops/pixels/vector-tree.ts';
import { Random } from '../../src/ops/random.ts';
import { startThreads } from '../support/backend.ts';
import { laid } from '../support/patches.ts';
import { holds, randomValues, upTo } from '../support/tensors.ts';

beforeAll(() => startThreads(2));

const randomBitmap = (width, height, seed) => ({
  width,
  height,
  orientation: 0,
  data: randomValues(width * height * 3, seed, 0, 1),
});
const range = (count) => [...Array(count).keys()];
const sum = (values) => values.reduce((a, b) => a + b, 0);

test('the maximum flow equals the cheapest of all cuts, and its cut is one of those', () => {
  const graph = new MaxFlow(10, 40);
  holds(400, [upTo(10), upTo(40, 0), fc.nat()], (nodes, edgeCount, seed) => {
    const random = Random.seeded(seed);
    // Whole numbers make ties and exactly full arcs common.
    const capacity = () => (seed % 2 ? random.below(4) : random.next());
    const edges = range(edgeCount).map(() => [random.below(nodes), random.below(nodes), capacity()]);
    const terminals = range(nodes + 2).map(() => [random.below(nodes), capacity() * 3, capacity() * 3]);
    graph.clear();
    range(nodes).forEach(() => graph.addNode());
    for (const edge of edges) graph.addEdge(...edge);
    for (const terminal of terminals) graph.addTerminals(...terminal);
    void [...graph.solve()];
    const cost = (onSink) =>
      sum(edges.map(([a, b, value]) => (onSink(a) !== onSink(b) ? value : 0))) +
      sum(terminals.map(([node, source, sink]) => (onSink(node) ? source : sink)));
    const least = Math.min(...range(2 ** nodes).map((bits) => cost((node) => Boolean((bits >> node) & 1))));
    expect(graph.flow).toBeCloseTo(least, 9);
    expect(cost((node) => graph.onSinkSide(node))).toBeCloseTo(least, 9);
  });
});

test('a patch laid over old seams and empty pixels gets the cheapest of all outlines', () => {
  holds(40, [fc.nat(), fc.boolean()], (seed, tile) => {
    const random = Random.seeded(seed);
    const arena = new Arena();
    const atlas = new Atlas([randomBitmap(12, 12, seed)], arena);
    const size = { width: 5, height: 4 };
    const { stride } = atlas;
    const corners = range(4).map(() => atlas.pages[0].first + random.below(7) * stride + random.below(7));
    const work = new Patchwork(atlas, size, tile, 'colour');
    const window = { left: random.below(5) - 1, top: random.below(4) - 1, width: 3, height: 3 };
    work.field.set(
      range(20).map((pixel) =>
        random.next() < 0.1 ? -1 : corners[random.below(3)] + Math.floor(pixel / 5) * stride + (pixel % 5),
      ),
    );
    const before = work.field.slice();
    const pixels = work.pixelsOf(window);
    const whole = { left: 0, top: 0, ...size };
    const costs = range(512).map((bits) => {
      work.field.set(before);
      pixels.forEach(
        (pixel, i) =>
          pixel >= 0 &&
          (before[pixel] < 0 || (bits >> i) & 1) &&
          (work.field[pixel] = corners[3] + Math.floor(i / 3) * stride + (i % 3)),
      );
      return work.seamCost(whole);
    });
    work.field.set(before);
    void [...work.place(window, corners[3])];
    expect(work.seamCost(whole)).toBeCloseTo(Math.min(...costs), 5);
    arena.dispose();
  });
});

test.each(
  ['sub-patch', 'whole-patch', 'random'].flatMap((placement) => [
    [placement, 'colour', true],
    [placement, 'gradient', false],
  ]),
)('refining with %s placement and %s cost never raises the total seam cost, and lowers it', (placement, cost, tile) => {
  const exemplar = {
    width: 40,
    height: 36,
    data: drawPattern('pebbles', { width: 40, height: 36, seed: 1, scale: 1 }),
  };
  const size = { width: 57, height: 46 };
  const arena = new Arena();
  const pages = range(8).map((orientation) => ({ ...oriented(exemplar, orientation), orientation }));
  const work = new Patchwork(new Atlas(pages, arena), size, tile, cost);
  const costs = [];
  laid(exemplar, {
    ...size,
    tile,
    order: { refinement: 3000 },
    neighbourhood: {
      shape: placement === 'sub-patch' ? 'overlap' : 'whole',
      size: 16,
      overlap: 1 / 3,
      barred: 'all',
      mirror: true,
      rotate: true,
    },
    cost: { evenness: 0.3 },
    choice: { rule: placement === 'random' ? 'random' : 'temperature', temperature: 0.05 },
    join: { kind: 'graph-cut', seamCost: cost },
    onStep(step) {
      if (step.stage === 'Filling') return;
      work.field.set(step.state().field);
      costs.push(work.seamCost({ left: 0, top: 0, ...size }));
    },
  });
  arena.dispose();
  expect(costs.filter((value, i) => value > costs[i - 1] + 1e-9)).toEqual([]);
  expect(costs.at(-1)).toBeLessThan(0.95 * costs[0]);
});

test('whole-patch matching finds the offset at which a periodic exemplar continues what is there', () => {
  const cell = randomValues(7 * 5 * 3, 1, 0, 1);
  const arena = new Arena();
  const data = Float32Array.from(
    { length: 20 * 20 * 3 },
    (_, i) => cell[(Math.floor(i / 60) % 5) * 21 + ((i % 60) % 21)],
  );
  const work = new Patchwork(
    new Atlas([{ width: 20, height: 20, data, orientation: 0 }], arena),
    { width: 60, height: 60 },
    false,
    'colour',
  );
  void [...work.place({ left: 20, top: 20, width: 20, height: 20 }, work.atlas.pages[0].first)];
  const choice = { ...BEST, rule: 'temperature', temperature: 0 };
  const search = new Placer(work, { cost: COLOUR_COST, choice }, Random.seeded(1), arena).forPixel(40, 33);
  const { window } = search.placementAt(search.draw());
  expect([(window.left - 20) % 7, (window.top - 20) % 5].map(Math.abs)).toEqual([0, 0]);
  arena.dispose();
});

test('a summed-area table gives the sum of any rectangle, even one that sticks out', () => {
  const values = randomValues(35, 1);
  const table = new SummedArea(values, 7, 5);
  holds(60, [upTo(8, -3), upTo(6, -3), upTo(9, 0), upTo(9, 0)], (left, top, width, height) => {
    const inside = (i) =>
      i % 7 >= left && i % 7 < left + width && Math.floor(i / 7) >= top && Math.floor(i / 7) < top + height;
    expect(table.sum(left, top, width, height)).toBeCloseTo(sum(values.filter((_, i) => inside(i))), 6);
  });
});

test('the neighbourhood search finds just the places that the direct search finds, with hints or none', () => {
  holds(
    40,
    [upTo(120, 5), upTo(90, 5), upTo(30), fc.constantFrom(0, 0.1, 1), fc.nat()],
    (width, height, tapCount, tolerance, seed) => {
      const random = Random.seeded(seed);
      const arena = new Arena();
      const size = { width, height };
      const planes = [1, 2].map((plane) => randomValues(width * height, seed + plane));
      const usable = usableCentres(size, 2);
      const taps = range(tapCount).map(() => [
        random.below(2),
        random.below(5) - 2,
        random.below(5) - 2,
        Math.fround(random.next()),
        Math.fround(0.1 + random.next()),
      ]);
      const search = new NeighbourSearch(planes, size, usable, tapCount, arena);
      for (const tap of taps) search.addTap(...tap);
      const { positions, error } = search.nearBest(tolerance, seed % 2 ? [usable[0], -5] : []);
      const errors = [...usable].map((at) =>
        sum(taps.map(([plane, dx, dy, value, weight]) => weight * (planes[plane][at + dy * width + dx] - value) ** 2)),
      );
      const least = Math.min(...errors);
      expect(error).toBeCloseTo(least, 4);
      expect(positions).toEqual([...usable].filter((_, i) => errors[i] <= least * (1 + tolerance)));
      arena.dispose();
    },
  );
});

test('the tree finds the nearest vector when it may backtrack everywhere, and a member itself at once', () => {
  const vectors = randomValues(500 * 6, 1);
  const tree = new VectorTree(vectors, 6);
  void [...tree.build(Random.seeded(1))];
  for (const seed of range(20)) {
    const query = randomValues(6, seed + 2);
    const distances = range(500).map((row) => sum(query.map((value, i) => (value - vectors[row * 6 + i]) ** 2)));
    expect([tree.nearest(query, 500), tree.nearest(vectors.slice(seed * 6, seed * 6 + 6), 0)]).toEqual([
      distances.indexOf(Math.min(...distances)),
      seed,
    ]);
  }
});

test('PatchMatch comes to the nearest patches, and voting is the mean of the patches over each pixel', () => {
  holds(8, [upTo(40, 5), upTo(40, 5), upTo(2), fc.boolean()], (width, height, vectors, tile) => {
    const arena = new Arena();
    const source = { width: 8, height: 7 };
    const depth = 4 * vectors;
    const [ours, theirs] = [width * height, 56].map((count) => arena.floats(count * depth));
    ours.set(randomValues(ours.length, 1));
    theirs.set(randomValues(theirs.length, 2));
    const field = new PatchField(
      { target: { width, height }, source, vectors, radius: 2, tile },
      usableCentres(source, 2),
      Random.seeded(1),
      arena,
    );
    range(60).forEach(() => field.sweep(ours.byteOffset, theirs.byteOffset, 4));
    const pairs = (centre, match) =>
      range(25)
        .map((i) => [(i % 5) - 2, Math.floor(i / 5) - 2])
        .map(([u, v]) => [
          ((Math.floor(centre / width) + v + height) % height) * width + ((centre + u + width) % width),
          match + v * 8 + u,
        ]);
    const error = (centre, match) =>
      sum(
        pairs(centre, match).flatMap(([a, b]) =>
          range(depth).map((c) => (ours[a * depth + c] - theirs[b * depth + c]) ** 2),
        ),
      );
    const votes = range(width * height).map(() => []);
    for (const centre of field.centres) {
      expect(field.errors[centre]).toBeCloseTo(Math.min(...[...field.usable].map((match) => error(centre, match))), 3);
      for (const [a, b] of pairs(centre, field.matches[centre])) votes[a].push(theirs[b * depth + depth - 1]);
    }
    field.vote(ours.byteOffset, theirs.byteOffset);
    votes.forEach((values, pixel) =>
      expect(ours[pixel * depth + depth - 1]).toBeCloseTo(sum(values) / values.length, 5),
    );
    arena.dispose();
  });
});
