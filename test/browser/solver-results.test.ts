import { expect, test } from 'vitest';
import { editAt } from '../../src/graph-runtime/groups/inside.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

const small = () => preset('gram', { size: 32, steps: 4, exemplarSize: 32 });

test("a solver's result outlives a cleared cache and a reload, and is removed only after a confirmation", async () => {
  const editor = await visit();
  await editor.open(await small());
  await editor.page.getByLabel('Document title').fill('Mine');
  await editor.run();
  await editor.menu('File', 'Storage…');
  const line = editor.dialog().getByRole('group', { name: 'Optimizer in "Mine"' });
  await line.waitFor();
  await editor.dialog().getByLabel('Cache budget').selectOption('Keep none');
  await editor.button('Clear').click();
  const cache = editor.dialog().getByRole('group', { name: 'Results and checkpoints' });
  await expect.poll(() => cache.locator('output').textContent(), PATIENCE).toMatch(/^0 /);
  await editor.page.reload();
  await editor.reaches('optimizer', 'cached');

  await editor.menu('File', 'Storage…');
  await line.getByRole('button', { name: 'Remove…' }).click();
  await line.getByRole('button', { name: 'Keep it' }).click();
  await line.getByRole('button', { name: 'Remove…' }).click();
  await line.getByRole('button', { name: 'Remove it' }).click();
  await line.waitFor({ state: 'detached' });
  await editor.button('Close').click();
  await editor.reaches('optimizer', 'waiting');
});

test('deleting a document unpins its results, and Undo pins them again', async () => {
  const editor = await visit();
  await editor.open(await small());
  await editor.page.getByLabel('Document title').fill('Mine');
  await editor.run();
  await editor.menu('File', 'Storage…');
  const line = editor.dialog().getByRole('group', { name: /^Optimizer in/ });
  await line.waitFor();
  await editor.button('Delete all').click();
  await line.waitFor({ state: 'detached' });
  await editor.dialog().getByRole('button', { name: 'Undo' }).click();
  await expect.poll(() => line.getAttribute('aria-label'), PATIENCE).toBe('Optimizer in "Mine"');
});

test('a solver inside a group continues after a change of weights', async () => {
  const editor = await visit();
  const grouped = makeGroup(await small(), new Set(['combine', 'optimizer']), registry);
  const adam = (inside) => ({
    ...inside,
    nodes: inside.nodes.map((node) =>
      node.id === 'optimizer' ? { ...node, params: { ...node.params, method: 'adam' } } : node,
    ),
  });
  await editor.open(editAt(grouped.graph, [grouped.id], adam));
  await editor.run();
  await editor.type('Smoothing', 1);
  await editor.button('Carry on from step 4').click();
  await editor.reaches('result', 'computed');
  const { groups } = await editor.document();
  expect(groups[0].nodes.find(({ id }) => id === 'combine').params.earlier).toMatchObject([{ until: 4 }]);
});

test("the editor's PNG and WebP keep the alpha that is wired to Output", async () => {
  const editor = await visit();
  const output = (format) => ['output', { format }, { image: 'noise', alpha: 'half' }];
  await editor.open(
    graph({
      noise: ['noise', { width: 32, height: 16 }],
      half: ['mask', { shape: 'left' }, { image: 'noise' }],
      result: output('png'),
      other: output('webp'),
    }),
  );
  await editor.press('l');
  for (const id of ['result', 'other']) {
    const { data, info } = await pixelsOf(await editor.result(id));
    expect([info.channels, data[3], data.at(-1)]).toEqual([4, 255, 0]);
  }
});
