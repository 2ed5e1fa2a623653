import { createServer } from 'node:http';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { staticHost } from '../../bench/static-host.js';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';

const visit = useEditor();

const GONE = /404|dynamically imported|Failed to fetch/;
const NEW_VERSION = /A new version has probably been published/;
const blurred = () => graph({ noise: ['noise', { width: 16, height: 16 }], blur: ['blur', {}, { image: 'noise' }] });
const retitle = (editor, title) => editor.page.getByLabel('Document title').fill(title);
const failure = (editor, hasText) => editor.page.locator('.boundary', { hasText });

/** Answers 404 for the files, as a host does after a deployment. Returns a function that brings them back. */
async function remove({ page }, files) {
  await page.context().route(files, (route) => route.fulfill({ status: 404 }));
  return () => page.context().unroute(files);
}

async function reloadFrom({ page }, within) {
  await Promise.all([page.waitForEvent('load'), within.getByRole('button', { name: 'Reload' }).click()]);
}

test('chunks that are gone leave the rest working, and Reload keeps the last edit', async () => {
  const editor = await visit({ expected: GONE });
  await editor.open(
    graph({ noise: ['noise', { width: 16, height: 16 }], heights: ['height-map', {}, { image: 'noise' }] }),
  );
  const restore = await remove(editor, /assets\/.*\.js/);
  await editor.select('heights');
  expect(await failure(editor, 'The formula').textContent()).toMatch(NEW_VERSION);
  await editor.page.getByRole('button', { name: /sphere/i }).click();
  await failure(editor, 'This view').waitFor();
  await editor.menu('View', 'Arrange automatically');
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringMatching(NEW_VERSION)]);
  await editor.button('Presets').click();
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringMatching(/^The dialog.*A new version/)]);
  await retitle(editor, 'Last edit');
  await editor.button('Texloom').click();
  await failure(editor, 'The start page').waitFor();
  await restore();
  await reloadFrom(editor, editor.page.locator('.notice'));
  await editor.node('heights').waitFor();
  expect(await editor.title()).toBe('Last edit');
});

test("the worker's own chunk, or its script at a restart, being gone is explained, and the document can be saved", async () => {
  const editor = await visit({ expected: GONE });
  const restore = await remove(editor, /assets\/(decode-unusual|engine\.worker)/);
  await editor.send(
    'drop',
    'scan.tif',
    await sharp(await photo())
      .toColourspace('cmyk')
      .tiff()
      .toBuffer(),
  );
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringMatching(/^scan.tif.*A new version.*Reload/)]);
  await editor.page.workers()[0].evaluate(() => setTimeout(() => self.close()));
  await editor.button('Not running').waitFor();
  await editor.idle();
  await retitle(editor, 'Last edit');
  expect((await editor.document()).title).toBe('Last edit');
  await restore();
  await reloadFrom(editor, editor.page.locator('.notice', { hasText: NEW_VERSION }));
  await editor.reaches('number', 'computed|cached');
  expect(await editor.title()).toBe('Last edit');
});

test('the service worker supplies the chunks that the host no longer has', async () => {
  const host = await staticHost('dist/app');
  onTestFinished(host.close);
  const editor = await visit({ url: host.url });
  const isKept = () => editor.page.evaluate(async () => Boolean(await caches.match('./'))).catch(() => false);
  await expect.poll(isKept, PATIENCE).toBe(true);
  await editor.page.reload();
  await editor.idle();
  host.close();
  const emptied = createServer((_, response) => response.writeHead(404).end());
  emptied.listen(new URL(host.url).port, '127.0.0.1');
  onTestFinished(() => emptied.close().closeAllConnections());
  await editor.menu('File', 'My documents…');
  await editor.button('Export all').waitFor();
});

test('Reload refuses while the last edit cannot be stored, and offers it as a download', async () => {
  const editor = await visit({ expected: GONE });
  await remove(editor, /assets\/.*\.js/);
  await editor.page.evaluate(() => {
    IDBObjectStore.prototype.put = Storage.prototype.setItem = () => {
      throw new DOMException('The disk failed.', 'UnknownError');
    };
  });
  await retitle(editor, 'Only in memory');
  await editor.button('Presets').click();
  await editor.button('Reload').click();
  const notice = editor.page.locator('.notice', { hasText: 'was not reloaded' });
  const { name } = await editor.download(() => notice.getByRole('button', { name: 'Download' }).click());
  expect(name).toBe('Only in memory.texloom.json');
});

test('an error in one node card or panel stays there, and Try again brings it back', async () => {
  const editor = await visit({ expected: /broken/ });
  await editor.page.evaluate(() => {
    const { createElement } = Document.prototype;
    window.broken = true;
    Document.prototype.createElement = function (tag, ...rest) {
      if (window.broken && tag === 'input' && new Error().stack.split('\n').length > 8) throw new Error('broken');
      return createElement.call(this, tag, ...rest);
    };
  });
  await editor.send('drop', 'graph.texloom.json', Buffer.from(saveDocument(blurred())));
  await editor.node('blur').locator('.boundary').waitFor();
  await editor.select('blur');
  await failure(editor, 'The inspector').waitFor();
  await editor.page.locator('.stage > canvas').waitFor();
  expect(await editor.wires()).toBe(1);
  await editor.page.evaluate(() => (window.broken = false));
  await failure(editor, 'The inspector').getByRole('button', { name: 'Try again' }).click();
  await editor.page.locator('.inspector .number').first().waitFor();
});

test('when the whole editor fails, the document can still be downloaded; a missing entry script is explained', async () => {
  const editor = await visit({ expected: /broken|404/ });
  await retitle(editor, 'Last edit');
  await editor.document();
  await editor.page.addInitScript(() => {
    const listen = window.addEventListener;
    window.addEventListener = (type, ...rest) => {
      if (type === 'paste') throw new Error('broken');
      listen(type, ...rest);
    };
  });
  await editor.page.reload();
  await failure(editor, 'The editor').waitFor();
  const { bytes } = await editor.download(() => editor.button('Download the document').click());
  expect((await loadDocument(bytes)).document.title).toBe('Last edit');

  await remove(editor, /assets\/.*\.js/);
  await reloadFrom(editor, failure(editor, 'The editor'));
  await failure(editor, NEW_VERSION).getByRole('button', { name: 'Reload' }).waitFor();
});
