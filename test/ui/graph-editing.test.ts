import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { contains, freeSpot } from '../../src/ui/graph/free-spot.ts';
import { ranked, searchableNode, SYNONYMS } from '../../src/ui/graph/search.ts';
import { unwiredStates } from '../../src/ui/graph/unwired.ts';
import { graph, run } from '../support/graphs.ts';

describe('node search', () => {
  const own = ['Gram', 'My image loss', 'Photo', 'Über-Maß', 'Color ramp'].map((title) => ({
    id: `group:${title}`,
    title,
    summary: 'Blur, Network and Image.',
    category: 'My library',
  }));
  const all = [...own, ...registry.values()];
  const first = (search, specs = all) => ranked(specs, search, searchableNode).at(0)?.id;

  test("every node's exact title finds it first, in any case and whatever the list's order", () => {
    for (const specs of [all, all.toReversed()])
      for (const { id, title } of specs)
        for (const search of [title, title.toLowerCase(), ` ${title.replaceAll('ß', 'ẞ').toUpperCase()} `])
          expect(first(search, specs), search).toBe(id);
  });

  test.each([
    ['exemplar', 'image'],
    ['photo', 'image'],
    ['input', 'image'],
    ['exem', 'image'],
    ['efros-leung', 'efros-leung'],
    ['color space', 'colour-space'],
    ['gram', 'gram-loss'],
    ['no such thing', undefined],
  ])('"%s" finds %s', (search, id) => expect(first(search, [...registry.values()])).toBe(id));

  test('every synonym belongs to a node, and finds it first', () => {
    for (const [id, words] of Object.entries(SYNONYMS))
      for (const word of words) expect(first(word, [...registry.values()]), word).toBe(id);
  });
});

describe('a node that waits for wires', () => {
  test('is every new node that cannot run, and still fails in the evaluator', async () => {
    const document = graph(Object.fromEntries([...registry.keys()].map((type) => [type, [type]])));
    for (const node of document.nodes) node.version = registry.get(node.type).version;
    const states = unwiredStates(document, registry);
    const { plan } = await run(document, { targets: [] });
    expect([...states.keys()].sort()).toEqual([...plan.failures.keys()].sort());
    expect(states.size).toBeGreaterThan(50);
  });

  test('calms what it feeds, but hides no fault', () => {
    const document = graph({
      noise: ['noise'],
      blur: ['blur'],
      after: ['blur', {}, { image: 'blur' }],
      tv: ['total-variation', {}, { image: 'noise' }],
      solver: ['optimizer', {}, { start: 'noise', loss: 'tv.loss' }],
      invalid: ['blur', { radius: -1 }],
      unknown: ['nothing'],
      miswired: ['blend', {}, { base: 'tv.loss' }],
      both: ['blend', {}, { base: 'after', over: 'invalid' }],
    });
    expect(Object.fromEntries(unwiredStates(document, registry))).toEqual({
      blur: 'unwired',
      after: 'after-unwired',
      solver: 'unwired',
    });
  });
});

describe('the place of a new node', () => {
  const box = fc.record({
    x: fc.integer({ min: 0, max: 900 }),
    y: fc.integer({ min: 0, max: 900 }),
    width: fc.integer({ min: 100, max: 400 }),
    height: fc.integer({ min: 60, max: 500 }),
  });
  const covers = (a, b) =>
    Math.min(a.x + a.width, b.x + b.width) > Math.max(a.x, b.x) &&
    Math.min(a.y + a.height, b.y + b.height) > Math.max(a.y, b.y);

  test('covers no other, and is where it was asked for if that is free', () => {
    const property = fc.property(box, fc.array(box, { maxLength: 60 }), (wanted, others) => {
      const spot = freeSpot(wanted, others);
      expect(others.some((other) => covers(spot, other))).toBe(false);
      expect(spot === wanted).toBe(!others.some((other) => covers(wanted, other)));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('is in view if there is room', () => {
    const view = { x: 0, y: 0, width: 800, height: 300 };
    const spot = freeSpot({ x: 10, y: 10, width: 160, height: 200 }, [{ x: 0, y: 0, width: 500, height: 300 }], view);
    expect(contains(view, spot)).toBe(true);
  });
});
