import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { PATIENCE, photo, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

test('an own preset is saved, found after a reload, renamed, replaced, deleted, backed up and exchanged', async () => {
  const editor = await visit();
  const { page, button } = editor;
  const titles = () => page.locator('.entry-name strong').allTextContents();
  const drop = async (name, bytes) => {
    await editor.send('drop', name, bytes);
    await button(name).waitFor();
    await editor.idle();
  };
  await editor.open(await preset('quilting', { size: 48, exemplarSize: 64 }));
  await drop('bricks.png', await photo());
  await editor.menu('File', 'Save as a preset…');
  await page.getByAltText('Thumbnail').waitFor();
  await editor.dialog().getByLabel('Name').fill('Größe: mine');
  await editor.dialog().getByLabel('Description').fill('For the seminar');
  await page.getByLabel('Show Seed').uncheck();
  await page.getByLabel('Add a control').selectOption('result.format');
  await button('Save preset').click();
  await page.getByText('is in your collection').waitFor();

  // Only the preset uses the first photo now.
  await drop('weave.png', await photo('weave'));
  await page.reload();
  await editor.menu('File', 'Storage…');
  await button('Tidy up').click();
  await page.getByText('0 unused files').waitFor();
  await button('Close').click();
  await button('Presets').click();
  await page.getByLabel('Search the presets').fill('seminar');
  expect(await page.locator('.card img').getAttribute('src')).toMatch(/^data:image\/jpeg/);
  await page.getByRole('button', { name: 'Größe: mine' }).click();
  await button('bricks.png').waitFor();
  await editor.reaches('result', 'cached|computed');
  expect([await editor.field('Seed').count(), await editor.field('Format').count()]).toEqual([0, 1]);
  await button('Use weave.png').click();
  await button('weave.png').waitFor();

  await editor.menu('File', 'Save as a preset…');
  await button('Save as "Größe: mine (2)"').waitFor();
  await button('Replace it').click();
  await page.locator('.notice').getByRole('button', { name: 'Undo' }).click();
  await editor.menu('File', 'My collection…');
  await button('Delete Größe: mine').click();
  await editor.dialog().getByRole('button', { name: 'Undo' }).click();
  await button('Rename Größe: mine').click();
  await page.getByLabel('Name', { exact: true }).fill('Stones: small');
  await editor.press('Enter');
  await expect.poll(titles, PATIENCE).toEqual(['Stones: small']);

  await editor.send('drop', 'theirs.zip', readFileSync('test/fixtures/collection-1.zip'));
  await page.getByText('Imported 1 preset and 1 node from theirs.zip.').waitFor();
  await page.getByText('"Stones: small" is called "Stones: small (2)" here').waitFor();
  await editor.send('drop', 'again.zip', readFileSync('test/fixtures/collection-1.zip'));
  await page.getByText('Imported nothing from again.zip.').waitFor();
  expect(await titles()).toEqual(['Stones: small', 'Stones: small (2)', 'My loss']);
  await page.getByLabel('Export Stones: small (2)').uncheck();
  const files = unzipSync((await editor.download(() => button('Export 1 preset and 1 node').click())).bytes);
  expect(Object.keys(files).length).toBe(5);
  expect(Buffer.from(files['presets/stones-small.texloom.json']).toString()).toContain('bricks.png');
  await button('Close').click();

  await editor.menu('File', 'My documents…');
  const backup = await editor.download(() => button('Export all').click());
  const other = await visit();
  await other.send('drop', 'backup.zip', backup.bytes);
  await other.button('Close').click();
  await other.button('Add node').click();
  await other.page.getByRole('option', { name: 'My loss' }).waitFor();
  await other.button('Presets').click();
  await expect.poll(() => other.page.locator('[data-own-preset] img').count(), PATIENCE).toBe(2);
});
