import { expect, test } from 'vitest';
import { middleOf, PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();
const CLIPBOARD = { permissions: ['clipboard-read', 'clipboard-write'] };

function chain() {
  const document = graph({ noise: ['noise', { width: 32, height: 32 }], result: ['output', {}, { image: 'noise' }] });
  document.nodes[1].position = [700, 0];
  return document;
}
const nodeOf = (document, id) => document.nodes.find((node) => node.id === id);
const sourceOf = async (editor, id) => nodeOf(await editor.document(), id).inputs.image?.node;
const EMPTY_SPOT = { x: 500, y: 850 };

test('a dropped wire offers the nodes that fit, a node dropped on a wire goes into it, and menus act on what was clicked', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.open(chain());
  await editor.drag(editor.handle('noise.image', 'source'), EMPTY_SPOT);
  await page.getByRole('option', { name: 'Blur', exact: true }).waitFor();
  expect(await page.getByRole('option', { name: /^(Combine|Network|Animation)$/ }).count()).toBe(0);
  await page.keyboard.type('blur');
  await editor.press('Enter');
  await editor.reaches('blur', 'computed');
  expect(await sourceOf(editor, 'blur')).toBe('noise');

  await page.mouse.dblclick(300, 150);
  await page.getByRole('option', { name: 'Height map' }).click();
  const onWire = { x: 600, y: (await middleOf(editor.handle('noise.image', 'source'))).y };
  await editor.drag(editor.node('height-map').locator('header'), onWire);
  expect([await sourceOf(editor, 'height-map'), await sourceOf(editor, 'result')]).toEqual(['noise', 'height-map']);
  await editor.press('Control+z');
  expect(await sourceOf(editor, 'result')).toBe('noise');
  await editor.button('Add node').click();
  const pane = await page.locator('.react-flow__pane').boundingBox();
  await page.getByRole('option', { name: 'Normal map' }).dragTo(page.locator('.react-flow__pane'), {
    targetPosition: { x: onWire.x + 200 - pane.x, y: onWire.y - pane.y },
    force: true,
  });
  expect(await sourceOf(editor, 'result')).toBe('normal-map');

  await editor.idle();
  await editor.node('normal-map').locator('header').click({ button: 'right' });
  await editor.item('Bypass').click();
  await expect.poll(() => editor.picture('result'), PATIENCE).toBe(await editor.picture('noise'));
  await editor.press('c');
  await editor.node('normal-map').locator('.preview').waitFor({ state: 'detached' });
  await editor.node('normal-map').locator('header').dblclick();
  await page.getByLabel('Name').fill('My bumps: b c f');
  await editor.press('Enter');
  expect(nodeOf(await editor.document(), 'normal-map')).toMatchObject({
    title: 'My bumps: b c f',
    bypassed: true,
    collapsed: true,
  });
});

test('a box selects; the selection duplicates, frames, moves with its frame, pastes into another tab, and all of it undoes', async () => {
  const editor = await visit(CLIPBOARD);
  const { page } = editor;
  await editor.open(chain());
  const original = await editor.document();
  await page.keyboard.down('Shift');
  await editor.drag({ x: 4, y: 150 }, { x: 1160, y: 900 });
  await page.keyboard.up('Shift');
  await page.getByText('2 selected').waitFor();
  await editor.press('Control+c');
  await editor.press('f');
  await page.getByLabel('Name').fill('Both');
  await editor.press('Enter');
  const title = page.locator('[data-annotation=frame] .annotation-text');
  const from = await middleOf(title);
  await editor.drag(title, { x: from.x, y: from.y + 100 });
  const moved = await editor.document();
  expect(
    moved.nodes.map(({ position }) => position[1] > 50 && position[1] === moved.annotations[0].position[1] + 48),
  ).toEqual([true, true]);
  await page.mouse.click(300, 150, { button: 'right' });
  await editor.item('Add a note').click();
  await page.locator('textarea.inline-text').fill('<b>Why</b>\nit works');
  await editor.press('Escape');
  expect(await page.locator('[data-annotation=note]').textContent()).toBe('<b>Why</b>\nit works');
  const corner = page.locator('[data-annotation=note] .handle.bottom.right');
  await editor.drag(corner, { x: (await middleOf(corner)).x + 60, y: (await middleOf(corner)).y });
  expect((await editor.document()).annotations[1].size[0]).toBeGreaterThan(230);
  await editor.select('result');
  await editor.press('Control+d');
  expect(await sourceOf(editor, 'result-2')).toBe('noise');
  await editor.menu('View', 'Arrange automatically');
  await expect.poll(async () => nodeOf(await editor.document(), 'result').position[0], PATIENCE).toBeLessThan(400);
  const [first, second] = (await editor.document()).nodes.slice(1).map(({ position }) => position[1]);
  expect(Math.abs(first - second)).toBeGreaterThan(200);
  await editor.menu('View', 'Minimap');
  await expect.poll(() => page.locator('.react-flow__minimap-node').count(), PATIENCE).toBe(5);
  while (await editor.button('Undo').isEnabled()) await editor.button('Undo').click();
  expect(await editor.document()).toEqual(original);

  const other = await visit({ beside: editor, first: 'noise' });
  await other.menu('File', 'New');
  await other.page.getByText('Drag a node here').waitFor();
  await other.page.mouse.click(500, 300);
  await other.press('Control+v');
  await other.reaches('result', 'cached|computed');
  expect(await sourceOf(other, 'result')).toBe('noise');
});

test('a loss is grouped, opened, given a control, saved to the library and used in another document', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.open(await preset('gram', { size: 32, steps: 5, exemplarSize: 32 }));
  await editor.run();
  const before = (await pixelsOf(await editor.result())).data;
  await editor.select('gram');
  for (const id of ['smoothing', 'combine'])
    await editor
      .node(id)
      .locator('header')
      .click({ modifiers: ['Control'] });
  await editor.press('Control+g');
  await page.getByLabel('Name').fill('Smooth Gram');
  await editor.press('Enter');
  expect(await editor.states()).toMatchObject({ deferred: expect.arrayContaining(['group']) });
  expect([await editor.state('optimizer'), (await pixelsOf(await editor.result())).data]).toEqual(['cached', before]);

  await editor.node('group').locator('header').dblclick();
  await editor.select('gram');
  await editor.button('Show Statistic as a control').click();
  await page.getByRole('navigation', { name: 'Open groups' }).getByRole('button').click();
  await editor.node('group').getByLabel('Statistic').selectOption('gram');
  await editor.reaches('optimizer', 'waiting');
  await editor.select('group');
  await editor.button('Save as a node…').click();
  await editor.button('Save node').click();
  await page.getByText('is in your collection').waitFor();
  await editor.button('Ungroup').click();
  expect(nodeOf(await editor.document(), 'gram').params.statistic).toBe('gram');

  await editor.menu('File', 'New');
  await page.getByText('Drag a node here').waitFor();
  await page.reload();
  await page.getByRole('option', { name: 'Smooth Gram' }).click();
  await editor.reaches('group', 'unwired');
  expect(await editor.node('group').textContent()).toMatch(
    /Exemplar.*Candidate.*Smoothing.*Statistic.*In gram: Connect/,
  );
});

test('a graph is built, wired and run with the keyboard alone, and text fields keep their keys', async () => {
  const editor = await visit();
  const { page } = editor;
  const command = async (words) => {
    await editor.press('Control+k');
    await page.getByPlaceholder('A command, a node or a preset').waitFor();
    await page.keyboard.type(words);
    await editor.press('Enter');
    await editor.dialog().waitFor({ state: 'detached' });
  };
  await command('new');
  await page.getByText('Drag a node here').waitFor();
  for (const name of ['noise', 'output']) {
    await command(`add ${name}`);
    await editor.node(name).waitFor();
  }
  await command('go to output');
  await page.locator('.react-flow__node[data-id=output]:focus').waitFor();
  const [x] = nodeOf(await editor.document(), 'output').position;
  await command('go to output');
  await page.locator('.react-flow__node[data-id=output]:focus').waitFor();
  await editor.press('ArrowRight');
  await editor.press('w');
  await editor.press('ArrowDown');
  await editor.reaches('output', 'computed');
  expect((await editor.download(() => editor.press('Control+e'))).name).toBe('output.png');
  expect(nodeOf(await editor.document(), 'output').position[0]).toBeGreaterThan(x);

  await page.getByLabel('Document title').focus();
  for (const keys of ['Control+a', 'Backspace', 'b', 'c', '?', '/', 'Delete']) await editor.press(keys);
  expect([await editor.title(), await editor.state('output')]).toEqual(['bc?/', 'computed']);
  await editor.press('Tab');
  await editor.press('?');
  await editor.dialog().getByText("Wire the node's inputs").waitFor();
  await editor.press('Escape');
  await editor.dialog().waitFor({ state: 'detached' });
});

test('any setting becomes a control, which the simple view shows with the exemplar and the result', async () => {
  const editor = await visit({ viewport: { width: 1280, height: 720 } });
  const { page } = editor;
  await editor.open(await preset('random-phase', { size: 48 }));
  await editor.select('result');
  await editor.button('Show Format as a control').click();
  await page.getByLabel('Simple view').check();
  await editor.button('Edit the controls and the description').click();
  await editor.type('format', 'File type');
  await editor.button('Edit the controls and the description').click();
  await editor.field('File type').selectOption('JPEG');
  await editor.idle();
  expect(await page.locator('[data-node]').count()).toBe(1);
  await editor.node('exemplar').getByRole('button', { name: 'Choose a photo' }).waitFor();
  expect((await editor.download(() => editor.button('Download this picture').click())).name).toBe('result.jpg');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(1280);
});
