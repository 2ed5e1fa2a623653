import { expect, test } from 'vitest';
import { assetsOf } from '../../src/graph-runtime/document/assets.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

const photos = async (prefix, side) =>
  Object.fromEntries(
    await Promise.all([1, 2, 3, 4, 5].map(async (i) => [`${prefix}${i}.png`, await photo('bricks', side + i, side)])),
  );
const small = await photos('a', 40);

async function keepsAll(editor, files) {
  const kept = async () => {
    const { document, assets } = await editor.saved();
    return [
      assetsOf(document)
        .map(({ name }) => name)
        .sort(),
      assets.size,
    ];
  };
  await expect.poll(kept, PATIENCE).toEqual([Object.keys(files), 5]);
}

test('five photos are all kept on the start page and in the texture view', async () => {
  const editor = await visit({ startPage: true });
  await editor.sendAll('drop', small);
  await editor.button('a5.png').waitFor();
  await editor.button('Stop').click();
  await keepsAll(editor, small);
  const others = await photos('b', 48);
  await editor.sendAll('paste', others);
  await keepsAll(editor, others);
});

test('five photos are all kept on an empty canvas, on a graph that takes one, and on a node', async () => {
  const editor = await visit();
  await editor.open(graph({}));
  await editor.sendAll('drop', small);
  await keepsAll(editor, small);

  await editor.open(await preset('random-phase', { size: 32 }));
  const before = await editor.document();
  await editor.sendAll('paste', small);
  await keepsAll(editor, small);
  expect(await editor.notices()).toEqual([
    expect.stringContaining('got a1.png. New Image nodes below the graph have a2.png, a3.png, a4.png, a5.png'),
  ]);
  expect(await editor.node('exemplar').textContent()).toContain('a1.png');
  await editor.button('Undo').click();
  expect(await editor.document()).toEqual(before);

  await editor.open(graph({ exemplar: ['image'], mask: ['mask'] }));
  await editor.sendAll('drop', small, editor.node('mask'));
  await keepsAll(editor, small);
  expect((await editor.document()).nodes.find(({ id }) => id === 'mask').params.file.name).toBe('a1.png');
});

test('closing the crop dialog says that none of the five was added, and five documents go to My documents', async () => {
  const editor = await visit();
  await editor.open(graph({ exemplar: ['image', { maxSize: 16 }] }));
  await editor.sendAll('drop', small);
  await editor.button('Close').click();
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('none of a1.png, a2.png')]);

  const titles = ['A', 'B', 'C', 'D', 'E'];
  await editor.sendAll(
    'drop',
    Object.fromEntries(titles.map((title) => [`${title}.json`, saveDocument({ ...graph({}), title })])),
  );
  await expect
    .poll(() => editor.page.locator('.document-name strong').allTextContents(), PATIENCE)
    .toEqual(expect.arrayContaining(titles));
});
