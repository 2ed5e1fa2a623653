// What release 0.1.0 left in a browser: two documents, a photo, a trained automaton, changed settings, and an edit that
// had reached the journal but not the database. Never change the fixture: a later release gets a new one beside it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { hosted } from '../support/hosting.ts';

const visit = useEditor();

const STORED = JSON.parse(readFileSync('test/fixtures/storage-1.json', 'utf8'));

/** Runs in the page. A record is a plain `value`, or `bytes` in base64, which with a `type` are a Blob. */
async function restore(stored) {
  Object.assign(localStorage, stored.localStorage);
  const revive = ({ value, bytes, type }) => {
    if (bytes === undefined) return value;
    const data = Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0));
    return type ? new Blob([data], { type }) : data;
  };
  for (const [name, { version, stores }] of Object.entries(stored.indexedDB)) {
    const opening = indexedDB.open(name, version);
    opening.onupgradeneeded = () => {
      for (const [storeName, records] of Object.entries(stores)) {
        const store = opening.result.createObjectStore(storeName);
        for (const [key, record] of Object.entries(records)) store.put(revive(record), key);
      }
    };
    await new Promise((onsuccess, onerror) => Object.assign(opening, { onsuccess, onerror }));
    opening.result.close();
  }
}

async function upgradedEditor() {
  const url = await hosted('dist/app', { files: { '/coi-serviceworker.js': '' } });
  const prepare = async (context) => {
    const page = await context.newPage();
    await page.route(url, (route) => route.fulfill({ contentType: 'text/html', body: '' }));
    await page.goto(url);
    await page.evaluate(restore, STORED);
    await page.close();
  };
  return visit({ url, prepare, first: 'exemplar' });
}

async function openAutomaton(editor) {
  await editor.menu('File', 'My documents…');
  await editor
    .dialog()
    .getByRole('button', { name: /^Small automaton/ })
    .click();
  await editor.node('trainer').waitFor();
  await editor.idle();
}

/** All that was stored, but for the nodes' versions, which loading may raise. */
function contentOf({ text }) {
  const { title, description, controls, nodes } = JSON.parse(text);
  return { title, description, controls, nodes: nodes.map((node) => ({ ...node, version: expect.any(Number) })) };
}

test("the release's documents, photo, unsaved edit and settings come back whole", async () => {
  const editor = await upgradedEditor();
  const { page } = editor;
  const [, journal] = Object.entries(STORED.localStorage).find(([key]) => key.startsWith('texloom-journal/'));
  await editor.reaches('result', 'computed');
  const { document, assets } = await editor.saved();
  expect(document).toMatchObject(contentOf(JSON.parse(journal).saved));
  expect(await editor.field('Seed').inputValue()).toBe('4242');
  expect([...assets.values()].map((bytes) => readFileSync('test/fixtures/stones.png').equals(bytes))).toEqual([true]);

  await page.locator('[data-theme=dark]').waitFor();
  await page.locator('.react-flow__minimap').waitFor();
  await page.getByTitle('Where the graph is computed').click();
  expect(await page.getByLabel('Compute on').inputValue()).toBe('wasm');
  await editor.press('Escape');
  await editor.menu('File', 'Storage…');
  expect(await editor.dialog().getByLabel('Cache budget').inputValue()).toBe('100000000');
  await editor.button('Close').click();

  await editor.menu('File', 'My documents…');
  await expect
    .poll(() => page.locator('.document-name strong').allTextContents(), PATIENCE)
    .toEqual(['Stones', 'Small automaton']);
  expect(await page.locator('.document-row > img').count()).toBe(2);
  await editor.button('Earlier versions of Small automaton').click();
  await expect.poll(() => page.locator('.versions button').count(), PATIENCE).toBe(1);
  await editor.button('Close').click();

  await openAutomaton(editor);
  const records = Object.values(STORED.indexedDB['texloom-documents'].stores.documents);
  const automaton = records.find(({ value }) => value?.title === 'Small automaton').value;
  expect(await editor.document()).toMatchObject(contentOf(automaton));
  expect(await editor.notices()).toEqual([]);
});

test("the release's trained automaton is still a cache hit, and grows the same picture", async () => {
  const editor = await upgradedEditor();
  await openAutomaton(editor);
  expect(await editor.state('trainer')).toBe('cached');
  await editor.run();
  expect(await editor.state('trainer')).toBe('cached');
  const before = await pixelsOf('test/fixtures/storage-1-automaton.png');
  expect((await pixelsOf(await editor.result())).data).toEqual(before.data);
});
