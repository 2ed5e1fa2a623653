import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { middleOf, PATIENCE, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();
const small = (steps = 4) => preset('gram', { size: 32, exemplarSize: 32, steps });
const LAPTOP = { viewport: { width: 1280, height: 720 } };
const textOf = (locator) => expect.poll(() => locator.textContent(), PATIENCE);

test('Gram entries and feature values can be read during a run, and after it from the cache', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.open(setParam(await small(100_000), 'optimizer', 'method', 'adam'));
  await editor.select('gram');
  await page.getByText("The candidate is the solver's start.").waitFor();
  const matrix = page.getByRole('application', { name: /^The matrix/ });
  const values = page.getByLabel('Entry values');
  await matrix.focus();
  for (const key of ['Enter', 'ArrowDown', 'ArrowDown', 'Shift+ArrowRight']) await editor.press(key);
  await textOf(values).toMatch(
    /^level1: 3 \(brightness edge 90° \+\) × 11 \(.*\) exemplar \S+, candidate \S+, difference/,
  );
  await expect.poll(() => page.locator('.entry-maps > img').count(), PATIENCE).toBe(6);
  const atStart = await values.textContent();
  await editor.button('Run').click();
  await textOf(values).not.toBe(atStart);
  expect((await values.textContent()).split(', candidate')[0]).toBe(atStart.split(', candidate')[0]);
  const { x, y } = await middleOf(matrix);
  await page.mouse.click(x + 1, y + 1);
  await page
    .getByRole('img', { name: /^31 \(.*\), on the candidate$/ })
    .first()
    .waitFor();
  await editor.button('Stop').click();

  await editor.open(await small());
  await editor.run();
  const valueOn = async (id) => {
    await editor.select(id);
    await page.getByLabel('Layer to show').selectOption('level2');
    await page.getByText('120 maps of 16×16').waitFor();
    const sheet = page.locator('.stage > canvas');
    const [middle, { width, height }] = [await middleOf(sheet), await sheet.boundingBox()];
    const texts = [];
    // A filter and its negative, in neighbouring cells of eleven: one of them responds.
    for (const cell of [0, 1]) {
      await page.mouse.move(middle.x + 1 + (cell * (Math.min(width, height) - 16) * 18) / 196, middle.y + 1);
      await textOf(page.getByLabel('Feature value')).toMatch(`level2, channel ${61 + cell} (brightness line 90°`);
      texts.push(await page.getByLabel('Feature value').textContent());
    }
    return texts.join();
  };
  const candidate = await valueOn('candidate-features');
  expect(await valueOn('exemplar-features')).not.toBe(candidate);
  await page.reload();
  await editor.reaches('result', 'cached');
  expect(await valueOn('candidate-features')).toBe(candidate);
});

test('a pinned picture outlasts the next run; the chart follows the theme; the viewer has room, and keeps its size', async () => {
  const editor = await visit(LAPTOP);
  const { page } = editor;
  await editor.open(await small());
  await page.locator('.top-bar > .run-estimate').waitFor();
  const isCut = (element) => element.scrollWidth > element.clientWidth || element.scrollHeight > element.clientHeight;
  expect([await page.locator('.backend').evaluate(isCut), await page.locator('.top-bar').evaluate(isCut)]).toEqual([
    false,
    false,
  ]);
  await editor.run();
  const chart = () => page.locator('.curve canvas').evaluate((canvas) => canvas.toDataURL());
  const light = await chart();
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(chart, PATIENCE).not.toBe(light);
  const stage = page.locator('.stage > canvas');
  expect((await stage.boundingBox()).height).toBeGreaterThan(300);

  const pixel = async () => {
    const { x, y } = await middleOf(stage);
    await page.mouse.move(x + 4, y + 4);
    return (await page.getByLabel('Pixel values').textContent()).split(': ')[1];
  };
  const first = await pixel();
  await editor.button('Pin, to keep it in view or to compare').click();
  await editor.button('Keep the picture as it was pinned').click();
  await editor.type('Seed', 2);
  await editor.run();
  await editor.reaches('result', 'computed');
  expect(await pixel()).toBe(first);
  await editor.select('combine');
  await editor.button('Compare with the selected node').click();
  const [pinned, latest] = (await pixel()).split(' | ');
  expect([pinned, await page.locator('.wipe-sides').textContent()]).toEqual([first, 'As pinnedLatest']);
  expect(latest).toMatch(/^\d/);
  expect(latest).not.toBe(first);

  const viewer = page.getByRole('region', { name: 'Viewer' });
  await editor.drag(page.getByRole('separator', { name: 'Viewer width' }), { x: 640, y: 200 });
  await page.getByRole('separator', { name: 'Viewer height' }).press('ArrowUp');
  await page.reload();
  await expect
    .poll(() => viewer.boundingBox(), PATIENCE)
    .toMatchObject({ width: 640, height: expect.closeTo(0.63 * 676, 0) });
});

test('search adds the node of that title, calm and clear of others; Shift adds to the selection', async () => {
  const editor = await visit(LAPTOP);
  const { page } = editor;
  const loose = graph({
    noise: ['noise', { width: 8, height: 8 }],
    blur: ['blur'],
    after: ['blur', {}, { image: 'blur' }],
  });
  loose.nodes.forEach((node, i) => (node.position = [200 * i, 0]));
  loose.controls = [{ name: 'seed', label: 'Seed', targets: [{ node: 'noise', param: 'seed' }] }];
  const { graph: document, id: group } = makeGroup(loose, new Set(['noise']), registry);
  await editor.open(document);
  const [label, dice] = await Promise.all(
    ['label', 'button'].map((part) => editor.node(group).locator(`.field > ${part}`).boundingBox()),
  );
  expect(label.x + label.width).toBeLessThanOrEqual(dice.x);
  expect(
    await editor
      .node(group)
      .locator('.field > *')
      .evaluateAll((all) => all.some((one) => one.scrollWidth > one.clientWidth)),
  ).toBe(false);

  const selected = () => page.locator('.react-flow__node.selected').count();
  await editor.select('blur');
  await editor
    .node('after')
    .locator('header')
    .click({ modifiers: ['Shift'] });
  expect(await selected()).toBe(2);
  const pane = await page.locator('.react-flow__pane').boundingBox();
  await page.keyboard.down('Shift');
  await editor.drag({ x: pane.x + 4, y: pane.y + 44 }, { x: pane.x + pane.width - 8, y: pane.y + pane.height - 30 });
  await page.keyboard.up('Shift');
  expect(await selected()).toBe(3);

  const search = async (words, id) => {
    await page.keyboard.type(words);
    await editor.press('Enter');
    await editor.node(id).waitFor();
  };
  await editor.press('Control+k');
  await page.getByPlaceholder('A command, a node or a preset').waitFor();
  await search('COMPARE', 'compare');
  const beside = await editor.node('blur').boundingBox();
  await page.mouse.dblclick(beside.x - 8, beside.y + beside.height - 20);
  await page.getByPlaceholder('Search all nodes').waitFor();
  await search('Candidate', 'candidate');
  await editor.button('Add node').click();
  await search('exemplar', 'image');
  await page.getByPlaceholder('Search nodes').fill('');
  await search('optimizer', 'optimizer');
  await editor.reaches('optimizer', 'unwired');
  expect(await editor.states()).toMatchObject({
    unwired: ['blur', 'compare', 'optimizer'],
    'after-unwired': ['after'],
  });
  const boxes = await page
    .locator('[data-node]')
    .evaluateAll((nodes) => nodes.map((node) => node.getBoundingClientRect().toJSON()));
  const covering = boxes.filter((a) =>
    boxes.some((b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom),
  );
  expect(covering).toEqual([]);
  await editor.button('Undo').click();
  await editor.node('optimizer').waitFor({ state: 'detached' });
});
