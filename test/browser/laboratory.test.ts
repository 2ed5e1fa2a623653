import { writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { workFolder } from '../support/cli.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();
const small = { size: 32, steps: 12, exemplarSize: 32 };
const shares = (editor) => editor.page.locator('.share > span').allTextContents();

test("Combine shows each term's share of the gradient, balances, mutes and solos; the viewer shows a gradient", async () => {
  const editor = await visit();
  await editor.open(await preset('gram', small));
  await editor.select('combine');
  await expect
    .poll(() => shares(editor), PATIENCE)
    .toEqual([expect.stringMatching(/^(9\d|100)%/), expect.stringMatching(/^\d%/)]);
  await editor.type('Weight 2', 1);
  await editor.field('Balance').check();
  await expect.poll(() => shares(editor), PATIENCE).toEqual(['50%', '50%']);
  await editor.button('Mute 1').click();
  await expect.poll(() => shares(editor), PATIENCE).toEqual(['0%', '100%']);
  await editor.button('Solo 1').click();
  await expect.poll(() => shares(editor), PATIENCE).toEqual(['100%', '0%']);
  await editor.run();
  await editor.page.getByText('share of the gradient on the latest picture').waitFor();
  expect(Number(await editor.field('Value 1').textContent())).toBeGreaterThan(0);
  const chosen = await editor.node('combine').getByLabel('Balanced weight 2').textContent();
  expect(await editor.field('Balanced weight 2').textContent()).toBe(chosen);
  expect(await editor.node('optimizer').textContent()).toContain(`gram 1, smoothing ${chosen} (muted).`);

  await editor.button('Where Gram is wrong').click();
  await editor.page.getByRole('img', { name: 'Where the term is still wrong' }).hover();
  await editor.page
    .getByLabel('Map value')
    .getByText(/^1[56], 1[56]: \d/)
    .waitFor();

  await editor.page.getByLabel('What to show').selectOption({ label: 'Gradient of Gram' });
  await editor.page.getByRole('img', { name: 'The picture' }).waitFor();
  const first = await editor.stage();
  await editor.page.getByLabel('What to show').selectOption({ label: 'Gradient of Total variation' });
  await expect.poll(() => editor.stage(), PATIENCE).not.toBe(first);
  await editor.button('Leave one out').click();
  await editor.page.getByRole('dialog', { name: 'Leave one out' }).waitFor();
});

test('a run is stepped, paused, scrubbed, reweighted on the way and exported; the command line makes the same picture', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.open(setParam(await preset('gram', { ...small, steps: 100_000 }), 'optimizer', 'method', 'adam'));
  for (const step of [1, 2]) {
    await editor.button('One step').click();
    await expect.poll(editor.step, PATIENCE).toBe(step);
  }
  const second = await editor.stage();
  await editor.button('Play slowly').click();
  await expect.poll(editor.step, PATIENCE).toBeGreaterThan(2);
  await editor.press('k');
  await editor.reaches('optimizer', 'stopped');
  await editor.idle();
  for (let step = await editor.step(); step > 2; step--) await editor.button('Step back').click();
  await expect.poll(async () => (await editor.stage()) === second, PATIENCE).toBe(true);
  await editor.button('Go on').click();
  await expect.poll(editor.step, PATIENCE).toBeGreaterThan(5);
  await editor.button('Pause').click();
  await editor.reaches('optimizer', 'stopped');
  const latest = await editor.stage();
  await page.getByLabel('Timeline', { exact: true }).fill('2');
  await page.getByText('step 2', { exact: true }).waitFor();
  expect(await editor.stage()).not.toBe(latest);

  await editor.button('Go on').click();
  await editor.reaches('optimizer', 'running');
  await editor.type('Smoothing', 2);
  const carry = page.getByRole('button', { name: 'Carry on from step' });
  const from = Number(/\d+/.exec(await carry.textContent())[0]);
  await editor.type('Steps', from + 5);
  await editor.idle();
  await carry.click();
  await editor.reaches('result', 'computed');
  expect(await editor.node('optimizer').textContent()).toContain(`Continued from step ${from}.`);
  expect(await page.locator('.legend li').allTextContents()).toEqual(['Loss', 'Gram', 'Total variation']);

  const csv = (await editor.download(() => editor.button('Download the curves as CSV').click())).bytes
    .toString()
    .trim()
    .split('\r\n');
  expect([csv[0], csv.length]).toEqual(['step,loss,Gram,"Total variation"', from + 6]);
  const gif = await editor.download(() => editor.button('Download the timeline as a GIF').click());
  expect((await sharp(gif.bytes).metadata()).pages).toBeGreaterThan(6);

  const png = await editor.resultWithGraph();
  expect((await loadDocument(png)).document.nodes.find(({ id }) => id === 'combine').params.earlier).toMatchObject([
    { until: from },
  ]);
  const { texloom, path } = workFolder();
  writeFileSync(path('made.png'), png);
  await texloom('run', 'made.png', '--no-cache');
  expect((await pixelsOf(path('result.png'))).data.equals((await pixelsOf(png)).data)).toBe(true);
});

test('a mistyped formula is marked on its node, and runs once it is mended', async () => {
  const editor = await visit();
  await editor.open(await preset('custom-loss', small));
  await editor.type('Formula', 'mean(abs(dxx(a)))');
  expect(await editor.node('formula').locator('mark').textContent()).toBe('dxx(a)');
  expect(await editor.node('formula').textContent()).toContain('Did you mean "dx"?');
  await editor.type('Formula', '-mean(abs(dx(a))) * 0.01');
  await editor.run();
  await editor.reaches('result', 'computed');
  expect(await editor.page.locator('.legend li').allTextContents()).toEqual(['Loss', 'Distance', '−Formula']);
});
