import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { middleOf, PATIENCE, photo, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

const finished = (editor) => editor.page.locator('[data-busy=false] [data-shows=result]').waitFor();
const photosIn = (editor) => editor.page.locator('.texture-photo .actions > .button').allInnerTexts();
const paramsOf = async (editor, id) => (await editor.document()).nodes.find((node) => node.id === id).params;

/** A small texture of a small photo, in the texture view. */
async function opened(change = (document) => document) {
  const editor = await visit({ settings: { textureView: true } });
  await editor.open(change(await preset('texture', { size: 128 })));
  await editor.send('drop', 'wall.png', await photo('bricks', 160, 128));
  await editor.button('wall.png').waitFor();
  await finished(editor);
  return editor;
}

test('a first visit ends in a downloaded 2048 px texture after one drop and two clicks, with a coarse result first', async () => {
  const editor = await visit({ startPage: true });
  const { page } = editor;
  expect(await page.locator('.start-card:has(img) h2').allTextContents()).toEqual([
    'Make a texture from a photo',
    'Build a loss',
    'Learn how the methods work',
  ]);
  await page.evaluate(() => {
    window.shown = [];
    const record = () => window.shown.push(document.querySelector('[data-shows]')?.dataset.shows);
    new MutationObserver(record).observe(document.body, { subtree: true, attributeFilter: ['data-shows'] });
    new MutationObserver(() => {
      if (document.querySelector('[data-shows=coarse]'))
        window.photoBesideDraft ??= document.querySelector('.texture-photo > .texture-thumbnail img') !== null;
    }).observe(document.body, { subtree: true, childList: true, attributes: true });
  });
  await editor.send('drop', 'garden wall.png', await photo('bricks', 400, 320));
  await editor.button('2048').click();
  const { name, bytes } = await editor.download(() => editor.button('Download').click());

  const { info, data } = await pixelsOf(bytes);
  expect([name, info.width, info.height]).toEqual(['garden wall-texture.png', 2048, 2048]);
  expect(new Set(data.subarray(0, 20_000)).size).toBeGreaterThan(100);
  await expect(loadDocument(bytes)).rejects.toThrow('carries no Texloom graph');
  await page.getByLabel('Include the graph; the photo goes with it').check();
  const withGraph = await editor.download(() => editor.button('Download').click());
  expect((await loadDocument(withGraph.bytes)).assets.size).toBe(1);
  expect((await page.evaluate(() => window.shown)).slice(-2)).toEqual(['coarse', 'result']);
  expect(await page.evaluate(() => window.photoBesideDraft)).toBe(true);
  await page.getByRole('img', { name: 'The picture, two by two' }).waitFor();
  expect(await page.getByRole('list', { name: 'Advice' }).textContent()).toContain('small for this size');
  expect(await page.locator('.texture-download').textContent()).toMatch(/Made in .* on WebAssembly/);
});

test('the start page refuses a bad file, leads to the lessons, and can be reached again', async () => {
  const editor = await visit({ startPage: true });
  await editor.send('paste', 'notes.png', Buffer.from('not a picture'));
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('notes.png could not be used')]);
  await editor.press('n');
  await editor.page.reload();
  await editor.button('Choose a lesson').click();
  await editor.dialog().locator('.document-name').nth(4).click();
  await editor.node('exemplar').waitFor();
  const title = await editor.title();
  await editor.button('Texloom').click();
  await editor.button(`Back to ${title}`).click();
  await editor.node('exemplar').waitFor();
});

test('other seeds are offered as pictures, the graph is one click away and back, and a reload changes nothing', async () => {
  const editor = await opened();
  const pictures = editor.page.locator('.texture-seeds img');
  const bytesOf = async (images) =>
    Promise.all(images.map(async ({ src }) => new Uint8Array(await (await fetch(src)).arrayBuffer()).join()));
  await pictures.nth(3).waitFor();
  const offered = await pictures.evaluateAll(bytesOf);
  expect(new Set(offered).size).toBe(4);
  await editor.button('Use seed 3').click();
  await editor.button('Use seed 1').waitFor();
  await finished(editor);

  await editor.button('Graph').click();
  expect((await editor.states()).computed).toEqual(['apply', 'palette', 'result']);
  expect(await editor.picture('synthesis')).toBe(offered[1]);
  expect(await editor.page.locator('.node .preview img').count()).toBe(await editor.page.locator('.node').count());
  await editor.button('Texture').click();
  const before = await editor.download(() => editor.button('Download').click());
  await editor.page.reload();
  const after = await editor.download(() => editor.button('Download').click());
  expect([await editor.title(), after.bytes.equals(before.bytes)]).toEqual([expect.stringMatching(/^Document/), true]);
});

test('several photos feed one result, and a new photo takes the place of the old ones and of their marks', async () => {
  const stroke = { erase: false, radius: 0.05, points: [0.5, 0.5] };
  const editor = await opened();
  await editor.open(setParam(await editor.document(), 'avoid', 'strokes', [stroke]));
  const weave = await photo('weave', 128, 128);
  const pebbles = await photo('pebbles', 128, 128);
  await editor.choose(() => editor.button('Add a photo').click(), 'weave.png', weave);
  await editor.button('weave.png').waitFor();
  await finished(editor);
  expect([await photosIn(editor), (await paramsOf(editor, 'avoid')).strokes]).toEqual([
    ['wall.png', 'weave.png'],
    [stroke],
  ]);

  await editor.sendAll('drop', { 'a.png': pebbles, 'bad.png': Buffer.from('text'), 'b.png': weave, 'c.png': weave });
  await editor.button('Remove c.png').click();
  await finished(editor);
  expect([await photosIn(editor), (await paramsOf(editor, 'avoid')).strokes]).toEqual([['a.png', 'b.png'], []]);
  expect(await editor.notices()).toEqual([expect.stringContaining('bad.png could not be used')]);

  await editor.open(await preset('random-phase', { size: 32 }));
  await editor.sendAll('drop', { 'a.png': pebbles, 'b.png': weave });
  await editor.page.locator('.notice', { hasText: 'got a.png. A new Image node below the graph has b.png' }).waitFor();
  expect([(await paramsOf(editor, 'exemplar')).file.name, (await paramsOf(editor, 'image')).file.name]).toEqual([
    'a.png',
    'b.png',
  ]);
  await editor.button('Make a texture').click();
  await expect.poll(() => photosIn(editor), PATIENCE).toEqual(['a.png', 'b.png']);
  expect(await editor.title()).toBe('a');
});

test('corners and a cell are dragged by pointer and keyboard, strokes are painted, and all goes back to automatic', async () => {
  const editor = await opened((document) => setParam(document, 'pattern', 'lattice', 'grid'));
  const { page } = editor;
  await editor.button('Straighten').click();
  const corner = editor.button('Top left corner');
  const opposite = editor.button('Bottom right corner');
  await page.locator('.stage > canvas[width]').first().waitFor();
  const from = await middleOf(corner);
  const to = await middleOf(opposite);
  await editor.drag(from, { x: from.x + (to.x - from.x) / 4, y: from.y });
  await opposite.press('Shift+ArrowUp');
  const moved = [0.25, 0, 1, 0, 1, 1 - 10 / (to.y - from.y), 0, 1];
  expect((await paramsOf(editor, 'straight')).corners).toEqual(moved.map((share) => expect.closeTo(share, 2)));
  await page.getByLabel('What to show').selectOption('Result');
  await corner.waitFor({ state: 'detached' });
  await editor.button('Back to automatic').click();
  expect((await paramsOf(editor, 'straight')).corners).toEqual([]);

  await finished(editor);
  await editor.button('Measure pattern').click();
  await editor.button('End of the first vector').press('ArrowRight');
  const { cell } = await paramsOf(editor, 'pattern');
  await editor.button('Origin').press('Shift+ArrowDown');
  const shifts = (await paramsOf(editor, 'pattern')).cell.map((share, i) => share - cell[i]);
  expect(shifts[1]).toBeGreaterThan(0);
  expect(shifts).toEqual([0, 1, 0, 1, 0, 1].map((axis) => expect.closeTo(axis * shifts[1], 4)));

  await editor.button('What to avoid').click();
  await page.locator('canvas[data-brush=true][width]').click();
  expect((await paramsOf(editor, 'avoid')).strokes[0].points.slice(0, 2)).toEqual([
    expect.closeTo(0.5),
    expect.closeTo(0.5),
  ]);
  await editor.button('Done').click();
  await finished(editor);
});

test('an automatic number shows the value that was used, and a result that tiles one way is repeated that way', async () => {
  const editor = await opened();
  const scale = editor.field('Scale');
  const auto = editor.button('Scale: auto');
  await editor.type('Size', '96x64');
  await expect.poll(() => scale.inputValue(), PATIENCE).toBe('0.5');
  await editor.type('Scale', 0.75);
  expect([await auto.getAttribute('aria-pressed'), (await paramsOf(editor, 'scaled')).scale]).toEqual(['false', 0.75]);
  await auto.click();
  expect([await auto.getAttribute('aria-pressed'), (await paramsOf(editor, 'scaled')).scale]).toEqual(['true', 'auto']);

  await editor.field('Tile').selectOption('x');
  await editor.page.getByText('96×64, tiles left to right', { exact: true }).waitFor();
  await editor.page.getByRole('img', { name: 'The picture, two by one' }).waitFor();
  await editor.button('Graph').click();
  await editor.button('Tile 3×1').click();
  await editor.page.getByRole('img', { name: 'The picture, three by one' }).waitFor();
});
