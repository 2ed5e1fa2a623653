import { strFromU8, unzipSync } from 'fflate';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { staticHost } from '../../bench/static-host.js';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { linkTo } from '../../src/graph-runtime/document/link.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { PATIENCE, photo, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';
import { randomValues } from '../support/tensors.ts';

const visit = useEditor();

const small = (controls) => preset('gram', { size: 32, steps: 5, exemplarSize: 32, ...controls });
const noisyPhoto = (side) =>
  sharp(Uint8Array.from(randomValues(side * side * 3, 1, 0, 255)), { raw: { width: side, height: side, channels: 3 } })
    .png()
    .toBuffer();
const retitle = (editor, title) => editor.page.getByLabel('Document title').fill(title);
const listed = (editor) => editor.page.locator('.document-name strong').allTextContents();
const linkIn = (editor) => editor.dialog().getByLabel('Link').inputValue();

test('documents are renamed, duplicated, deleted with undo, gone back in, and exported together', async () => {
  const editor = await visit();
  await editor.open(await small());
  await editor.dropWhole('bricks.png', await photo());
  await editor.button('bricks.png').waitFor();
  await retitle(editor, 'Wall');
  await editor.preset('random-phase');
  await expect.poll(editor.title, PATIENCE).toMatch(/phase/i);
  await editor.menu('File', 'My documents…');
  await editor.button('Duplicate Wall').click();
  await editor.button('Rename Wall (copy)').click();
  await editor.dialog().getByLabel('Name', { exact: true }).fill('../Other');
  await editor.press('Enter');
  await editor.button('Delete Wall').click();
  await expect.poll(() => listed(editor), PATIENCE).toEqual(['../Other', expect.stringMatching(/phase/i)]);
  await editor.dialog().getByRole('button', { name: 'Undo' }).click();
  await expect.poll(() => listed(editor), PATIENCE).toContain('Wall');
  const files = unzipSync((await editor.download(() => editor.button('Export all').click())).bytes);
  const runFiles = ['jpg', 'png', 'run.json'].map((ending) => `history/random phase/1.${ending}`);
  expect(Object.keys(files).sort()).toEqual([
    '-other.texloom.json',
    ...runFiles,
    'random phase.texloom.json',
    'wall.texloom.json',
  ]);
  expect((await loadDocument(strFromU8(files['wall.texloom.json']))).assets.size).toBe(1);
  await editor.button('Earlier versions of Wall').click();
  await editor.page.locator('.versions button').last().click();
  await expect.poll(editor.title, PATIENCE).toMatch(/^Document \d+ \(/);
  await editor.button('Choose a photo').waitFor();

  await editor.idle();
  await editor.menu('File', 'Storage…');
  const cache = editor.dialog().getByRole('group', { name: 'Results and checkpoints' });
  await expect.poll(() => cache.locator('output').textContent(), PATIENCE).toMatch(/^[1-9].* [kM]B/);
  await cache.getByLabel('Cache budget').selectOption('Keep none');
  await expect.poll(() => cache.locator('output').textContent(), PATIENCE).toMatch(/^0 /);
  await editor.button('Tidy up').click();
  await editor.button('Close').click();
  await editor.menu('File', 'My documents…');
  await editor.dialog().getByRole('button', { name: /^Wall/ }).click();
  await editor.button('bricks.png').waitFor();
  await editor.reaches('exemplar', 'computed|cached');
});

test('a link gives the same picture in a clean profile, and one that is too long offers smaller photos', async () => {
  const editor = await visit();
  await editor.open(await small());
  await editor.dropWhole('bricks.png', await photo());
  await editor.button('bricks.png').waitFor();
  await editor.run();
  const expected = (await pixelsOf(await editor.result())).data;
  await editor.button('Share').click();
  const other = await visit({ url: await linkIn(editor), first: 'optimizer', settings: { autoRun: true } });
  expect((await other.states()).waiting).toEqual(['optimizer', 'result']);
  await other.run();
  expect([(await pixelsOf(await other.result())).data, other.page.url().includes('#')]).toEqual([expected, false]);

  await editor.button('Close').click();
  await editor.dropWhole('large.png', await noisyPhoto(300));
  await editor.button('large.png').waitFor();
  await editor.button('Share').click();
  await editor.button('Save as a file').waitFor();
  await editor.button('Link with smaller photos').click();
  await retitle(other, 'Mine');
  await other.page.goto(await linkIn(editor));
  await other.button('large.png').waitFor();
  await other.reaches('exemplar', 'computed');
  await other.menu('File', 'My documents…');
  await expect.poll(() => listed(other), PATIENCE).toContain('Mine');
});

test("someone's graph starts neither a download nor long work", async () => {
  const editor = await visit({ settings: { autoRun: true } });
  const home = editor.page.url().split('#')[0];
  const requests = [];
  editor.page
    .context()
    .on('request', (request) => request.url().replace('blob:', '').startsWith(home) || requests.push(request.url()));
  const heavy = graph({
    model: ['model'],
    player: ['nca-player', { updates: 99_999 }, { model: 'model.model' }],
    large: ['noise', { width: 4096, height: 4096 }],
  });
  const gatys = await preset('gatys');
  await editor.page.goto(linkTo(home, saveDocument({ ...gatys, nodes: [...gatys.nodes, ...heavy.nodes] })));
  await editor.reaches('network', 'failed');
  expect([(await editor.states()).waiting, requests]).toEqual([['large', 'player'], []]);
});

test('an edit survives the tab being killed before the database has it', async () => {
  const editor = await visit();
  await editor.open(await small());
  const keeper = await visit({ beside: editor, first: 'optimizer' });
  // A transaction that never ends holds up the editor's, as a slow disk would.
  await keeper.page.evaluate(async () => {
    const opening = indexedDB.open('texloom-documents');
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const records = opening.result.transaction('documents', 'readwrite').objectStore('documents');
    const hold = () => (records.count().onsuccess = hold);
    hold();
  });
  await editor.type('Seed', 4242);
  await keeper.page.waitForFunction(() => JSON.stringify({ ...localStorage }).includes('4242'));
  const crashed = editor.page.waitForEvent('crash');
  (await editor.page.context().newCDPSession(editor.page)).send('Page.crash').catch(() => {});
  await crashed;
  await keeper.page.close();
  const next = await visit({ beside: editor, first: 'optimizer' });
  expect(await next.field('Seed').inputValue()).toBe('4242');
});

test('two tabs on one document follow each other, and edits that clash are both kept', async () => {
  const first = await visit();
  await first.open(await small());
  await retitle(first, 'Shared');
  const second = await visit({ beside: first, first: 'optimizer' });
  await second.type('Seed', 5);
  await expect.poll(() => first.field('Seed').inputValue(), PATIENCE).toBe('5');
  await first.type('Steps', 6);
  await expect.poll(() => second.field('Steps').inputValue(), PATIENCE).toBe('6');

  await first.page.evaluate(() => (BroadcastChannel.prototype.postMessage = () => {}));
  await first.type('Seed', 7);
  await first.page.waitForFunction(() => !Object.keys(localStorage).some((key) => key.includes('journal')));
  await second.type('Seed', 8);
  await expect.poll(second.title, PATIENCE).toBe('Shared (copy)');
  expect(await second.notices()).toEqual([expect.stringContaining('Another tab')]);
  for (const [editor, seed] of [
    [first, '7'],
    [second, '8'],
  ]) {
    await editor.page.reload();
    expect(await editor.field('Seed').inputValue()).toBe(seed);
  }
});

test('when storage is full the cache gives way first, and then the editor warns and offers a download', async () => {
  const limit = async (context) => {
    const page = await context.newPage();
    const origin = new URL(home).origin;
    await (await context.newCDPSession(page)).send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 3e6 });
  };
  const host = await staticHost('dist/app', { files: { '/coi-serviceworker.js': '' } });
  onTestFinished(host.close);
  const home = host.url;
  const editor = await visit({ url: home, prepare: limit });
  await editor.open(graph({ a: ['noise', { width: 400, height: 400 }], exemplar: ['image', { maxSize: 16 }] }));
  await editor.dropWhole('fits.png', await noisyPhoto(750));
  await editor.button('fits.png').waitFor();
  await editor.idle();
  // The page objects to being left until the photo is stored.
  const mayLeave = () => editor.page.evaluate(() => dispatchEvent(new Event('beforeunload', { cancelable: true })));
  await expect.poll(mayLeave, PATIENCE).toBe(true);
  await editor.page.reload();
  await editor.reaches('exemplar', 'computed|cached');
  await editor.idle();
  expect([(await editor.saved()).assets.size, await editor.state('a')]).toEqual([1, 'computed']);

  await editor.dropWhole('huge.png', await noisyPhoto(1100));
  await editor.button('Not saved').waitFor();
  const warning = editor.page.locator('.notice', { hasText: 'storage is full' });
  const { assets } = await loadDocument(
    (await editor.download(() => warning.getByRole('button', { name: 'Download' }).click())).bytes,
  );
  expect([...assets.values()][0].length).toBeGreaterThan(3e6);
});

test('with no IndexedDB the editor runs, and says that it cannot save', async () => {
  const BLOCK = 'IDBFactory.prototype.open = () => { throw new DOMException("It is turned off.", "SecurityError"); };';
  const prepare = async (context) => {
    await context.addInitScript(BLOCK);
    await context.route(/engine\.worker/, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: BLOCK + (await response.text()) });
    });
  };
  const editor = await visit({ prepare });
  await editor.button('Not saved').waitFor();
  await editor.open(await small());
  await editor.dropWhole('bricks.png', await photo());
  await editor.button('bricks.png').waitFor();
  await editor.run();
  expect(await editor.notices()).toContainEqual(expect.stringContaining('cannot save your work'));
  expect([await editor.state('result'), (await editor.saved()).assets.size]).toEqual(['computed', 1]);
});

test('a worker that ends or throws is restarted, with the document intact', async () => {
  const editor = await visit({ expected: /broken/ });
  await editor.open(setParam(await small(), 'start', 'seed', 3));
  const before = await editor.document();
  const engine = () => editor.page.workers().findLast((worker) => worker.url().includes('engine'));
  await engine().evaluate(() => setTimeout(() => self.close()));
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('was restarted')]);
  await editor.run();
  expect([await editor.state('result'), await editor.document()]).toEqual(['computed', before]);
  await engine().evaluate(() => self.reportError(new Error('broken')));
  await editor.button('Restart it').click();
  await editor.type('Seed', 4);
  await editor.run();
  expect(await editor.state('result')).toBe('computed');
});

test('the built app works offline, from a sub-path of a static host', async () => {
  const host = await staticHost('dist/app', { isolated: false, base: '/a/b/' });
  onTestFinished(host.close);
  const editor = await visit({ url: host.url });
  await expect
    .poll(
      () =>
        editor.page.evaluate(async () => crossOriginIsolated && Boolean(await caches.match('./'))).catch(() => false),
      PATIENCE,
    )
    .toBe(true);
  host.close();
  await editor.page.reload();
  await editor.preset('nca-player');
  await editor.reaches('result', 'computed');
  expect(await editor.page.evaluate(() => crossOriginIsolated)).toBe(true);
});

test('dragging a slider does not save at each tick, and a reload or close in mid-drag loses nothing', async () => {
  const editor = await visit();
  await editor.open(graph({ noise: ['noise', { width: 16, height: 16 }], blur: ['blur', {}, { image: 'noise' }] }));
  const valueIn = async (other) => {
    await other.node('blur').locator('header').dispatchEvent('click');
    return other.page.locator('.inspector .number').first().inputValue();
  };
  /** Presses the slider and moves it without letting go. The page counts its ticks and its saves. */
  const drag = async (other, to) => {
    await valueIn(other);
    await other.page.evaluate(() => {
      const counts = (window.counts = { ticks: 0, journal: 0, database: 0 });
      addEventListener('input', () => counts.ticks++);
      const { setItem } = Storage.prototype;
      const { put } = IDBObjectStore.prototype;
      Storage.prototype.setItem = function (key, value) {
        if (key.startsWith('texloom-journal/')) counts.journal++;
        return setItem.call(this, key, value);
      };
      IDBObjectStore.prototype.put = function (value, key) {
        if (String(key).startsWith('document/')) counts.database++;
        return put.call(this, value, key);
      };
    });
    const { x, y, width, height } = await other.page.locator('.inspector [type=range]').first().boundingBox();
    await other.page.mouse.move(x + width / 2, y + height / 2);
    await other.page.mouse.down();
    await other.page.mouse.move(x + to * width, y + height / 2, { steps: 30 });
    return other.page.locator('.inspector .number').first().inputValue();
  };

  const released = await drag(editor, 0.9);
  await editor.page.mouse.up();
  const { ticks, journal, database } = await editor.page.evaluate(() => window.counts);
  expect(ticks).toBeGreaterThan(20);
  expect(Math.max(journal, database)).toBeLessThan(5);
  await editor.page.reload();
  expect(await valueIn(editor)).toBe(released);

  const held = await drag(editor, 0.2);
  await editor.page.reload();
  await editor.page.mouse.up();
  expect(await valueIn(editor)).toBe(held);

  const last = await drag(editor, 0.7);
  await editor.page.close();
  const next = await editor.page.context().newPage();
  await next.goto(editor.page.url());
  expect(await valueIn(new editor.constructor(next))).toBe(last);
  expect(new Set([released, held, last]).size).toBe(3);
});
