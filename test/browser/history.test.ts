import { unzipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

const tiny = () => preset('gram', { size: 24, exemplarSize: 32, steps: 3, smoothing: 1 });
const runsIn = ({ page }) =>
  page
    .getByRole('list', { name: 'Runs' })
    .getByRole('listitem')
    .evaluateAll((rows) => rows.map((row) => row.ariaLabel));
const listsRuns = (editor, names) => expect.poll(() => runsIn(editor), PATIENCE).toEqual(names);
const text = ({ page }, wanted) => page.getByText(wanted).first().waitFor();

async function takeNotice({ page }, hasText) {
  const notice = page.locator('.notice', { hasText });
  const message = await notice.textContent();
  await notice.locator('[aria-label=Dismiss]').click();
  return message;
}

test('runs are kept once, compared, restored, found after a reload, and travel in a backup', async () => {
  const editor = await visit();
  await editor.open(await tiny());
  await editor.run();
  const first = await editor.picture('result');
  await editor.run();
  await editor.type('Smoothing', 5);
  await editor.run();
  await editor.button('History').click();
  await listsRuns(editor, ['Run 2', 'Run 1']);
  const differs = editor.page.getByRole('list', { name: 'What differs' });
  expect(await differs.textContent()).toBe('Combine: Weight 2 (Total variation) from 1 to 5');
  await text(editor, 'The two losses differ');
  const distances = editor.page.getByRole('row', { name: /^Distance/ }).getByRole('cell');
  await expect
    .poll(() => distances.allTextContents(), PATIENCE)
    .toEqual(Array(2).fill(expect.stringMatching(/^\d\.\d{3}$/)));
  await editor.page.getByRole('slider', { name: 'Wipe' }).press('Home');
  expect(await editor.page.locator('.pair-layer').last().getAttribute('style')).toContain('0px 0px 0px 0%');
  await editor.button('Star Run 1').click();
  await editor.button('Rename Run 1').click();
  await editor.dialog().getByLabel('Name', { exact: true }).fill('Plain');
  await editor.press('Enter');
  await editor.button('Delete Run 2').click();
  await listsRuns(editor, ['Plain']);

  // The deleted run is a cache hit after the reload, and stays deleted.
  await editor.page.reload();
  await editor.reaches('result', 'cached');
  await editor.idle();
  await editor.button('History').click();
  await listsRuns(editor, ['Plain']);
  await editor.button('Restore Plain').click();
  await expect.poll(() => editor.picture('result'), PATIENCE).toBe(first);
  expect([await editor.field('Smoothing').inputValue(), await editor.state('optimizer')]).toEqual(['1', 'cached']);
  await editor.page.locator('.notice').getByText('Undo').click();
  await expect.poll(() => editor.field('Smoothing').inputValue(), PATIENCE).toBe('5');

  await editor.menu('File', 'My documents…');
  const backup = await editor.download(() => editor.button('Export all').click());
  const remove = editor.dialog().getByRole('button', { name: /^Delete Document/ });
  await remove.click();
  await text(editor, 'also deletes 1 run (1 starred)');
  await editor.button('Delete anyway').click();
  await text(editor, 'and 1 run (1 starred).');
  await editor.choose(() => editor.button('Restore').click(), backup.name, backup.bytes);
  expect(await takeNotice(editor, /Restored \d/)).toBe('Restored 1 document and 1 run.');
  await editor
    .dialog()
    .getByRole('button', { name: /^Document/ })
    .click();
  await editor.reaches('result', 'cached');
  await editor.idle();
  await editor.button('History').click();
  await listsRuns(editor, ['Run 2', 'Plain']);
  expect(await editor.button('Star Plain').getAttribute('aria-pressed')).toBe('true');
});

const inHistory = ({ page }, change) =>
  page.evaluate(async (change) => {
    const opening = indexedDB.open('texloom-history');
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction('runs', 'readwrite');
    for (const [key, value] of Object.entries(change)) transaction.objectStore('runs').put(value, key);
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    opening.result.close();
  }, change);

test('a run keeps its photo; a damaged record, full storage and a budget full of starred runs are each named', async () => {
  const editor = await visit();
  await editor.open(
    graph({
      exemplar: ['image', { maxSize: 64 }],
      noise: ['noise', { width: 32, height: 32 }, { image: 'exemplar' }],
      result: ['output', {}, { image: 'noise' }],
    }),
  );
  const drop = async (pattern) => {
    await editor.send('drop', `${pattern}.png`, await photo(pattern, 24, 24));
    await editor.button(`${pattern}.png`).waitFor();
    await editor.idle();
  };
  await drop('bricks');
  await drop('weave');
  await editor.button('History').click();
  await editor.button('Star Run 3').click();
  await editor.page.locator('[aria-label="Star Run 3"][aria-pressed=true]').waitFor();
  await editor.page.reload();
  await editor.menu('File', 'Storage…');
  await editor.button('Tidy up').click();
  expect(await takeNotice(editor, 'Removed')).toContain('0 unused files');
  const { bytes } = await editor.download(() => editor.dialog().getByRole('button', { name: 'Download' }).click());
  expect(Object.keys(unzipSync(bytes)).filter((path) => path.startsWith('history/assets/'))).toHaveLength(1);
  await inHistory(editor, { 'run/lost/broken': { format: 1 } });
  await editor.button('Tidy up').click();
  expect(await takeNotice(editor, 'Nothing was removed')).toContain('The run broken in the history could not be read');
  await editor.button('Close').click();

  await editor.page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    window.full = true;
    IDBObjectStore.prototype.put = function (value, key) {
      if (window.full && String(key).startsWith('pictures/')) throw new DOMException('', 'QuotaExceededError');
      return put.call(this, value, key);
    };
  });
  await drop('bubbles');
  expect(await takeNotice(editor, 'not kept')).toContain("The browser's storage is full.");
  await editor.button('History').click();
  await text(editor, 'The run broken in the history could not be read');
  await listsRuns(editor, ['Run 3', 'Run 2', 'Run 1']);
  await editor.page.evaluate(() => {
    window.full = false;
    localStorage['texloom-history-budget'] = 6000;
  });
  await editor.button('Try again').click();
  expect(await takeNotice(editor, 'not kept')).toContain("Starred runs leave no room in the history's 6 kB");
  await editor.dialog().getByLabel('Budget', { exact: true }).selectOption('At most 20 MB');
  await listsRuns(editor, ['Run 4', 'Run 3', 'Run 2', 'Run 1']);

  // Both tabs compute the edit, and both try to record it.
  const other = await visit({ beside: editor, first: 'noise' });
  await other.send('drop', 'pebbles.png', await photo('pebbles', 24, 24));
  await text(editor, 'from bubbles.png to pebbles.png');
  await other.idle();
  await other.button('History').click();
  for (const tab of [other, editor]) await listsRuns(tab, ['Run 5', 'Run 4', 'Run 3', 'Run 2', 'Run 1']);
});

test('a trial fills its sheet past a cell that fails, carries on after a stop, and changes nothing', async () => {
  const editor = await visit();
  await editor.open(await tiny());
  await editor.run();
  const before = [await editor.document(), await editor.picture('result'), await editor.states()];
  const status = editor.page.locator('.trial-bar [role=status]');
  await editor.menu('File', 'Try on all samples…');
  await editor.dialog().getByLabel('Baseline').selectOption('preset/quilting');
  await editor.button('Choose none').click();
  await editor.dialog().getByRole('checkbox', { name: 'Bricks' }).check();
  // Too small to take a block from.
  await editor.choose(() => editor.button('Add photos…').click(), '=1+1.png', await photo('weave', 3, 3));
  await expect.poll(() => status.textContent(), PATIENCE).toMatch(/^8 runs, (about|at least) \d+ s$/);
  await editor.button('Start').evaluate(async (button) => {
    button.click();
    while (!document.querySelector('button.trial-picture')) await new Promise((resolve) => setTimeout(resolve));
    button.click();
  });
  await editor.button('Carry on').click();
  await editor.button('Try the failed again').waitFor();
  expect(await status.textContent()).toBe('6 of 8 runs done, 2 failed');
  await text(editor, 'Quilting on =1+1.png, seed 1 and 1 more failed.');
  const csv = String((await editor.download(() => editor.button('Every run as CSV').click())).bytes);
  expect([csv.trim().split('\n').length, csv.split(`"'=1+1.png"`).length - 1]).toEqual([9, 4]);
  const sheet = await editor.download(() => editor.button('Sheet as PNG').click());
  expect((await sharp(sheet.bytes).stats()).channels[0].stdev).toBeGreaterThan(5);

  await editor.dialog().getByRole('button', { name: 'History' }).click();
  await listsRuns(editor, ['Run 1']);
  await editor.button('Leave one out…').click();
  await editor.dialog().getByLabel('Seeds').selectOption('1');
  await editor.button('Start').click();
  await editor.button('Done').waitFor();
  const row = editor.page.getByRole('row', { name: /^Without Gram loss/ });
  expect(await row.getByRole('cell').first().textContent()).toContain('wins 0 of 1');
  await editor.button('Close').click();
  expect([await editor.document(), await editor.picture('result'), await editor.states()]).toEqual(before);
});
