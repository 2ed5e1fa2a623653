import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { sha256 } from 'hash-wasm';
import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';

const visit = useEditor();

const STORES = { documents: 'texloom-documents', assets: 'texloom-assets', nodes: 'texloom-library' };

/** Calls a method of one of the editor's object stores. Arrays of numbers are passed as bytes. */
const inStore = ({ page }, store, method, ...values) =>
  page.evaluate(
    async ([database, store, method, values]) => {
      const opening = indexedDB.open(database);
      opening.onupgradeneeded = () => opening.result.createObjectStore(store);
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const transaction = opening.result.transaction(store, 'readwrite');
      const passed = values.map((value) => (typeof value[0] === 'number' ? Uint8Array.from(value) : value));
      const request = transaction.objectStore(store)[method](...passed);
      await new Promise((resolve) => (transaction.oncomplete = resolve));
      opening.result.close();
      return request.result;
    },
    [STORES[store], store, method, values],
  );
const storedAssets = (editor) => inStore(editor, 'assets', 'getAllKeys');

/** Reads that reach a key with this prefix fail, as they do when a record's file on disk is lost. */
const failReads = ({ page }, store, prefix) =>
  page.evaluate(
    ([store, prefix]) => {
      const installed = 'failing' in window;
      window.failing = { store, prefix };
      if (installed) return;
      for (const method of ['get', 'getAll', 'getAllKeys', 'openCursor']) {
        const original = IDBObjectStore.prototype[method];
        IDBObjectStore.prototype[method] = function (key) {
          const { store, prefix } = window.failing;
          const reached = typeof key === 'string' ? key.startsWith(prefix) : method !== 'getAllKeys' || !prefix;
          if (this.name === store && reached) throw new DOMException('The disk failed.', 'NotReadableError');
          return original.call(this, key);
        };
      }
    },
    [store, prefix],
  );

async function withPhoto(title, pattern) {
  const bytes = await photo(pattern, 16, 16);
  const file = { hash: await sha256(bytes), name: `${pattern}.png` };
  const document = { ...graph({ exemplar: ['image', { file }] }), title };
  const text = saveDocument(document);
  const record = { id: title, title, text, savedAt: 1, edited: true, writer: title, count: 1 };
  return { bytes, hash: file.hash, text, record };
}
const [wall, cloth, stones] = await Promise.all([
  withPhoto('Wall', 'bricks'),
  withPhoto('Cloth', 'weave'),
  withPhoto('Stones', 'pebbles'),
]);

/** Two documents and a library entry, each with a photo of its own. */
async function withStoredWork() {
  const editor = await visit();
  for (const { bytes, hash } of [wall, cloth, stones]) await inStore(editor, 'assets', 'put', [...bytes], hash);
  for (const { record } of [wall, cloth]) await inStore(editor, 'documents', 'put', record, `document/${record.id}`);
  await inStore(editor, 'nodes', 'put', stones.text, 'Stones');
  return editor;
}

/** Waits for a notice, dismisses it, and returns its text. */
async function takeNotice({ page }, hasText) {
  const notice = page.locator('.notice', { hasText });
  const text = await notice.textContent();
  await notice.locator('[aria-label=Dismiss]').click();
  return text;
}

async function tidy(editor) {
  await editor.button('Tidy up').click();
  return takeNotice(editor, /removed/i);
}

async function exported(editor) {
  const { name, bytes } = await editor.download(() => editor.button('Export all').click());
  const files = unzipSync(bytes);
  return { name, bytes, files, report: files['MISSING.txt'] && strFromU8(files['MISSING.txt']) };
}

test('Tidy up removes nothing while any stored record cannot be read, and then only what is unused', async () => {
  const editor = await withStoredWork();
  await inStore(editor, 'assets', 'put', [1, 2, 3], 'f'.repeat(64));
  await inStore(editor, 'documents', 'put', [{ text: wall.text, savedAt: 0 }], 'versions/Wall');
  const contents = async () => [await storedAssets(editor), await inStore(editor, 'documents', 'getAllKeys')];
  await editor.menu('File', 'Storage…');
  await editor.page.getByText('2 edited').waitFor();
  const before = await contents();
  for (const [store, prefix, name] of [
    ['documents', 'document/Wall', 'document/Wall'],
    ['documents', '', 'The list of documents'],
    ['documents', 'versions/', 'versions/Wall'],
    ['nodes', 'Stones', 'The library entry "Stones"'],
  ]) {
    await failReads(editor, store, prefix);
    expect(await tidy(editor)).toMatch(new RegExp(`Nothing was removed.*${name} could not be read: The disk failed`));
  }
  await failReads(editor, 'none', '');
  await inStore(editor, 'documents', 'put', { ...wall.record, text: wall.text.slice(0, 60) }, 'document/Wall');
  expect(await tidy(editor)).toContain('The document "Wall" could not be read');
  await inStore(editor, 'documents', 'put', wall.record, 'document/Wall');
  await editor.page.evaluate(() => (localStorage['texloom-journal/1'] = '{"saved":'));
  expect(await tidy(editor)).toContain('An unsaved edit could not be read');
  expect(await contents()).toEqual(before);

  await editor.dialog().getByRole('group', { name: 'An unsaved edit' }).getByText('Remove…').click();
  await editor.button('Remove it').click();
  // An edit that conflicts with the stored document, and is older, is now the only user of one photo.
  await inStore(editor, 'documents', 'delete', 'document/Cloth');
  const conflicting = { saved: { ...cloth.record, id: 'Wall', savedAt: 0 } };
  await editor.page.evaluate((text) => (localStorage['texloom-journal/Cloth'] = text), JSON.stringify(conflicting));
  expect(await tidy(editor)).toContain('1 unused file.');
  expect(await storedAssets(editor)).toEqual([wall.hash, cloth.hash, stones.hash].sort());
});

test("Tidy up keeps the photos of another tab's undo history and crop dialog, and of a deletion that can be undone", async () => {
  const editor = await withStoredWork();
  const other = await visit({ beside: editor });
  await other.open(graph({ exemplar: ['image', { maxSize: 64 }] }));
  await other.send('drop', 'undone.png', await photo('bricks', 20, 20));
  await other.button('undone.png').waitFor();
  await other.button('Undo').click();
  await other.send('drop', 'large.png', await photo('bricks', 80, 80));
  await other.dialog().waitFor();
  await editor.menu('File', 'Storage…');
  await editor.page.getByText('3 edited').waitFor();
  await editor.button('Delete all').click();
  await editor.page.getByText('Deleted all documents.').waitFor();
  expect([await tidy(editor), (await storedAssets(editor)).length]).toEqual([expect.stringContaining('0 unused'), 5]);

  await other.page.evaluate(() => (BroadcastChannel.prototype.postMessage = () => {}));
  expect(await tidy(editor)).toMatch(/Nothing was removed.*Another tab/);
  await other.page.close();
  await editor.page.waitForFunction(async () => (await navigator.locks.query()).held.length === 2);
  expect(await tidy(editor)).toContain('2 unused files');
});

test('Export all gives all that can be read, and lists the rest on screen and in the file', async () => {
  const editor = await withStoredWork();
  await editor.menu('File', 'My documents…');
  for (const [store, prefix, problem, present] of [
    ['documents', 'document/Wall', 'document/Wall could not be read', ['cloth.texloom.json', `assets/${wall.hash}`]],
    ['documents', '', 'The list of documents could not be read', ['library/stones.texloom.json']],
    ['nodes', '', 'Your library could not be read', ['wall.texloom.json', 'cloth.texloom.json']],
    ['assets', cloth.hash, '"Cloth" (cloth.texloom.json) lacks weave.png', ['wall.texloom.json', 'cloth.texloom.json']],
  ]) {
    await failReads(editor, store, prefix);
    const { name, files, report } = await exported(editor);
    expect([name, Object.keys(files)]).toEqual(['texloom-documents-incomplete.zip', expect.arrayContaining(present)]);
    expect([report, await takeNotice(editor, 'incomplete')]).toEqual(
      Array(2).fill(expect.stringContaining(`${problem}: The disk failed.`)),
    );
  }
  await failReads(editor, 'none', '');
  const newer = wall.text.replace('"version": 1', '"version": 99');
  await inStore(editor, 'documents', 'put', { ...wall.record, text: newer }, 'document/Wall');
  const { files, report } = await exported(editor);
  expect(report).toMatch(/"Wall" could not be read: This document is in format 99.*unreadable\/the document wall.txt/);
  expect(strFromU8(files['unreadable/the document wall.txt'])).toBe(newer);
  expect(wall.bytes.equals(files[`assets/${wall.hash}`])).toBe(true);
});

test('Save and a link say which photo they lack, and the saved file still opens', async () => {
  const editor = await withStoredWork();
  await editor.open((await loadDocument(wall.text)).document);
  await inStore(editor, 'assets', 'put', [1, 2, 3], wall.hash);
  expect((await editor.saved()).assets.size).toBe(0);
  expect(await takeNotice(editor, 'incomplete')).toContain('bricks.png is left out: Its stored copy is damaged.');
  await failReads(editor, 'assets', wall.hash);
  await editor.button('Share').click();
  expect(await takeNotice(editor, 'incomplete')).toContain('bricks.png is left out: The disk failed.');
});

test('a backup is restored in a clean profile, once, and what is wrong in one is named', async () => {
  const editor = await withStoredWork();
  await editor.menu('File', 'My documents…');
  const backup = await exported(editor);
  expect([backup.name, backup.report]).toEqual(['texloom-documents.zip', undefined]);

  const clean = await visit({ startPage: true });
  await clean.send('drop', backup.name, backup.bytes);
  expect(await takeNotice(clean, 'Restored')).toBe('Restored 4 documents.');
  expect((await exported(clean)).files).toEqual(backup.files);
  const restore = (bytes) => clean.choose(() => clean.button('Restore').click(), 'backup.zip', Buffer.from(bytes));
  await restore(zipSync({ ...backup.files, 'bad.texloom.json': strToU8('{') }));
  expect(await takeNotice(clean, 'Restored')).toMatch(
    /^Restored 0 documents. 4 already here. bad.texloom.json was not/,
  );
  await restore(backup.bytes.subarray(0, 500));
  expect(await takeNotice(clean, 'Restored')).toContain('backup.zip was not restored: It is not a whole ZIP file');
  await clean.dialog().getByRole('button', { name: /^Wall/ }).click();
  await clean.reaches('exemplar', 'computed');
});

test.each([
  ['granted', 'async () => (window.asked = true)', 0],
  ['refused', 'async () => !(window.asked = true)', 1],
  ['unavailable', '() => { window.asked = true; throw new TypeError("persist is not a function"); }', 1],
])('persistent storage is requested after the first edit; it is %s', async (_, persist, warnings) => {
  const prepare = (context) => context.addInitScript(`StorageManager.prototype.persist = ${persist}`);
  const editor = await visit({ persistent: false, prepare });
  const edit = async (title) => {
    await editor.idle();
    expect(await editor.page.evaluate(() => window.asked)).toBeUndefined();
    await editor.page.getByLabel('Document title').fill(title);
    await editor.page.waitForFunction(() => window.asked);
    await editor.document();
  };
  await edit('Mine');
  await expect.poll(editor.notices, PATIENCE).toEqual(Array(warnings).fill(expect.stringContaining('seven days')));
  if (warnings === 0) return;
  const { bytes } = await editor.download(() => editor.button('Download a backup').click());
  expect(Object.keys(unzipSync(bytes))).toEqual(['mine.texloom.json']);
  await editor.page.reload();
  await edit('Still mine');
  expect(await editor.notices()).toEqual([]);
});
