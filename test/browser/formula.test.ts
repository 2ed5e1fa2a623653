import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { seriousViolations } from '../support/axe.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

const MOMENTS = `means: mean((mean(x, positions) - mean(y, positions))^2)
deviations: mean((std(x, positions) - std(y, positions))^2)`;

const panelOf = ({ page }) => page.getByRole('region', { name: 'Formula editor' });
const codeOf = (editor) => panelOf(editor).getByRole('textbox', { name: 'Formula' });
const textOf = async (editor) => (await codeOf(editor).locator('.cm-line').allTextContents()).join('\n');
const shapesOf = (editor) =>
  panelOf(editor)
    .locator('[data-shape]')
    .evaluateAll((all) => all.map(({ dataset }) => dataset.shape));
const portsOf = (editor) => editor.node('formula').locator('.target li').allTextContents();
const eventually = (read) => expect.poll(read, PATIENCE);

async function rewrite(editor, text) {
  await editor.press('Control+A');
  await editor.page.keyboard.type(text);
}

/** The mean difference between a pixel and its right neighbour, over that between it and a distant one. Noise has 1. */
function roughness({ data, info: { width, channels } }) {
  const gap = (offset) => data.reduce((sum, value, i) => sum + Math.abs(value - data[(i + offset) % data.length]), 0);
  return gap(channels) / gap(channels * (width * 41 + 53));
}

test('a loss is written from the first screen in three actions, then compared, kept and opened on a phone', async () => {
  const editor = await visit({ startPage: true, viewport: { width: 1280, height: 720 } });
  const { page } = editor;
  await editor.button('New loss').click();
  await codeOf(editor).and(page.locator(':focus')).waitFor();
  await rewrite(editor, MOMENTS);
  await editor.press('Control+Enter');

  await eventually(() => page.locator('.legend li').allTextContents()).toEqual(['Loss', 'means', 'deviations']);
  await editor.reaches('result', 'computed');
  expect(await textOf(editor)).toBe(MOMENTS);
  expect(await page.getByRole('region', { name: 'Viewer' }).getByRole('heading').first().textContent()).toBe('Result');
  await page.locator('.stage > canvas').waitFor();
  const canvas = await page.locator('.react-flow').boundingBox();
  for (const card of await page.locator('[data-node]').all()) {
    const { x, y, width, height } = await card.boundingBox();
    expect([
      x >= canvas.x,
      x + width <= canvas.x + canvas.width,
      y + height <= canvas.y + canvas.height,
      width > 120,
    ]).not.toContain(false);
  }
  expect(roughness(await pixelsOf(await editor.result()))).toBeLessThan(0.5);
  expect(await seriousViolations(page)).toEqual([]);

  const [means] = MOMENTS.split('\n');
  await editor.node('formula').getByTitle('Edit the formula').click();
  await codeOf(editor).and(page.locator(':focus')).waitFor();
  await rewrite(editor, means);
  await editor.press('Control+Enter');
  await editor.button('History').click();
  const runs = page.getByRole('list', { name: 'Runs' }).getByRole('listitem');
  const differs = page.getByRole('list', { name: 'What differs' });
  await eventually(() => runs.count()).toBe(2);
  await eventually(() => differs.textContent()).toContain('deviations: mean');
  const distances = page.getByRole('row', { name: /^Distance/ }).getByRole('cell');
  await eventually(async () => {
    const [both, meansOnly] = (await distances.allTextContents()).map(Number);
    return both < meansOnly;
  }).toBe(true);
  expect(await seriousViolations(page)).toEqual([]);
  await editor.press('Escape');

  await editor.menu('File', 'Save as a preset…');
  await editor.dialog().getByAltText('Thumbnail').waitFor();
  await editor.dialog().getByLabel('Name', { exact: true }).fill('Means only');
  expect(await seriousViolations(page)).toEqual([]);
  await editor.button('Save preset').click();
  await page.getByText('is in your collection').waitFor();

  await page.reload();
  await editor.reaches('result', 'cached');
  await editor.button('History').click();
  await eventually(() => runs.count()).toBe(2);
  await editor.press('Escape');
  await editor.button('Presets').click();
  await page.locator('[data-own-preset="Means only"]').click();
  await eventually(() => page.getByLabel('Document title').inputValue()).toBe('Means only');
  await editor.button('Share').click();
  const link = await editor.dialog().getByLabel('Link').inputValue();
  await page.close();

  const phone = await visit({ viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true, startPage: true });
  await phone.page.goto('about:blank');
  await phone.page.goto(link);
  await phone.page.getByLabel('Steps', { exact: true }).fill('5');
  await phone.press('Enter');
  await phone.button('Run').tap();
  await phone.page.getByText('Done.').waitFor();
  await phone.page.getByAltText('The result, 128×128').waitFor();
  expect(await seriousViolations(phone.page)).toEqual([]);
  await phone.button('Graph').tap();
  expect(await phone.node('formula').textContent()).toContain('means:');
});

test('the editor shows shapes and faults, completes, and keeps wires, keys and undo in order', async () => {
  const editor = await visit();
  const { page } = editor;
  const document = await preset('new-loss', { size: 32, exemplarSize: 48, steps: 3 });
  await editor.open(
    ['candidate', 'exemplar'].reduce(
      (next, side) => setParam(next, `${side}-features`, 'layers', ['level1', 'level2']),
      document,
    ),
  );
  await editor.node('formula').getByTitle('Edit the formula').click();
  await codeOf(editor).and(page.locator(':focus')).waitFor();
  const findings = panelOf(editor).getByRole('status');

  // Nothing has run yet. The letters are also shortcuts of the page.
  await rewrite(editor, 'b = x / 2\nf = cov');
  await page.locator('.cm-completionInfo').getByText('The covariance of every two channels.').waitFor();
  await editor.press('Tab');
  await eventually(() => textOf(editor)).toBe('b = x / 2\nf = covariance()');
  await page.keyboard.type('b)\nn: mean(f) + mean(b - y)');
  await eventually(() => findings.textContent()).toContain('One side is 32×32×60 and the other 48×48×60');
  expect((await codeOf(editor).locator('.cm-lintRange-error').allTextContents()).join('')).toBe('b - y');
  expect(await shapesOf(editor)).toEqual(['32×32×60 … 16×16×120, 2 layers', '60×60×1 … 120×120×1, 2 layers']);
  expect(await panelOf(editor).locator('.katex annotation').first().textContent()).toContain('\\frac{{x}}{2}');
  expect(await page.locator('[data-node]').count()).toBe(document.nodes.length);

  await rewrite(editor, 'mean(ours^2) * mean(y)');
  await eventually(() => portsOf(editor)).toEqual(['x (unused)', 'y', 'ours']);
  const wires = await editor.wires();
  await findings.getByRole('button', { name: 'Move the wire from x' }).click();
  await eventually(() => portsOf(editor)).toEqual(['ours', 'y']);
  await eventually(() => editor.wires()).toBe(wires);

  await panelOf(editor).getByLabel('Examples').selectOption('Sliced Wasserstein');
  expect(await textOf(editor)).toContain('sort(ours / scale @ D)');
  await editor.press('Control+Z');
  expect([await textOf(editor), await portsOf(editor)]).toEqual(['mean(ours^2) * mean(y)', ['ours', 'y']]);
  await editor.press('Control+Y');
  await findings.getByRole('button', { name: 'Use Adam' }).click();
  await codeOf(editor).press('Control+Enter');
  await editor.reaches('result', 'computed');
  expect((await editor.document()).nodes.find(({ id }) => id === 'optimizer').params.method).toBe('adam');

  await editor.menu('File', 'New loss');
  await editor.node('formula-2').waitFor();
  expect((await editor.document()).nodes).toHaveLength(2 * document.nodes.length);
  await editor.select('network-2');
  await editor.press('Control+Z');
  await eventually(() => page.locator('[data-node]').count()).toBe(document.nodes.length);
});
