import { readdirSync, readFileSync } from 'node:fs';
import { getBezierPath } from '@xyflow/react';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { zoomToFit } from '../../src/ui/graph/layout/columns.ts';
import { curveMeets, curvePath, unionOf } from '../../src/ui/graph/layout/geometry.ts';
import { layOut } from '../../src/ui/graph/layout/layered.ts';
import { graph } from '../support/graphs.ts';
import { boxesOver, faultsOf, layoutFaults, loadDocument, mended } from '../support/layouts.ts';

const files = ['presets', 'lessons'].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => (name.endsWith('.texloom.json') ? `${folder}/${name}` : [])),
);

test.each(files)(
  'in %s no nodes overlap and no wire is behind one (node scripts/lay-out.js mends it)',
  async (file) => {
    expect(layoutFaults((await loadDocument(readFileSync(file, 'utf8'))).document)).toEqual([]);
  },
);

test('the check finds a wire with no way out and cards that overlap, and mending changes only positions', () => {
  const heap = graph({ noise: ['noise'], number: ['number'], result: ['output', {}, { image: 'noise' }] });
  heap.nodes[1].position = [160, 0];
  heap.nodes[2].position = [500, 0];
  expect(layoutFaults(heap)).toEqual(['number overlaps noise', 'the wire from noise.image to result is behind number']);
  const next = mended(heap);
  expect(layoutFaults(next)).toEqual([]);
  expect(next.nodes.map((node, i) => ({ ...node, position: heap.nodes[i].position }))).toEqual(heap.nodes);
  expect(mended(next).nodes).toBe(next.nodes);
});

test("a wire's curve is React Flow's, and is tested where it is drawn", () => {
  const point = fc.record({ x: fc.integer({ min: 0, max: 600 }), y: fc.integer({ min: 0, max: 600 }) });
  fc.assert(
    fc.property(point, point, point, (from, to, corner) => {
      const path = curvePath({ from, to });
      const ends = { sourceX: from.x, sourceY: from.y, targetX: to.x, targetY: to.y };
      expect(path).toBe(getBezierPath({ ...ends, sourcePosition: 'right', targetPosition: 'left' })[0]);
      const boxes = [{ ...corner, width: 164, height: 200 }];
      if (boxesOver(path, boxes).length > 0) expect(curveMeets({ from, to }, boxes, 2, 2)).toBe(true);
      else expect(curveMeets({ from, to }, boxes, -2, 2)).toBe(false);
    }),
    { seed: 1, numRuns: 60 },
  );
});

const linkOf = (from, to, port) => ({ from, to, fromY: 40, toY: 40 + 22 * port, source: String(from) });

test('any graph is arranged with no overlap and no wire behind a card', () => {
  const card = fc.record({ height: fc.integer({ min: 130, max: 420 }), sources: fc.array(fc.nat(), { maxLength: 3 }) });
  fc.assert(
    fc.property(fc.array(card, { minLength: 1, maxLength: 11, size: 'max' }), (cards) => {
      const links = cards.flatMap(({ sources }, to) =>
        to === 0 ? [] : sources.map((n, port) => linkOf(n % to, to, port)),
      );
      const sizes = cards.map(({ height }) => ({ width: 164, height }));
      expect(faultsOf(layOut(sizes, links), links)).toEqual([]);
    }),
    { seed: 1, numRuns: 4 },
  );
});

test('a long chain goes on in a second row, at a zoom that can be read', () => {
  const sizes = Array.from({ length: 12 }, () => ({ width: 164, height: 290 }));
  const links = sizes.slice(1).map((_, i) => linkOf(i, i + 1, 0));
  const boxes = layOut(sizes, links);
  expect(zoomToFit(unionOf(boxes))).toBeGreaterThan(0.55);
  expect(links.filter(({ from, to }) => boxes[to].x < boxes[from].x)).toHaveLength(1);
  expect(faultsOf(boxes, links)).toEqual([]);
});
