import { expect, test } from 'vitest';
import { toggleControl } from '../../src/graph-runtime/document/edit.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

test('a quilt opens into parts with the same picture, says which parts do not fit, and closes with one undo', async () => {
  const editor = await visit();
  const { page } = editor;
  const closed = await preset('quilting', { size: 64, exemplarSize: 64, block: 20 });
  await editor.open(closed);
  const before = await pixelsOf(await editor.result());
  await editor.select('quilt');
  await editor.button('Open into parts').click();
  await editor.node('join').locator('svg[aria-label*="cheapest path"]').waitFor();
  await editor.reaches('result', 'computed|cached');
  expect((await pixelsOf(await editor.result())).data.equals(before.data)).toBe(true);

  await editor.node('neighbourhood').getByLabel('Shape').selectOption('full');
  await editor
    .node('quilt')
    .getByText(/A single pixel has no overlap/)
    .waitFor();
  await editor.button('Undo').click();
  await editor.button('Undo').click();
  await expect.poll(() => page.locator('[data-node]').count(), PATIENCE).toBe(closed.nodes.length);

  await editor.open(toggleControl(closed, { node: 'quilt', param: 'join' }, 'Join'));
  await editor.node('quilt').locator('header').click({ button: 'right' });
  await editor.item('Open into parts').click();
  await expect
    .poll(() => editor.notices(), PATIENCE)
    .toContainEqual(expect.stringContaining('The control "Join" sets Join'));
  expect(await page.locator('[data-node]').count()).toBe(closed.nodes.length);
});
