import { expect, test } from 'vitest';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

async function opened(document) {
  const editor = await visit();
  await editor.open(document ?? (await preset('gram', { size: 32, steps: 5, exemplarSize: 32 })));
  return editor;
}

test('a photo comes in by drop or paste, a large one is scaled with a note, and a non-image changes nothing', async () => {
  const editor = await opened();
  for (const [kind, pattern] of [
    ['drop', 'bricks'],
    ['paste', 'weave'],
  ]) {
    const before = await editor.picture('exemplar');
    await editor.send(kind, `${pattern}.png`, await photo(pattern));
    await editor.useWholePhoto();
    await expect.poll(() => editor.picture('exemplar'), PATIENCE).not.toBe(before);
  }
  await editor.node('exemplar').getByText('Scaled down from 64×48 to 32×24.').waitFor();
  await editor.send('drop', 'notes.png', Buffer.from('not a picture'));
  await expect
    .poll(editor.notices, PATIENCE)
    .toEqual([expect.stringContaining('notes.png could not be used: It is not an image')]);
  expect(await editor.node('exemplar').textContent()).toContain('weave.png');
});

test('a saved file opens in a clean profile with its photo and gives the same picture', async () => {
  const editor = await opened(await preset('quilting', { size: 64 }));
  await editor.send('drop', 'bricks.png', await photo());
  await editor.button('bricks.png').waitFor();
  await editor.idle();
  const file = await editor.download(() => editor.page.keyboard.press('Control+s'));
  const other = await visit();
  await other.send('drop', file.name, file.bytes);
  await other.reaches('quilt', 'computed');
  await other.idle();
  expect((await other.result()).equals(await editor.result())).toBe(true);
});

test('a wire that cannot work is refused with the reason', async () => {
  const editor = await opened();
  const before = await editor.saved();
  await editor.wire('candidate.image', 'result.image');
  await editor.wire('network.network', 'optimizer.loss');
  await expect
    .poll(editor.notices, PATIENCE)
    .toEqual([
      expect.stringContaining('Output cannot be differentiated'),
      expect.stringContaining('takes loss, but Network gives network'),
    ]);
  expect(await editor.saved()).toEqual(before);
});

test('deleting, moving and a slider drag each undo as one step, and redo', async () => {
  const editor = await opened();
  const { page } = editor;
  const original = await editor.saved();
  const slider = await editor.field('Steps slider').boundingBox();
  await page.mouse.move(slider.x + 10, slider.y + slider.height / 2);
  await page.mouse.down();
  await page.mouse.move(slider.x + slider.width / 2, slider.y + slider.height / 2, { steps: 6 });
  await page.mouse.up();
  await editor.node('result').locator('header').hover();
  await page.mouse.down();
  await page.mouse.move(1000, 800, { steps: 5 });
  await page.mouse.up();
  await editor.node('smoothing').locator('header').click();
  await page.keyboard.press('Delete');
  await expect.poll(() => editor.wires(), PATIENCE).toBe(11);
  const edited = await editor.saved();
  for (let i = 0; i < 3; i++) await page.keyboard.press('Control+z');
  expect(await editor.button('Undo').isDisabled()).toBe(true);
  expect(await editor.saved()).toEqual(original);
  for (let i = 0; i < 3; i++) await editor.button('Redo').click();
  expect(await editor.saved()).toEqual(edited);
});

test('the palette finds a node by what it does, and a wrong number is explained and not applied', async () => {
  const editor = await opened(graph({}));
  await editor.page.getByPlaceholder('Search nodes').fill('random pixels');
  await editor.page.keyboard.press('Enter');
  await editor.reaches('noise', 'computed');
  await editor.type('Width', 'wide');
  await editor.page.getByText('It must be a whole number from 1 to 4096.').waitFor();
  expect((await editor.saved()).document.nodes[0].params.width).toBe(128);
});

test('the viewer shows the feature maps of a chosen layer, and zooms', async () => {
  const editor = await opened();
  const viewer = editor.page.getByRole('region', { name: 'Viewer' });
  await editor.node('exemplar-features').locator('header').click();
  await viewer.getByLabel('Layer to show').selectOption('level2');
  await viewer.getByText('120 maps of 16×16').waitFor();
  const zoom = async () => Number.parseInt(await viewer.getByRole('button', { name: /%$/ }).textContent());
  const fitted = await zoom();
  await editor.button('Zoom the picture in').click();
  expect(await zoom()).toBeGreaterThan(fitted * 1.3);
});

test('an unknown node is a placeholder whose text stays text, and a newer document is refused', async () => {
  const document = graph({
    odd: ['hologram', { depth: 3 }],
    after: ['output', {}, { image: 'odd.light' }],
    fine: ['noise'],
  });
  document.nodes[0].title = '<img src=x onerror=alert(1)>';
  const editor = await opened(document);
  expect(await editor.states()).toEqual({ failed: ['odd'], blocked: ['after'], computed: ['fine'] });
  expect(await editor.node('odd').locator('header').textContent()).toBe(document.nodes[0].title);
  expect(await editor.wires()).toBe(1);
  await editor.send('drop', 'new.texloom.json', Buffer.from('{"format": "texloom", "version": 99}'));
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('Update Texloom')]);
  expect((await editor.saved()).document.nodes).toEqual(document.nodes);
});

test('opening a preset keeps the edited document, which the File menu brings back', async () => {
  const editor = await opened();
  await editor.page.getByLabel('Document title').fill('My wall');
  await editor.type('Seed', 77);
  await editor.preset('quilting');
  await editor.reaches('quilt', 'computed');
  await editor.menu('File', 'My documents…');
  await editor
    .dialog()
    .getByRole('button', { name: /^My wall/ })
    .click();
  await editor.reaches('optimizer', 'waiting');
  expect(await editor.field('Seed').inputValue()).toBe('77');
});

test('with auto-run on, an edit starts the solver', async () => {
  const editor = await opened();
  await editor.page.getByLabel('Auto-run').check();
  await editor.reaches('result', 'computed');
  await editor.type('Seed', 2);
  expect(await editor.states()).toMatchObject({ computed: ['optimizer', 'result', 'start'] });
});
