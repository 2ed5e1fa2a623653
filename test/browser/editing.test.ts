import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

async function opened(document) {
  const editor = await visit();
  await editor.open(document ?? (await preset('gram', { size: 32, steps: 5, exemplarSize: 32 })));
  return editor;
}

const saved = async (editor) => loadDocument((await editor.download(() => editor.menu('File', 'Save'))).bytes);
const wires = (editor) => editor.page.locator('.react-flow__edge').count();

function send(editor, kind, name, bytes) {
  return editor.page.locator('.react-flow__pane').evaluate(
    (pane, [kind, name, bytes]) => {
      const data = new DataTransfer();
      data.items.add(new File([Uint8Array.from(bytes)], name));
      const options = { bubbles: true, cancelable: true };
      pane.dispatchEvent(
        kind === 'drop'
          ? new DragEvent(kind, { ...options, dataTransfer: data })
          : new ClipboardEvent(kind, { ...options, clipboardData: data }),
      );
    },
    [kind, name, [...bytes]],
  );
}

test('a photo comes in by drop or paste, a large one is scaled with a note, and a non-image changes nothing', async () => {
  const editor = await opened();
  for (const [kind, pattern] of [
    ['drop', 'bricks'],
    ['paste', 'weave'],
  ]) {
    const before = await editor.picture('exemplar');
    await send(editor, kind, `${pattern}.png`, await photo(pattern));
    await expect.poll(() => editor.picture('exemplar'), PATIENCE).not.toBe(before);
  }
  await editor.node('exemplar').getByText('Scaled down from 64×48 to 32×24.').waitFor();
  await send(editor, 'drop', 'notes.png', Buffer.from('not a picture'));
  await expect
    .poll(editor.notices, PATIENCE)
    .toEqual([expect.stringContaining('notes.png could not be used: It is not an image')]);
  expect(await editor.node('exemplar').textContent()).toContain('weave.png');
});

test('a saved file opens in a clean profile with its photo and gives the same picture', async () => {
  const editor = await opened(await preset('quilting', { size: 64 }));
  await send(editor, 'drop', 'bricks.png', await photo());
  await editor.button('bricks.png').waitFor();
  await editor.idle();
  const file = await editor.download(() => editor.page.keyboard.press('Control+s'));
  const other = await visit();
  await send(other, 'drop', file.name, file.bytes);
  await other.reaches('quilt', 'computed');
  await other.idle();
  expect((await other.result()).equals(await editor.result())).toBe(true);
});

test('a wire that cannot work is refused with the reason', async () => {
  const editor = await opened();
  const before = await saved(editor);
  await editor.wire('candidate.image', 'result.image');
  await editor.wire('network.network', 'optimizer.loss');
  await expect
    .poll(editor.notices, PATIENCE)
    .toEqual([
      expect.stringContaining('Output cannot be differentiated'),
      expect.stringContaining('takes loss, but Network gives network'),
    ]);
  expect(await saved(editor)).toEqual(before);
});

test('deleting, moving and a slider drag each undo as one step, and redo', async () => {
  const editor = await opened();
  const { page } = editor;
  const original = await saved(editor);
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
  await expect.poll(() => wires(editor), PATIENCE).toBe(11);
  const edited = await saved(editor);
  for (let i = 0; i < 3; i++) await page.keyboard.press('Control+z');
  expect(await editor.button('Undo').isDisabled()).toBe(true);
  expect(await saved(editor)).toEqual(original);
  for (let i = 0; i < 3; i++) await editor.button('Redo').click();
  expect(await saved(editor)).toEqual(edited);
});

test('the palette finds a node by what it does, and a wrong number is explained and not applied', async () => {
  const editor = await opened(graph({}));
  await editor.page.getByPlaceholder('Search nodes').fill('random pixels');
  await editor.page.keyboard.press('Enter');
  await editor.reaches('noise', 'computed');
  await editor.type('Width', 'wide');
  await editor.page.getByText('It must be a whole number from 1 to 4096.').waitFor();
  expect((await saved(editor)).document.nodes[0].params.width).toBe(128);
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
  expect(await wires(editor)).toBe(1);
  await send(editor, 'drop', 'new.texloom.json', Buffer.from('{"format": "texloom", "version": 99}'));
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('Update Texloom')]);
  expect((await saved(editor)).document.nodes).toEqual(document.nodes);
});

test('opening a preset keeps the edited document, which the File menu brings back', async () => {
  const editor = await opened();
  await editor.page.getByLabel('Document title').fill('My wall');
  await editor.type('Seed', 77);
  await editor.menu('Presets', /^Quilting/);
  await editor.reaches('quilt', 'computed');
  await editor.menu('File', /^My wall/);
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
