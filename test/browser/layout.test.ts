import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { PORT_REACH } from '../../src/ui/graph/layout/columns.ts';
import { CARD_WIDTH, cardOf } from '../support/card-sizes.ts';
import { PATIENCE, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';
import { boxesOver, faultsOf } from '../support/layouts.ts';

const visit = useEditor();

/** In the graph's coordinates. `height` is without the card's messages. */
const measure = ({ page }) =>
  page.evaluate(() => {
    const viewport = document.querySelector('.react-flow__viewport');
    const { a: zoom } = new DOMMatrix(getComputedStyle(viewport).transform);
    const origin = viewport.getBoundingClientRect();
    const boxOf = (element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return { x: (x - origin.x) / zoom, y: (y - origin.y) / zoom, width: width / zoom, height: height / zoom };
    };
    return {
      cards: [...document.querySelectorAll('.node')].map((card) => ({
        box: boxOf(card),
        height: [...card.querySelectorAll(':scope > :is(.failure, .note)')].reduce(
          (left, message) => left - boxOf(message).height - 6,
          boxOf(card).height,
        ),
        inputs: [...card.querySelectorAll('.react-flow__handle.target')].map((port) => [
          port.dataset.handleid,
          boxOf(port),
        ]),
      })),
      paths: [...document.querySelectorAll('.react-flow__edge-path')].map((path) => path.getAttribute('d')),
    };
  });

test('the size model has the ports of every card in the presets and lessons, and is never too small', async () => {
  const distinct = new Map();
  for (const folder of ['presets', 'lessons'])
    for (const file of readdirSync(folder).filter((name) => name.endsWith('.json')))
      for (const node of (await loadDocument(readFileSync(`${folder}/${file}`, 'utf8'))).document.nodes)
        if (registry.has(node.type)) distinct.set(node.type + cardOf(node, registry.get(node.type)).height, node);
  // Wired to a node of unknown type, they keep their ports and compute nothing.
  const nodes = [...distinct.values()].map((node, i) => ({
    ...node,
    id: `n${i}`,
    position: [200 * (i % 16), 700 * Math.floor(i / 16)],
    inputs: Object.fromEntries(Object.keys(node.inputs).map((port) => [port, { node: 'none', port: 'image' }])),
  }));
  const editor = await visit();
  await editor.open({
    ...graph({}),
    nodes: [...nodes, { ...graph({ none: ['unknown'] }).nodes[0], position: [-200, 0] }],
  });
  const wrong = (await measure(editor)).cards.slice(0, -1).flatMap(({ box, height, inputs }, i) => {
    const model = cardOf(nodes[i], registry.get(nodes[i].type));
    const errors = inputs.flatMap(([port, { x, y, height }]) => [
      y + height / 2 - box.y - model.inputY(port),
      box.x - x - PORT_REACH,
    ]);
    // In a narrower font a label may take a line less.
    const fits = height < model.height + 1.5 && height > model.height - 40;
    return fits && [...errors, box.width - CARD_WIDTH].every((error) => Math.abs(error) < 1.5)
      ? []
      : `${nodes[i].type}: ${height} for ${model.height}, ${errors}`;
  });
  expect(wrong).toEqual([]);
});

test('a wire goes round a card that is in its way, and arranging untangles a heap of cards', async () => {
  const editor = await visit();
  const document = graph({
    noise: ['noise', { width: 16, height: 16 }],
    blur: ['blur', {}, { image: 'noise' }],
    number: ['number'],
    result: ['output', {}, { image: 'noise' }],
  });
  const at = (positions) => ({
    ...document,
    nodes: document.nodes.map((node, i) => ({ ...node, position: positions[i] })),
  });
  const hidden = async () => {
    const { cards, paths } = await measure(editor);
    return [
      paths.length,
      paths.flatMap((path) =>
        boxesOver(
          path,
          cards.map(({ box }) => box),
        ),
      ).length,
    ];
  };
  await editor.open(
    at([
      [0, 0],
      [220, 0],
      [440, 0],
      [660, 0],
    ]),
  );
  await expect.poll(hidden, PATIENCE).toEqual([2, 0]);
  expect((await measure(editor)).paths.filter((path) => path.includes('Q'))).toHaveLength(1);
  await editor.open(
    at([
      [0, 0],
      [0, 0],
      [0, 0],
      [0, 0],
    ]),
  );
  await editor.menu('View', 'Arrange automatically');
  await expect
    .poll(
      async () =>
        faultsOf(
          (await measure(editor)).cards.map(({ box }) => box),
          [],
        ),
      PATIENCE,
    )
    .toEqual([]);
  await expect.poll(hidden, PATIENCE).toEqual([2, 0]);
});
