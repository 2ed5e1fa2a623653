import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { PATIENCE, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';

const visit = useEditor();

const lessonOf = ({ page }) => page.getByRole('region', { name: 'Lesson' });
const says = (editor, text) => lessonOf(editor).getByText(text).waitFor();
const press = (editor, name) => lessonOf(editor).getByRole('button', { name }).click();

async function setWidth(editor, width) {
  await lessonOf(editor).getByLabel('Noise › Width', { exact: true }).fill(String(width));
  await editor.press('Enter');
}

async function seriousFaults({ page }) {
  await page.evaluate(readFileSync('node_modules/axe-core/axe.min.js', 'utf8'));
  const { violations } = await page.evaluate(() => globalThis.axe.run('[aria-label=Lesson]'));
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .map(({ id, nodes }) => [id, nodes[0].html]);
}

test('a teacher writes a two-step lesson, and it is completed from its link, on a phone and on a projector', async () => {
  const teacher = await visit();
  const { page } = teacher;
  const document = graph({
    noise: ['noise', { width: 16, height: 16 }],
    blur: ['blur', {}, { image: 'noise' }],
    result: ['output', {}, { image: 'noise' }],
  });
  await teacher.open({ ...document, nodes: document.nodes.map((node, i) => ({ ...node, position: [240 * i, 0] })) });
  await teacher.button('Learn').click();
  await teacher.button('Write a lesson on this graph').click();
  await page.getByLabel("The step's text").fill('Make it wider, and blur it.');
  await page.getByLabel('The learner', { exact: true }).selectOption('task');
  await page.getByLabel('The viewer shows', { exact: true }).selectOption('result');
  await teacher.button('Demonstrate the change').click();
  await teacher.select('noise');
  await teacher.type('Width', 40);
  await teacher.wire('blur.image', 'result.image');
  await says(teacher, 'Wire Blur into Output › Image');
  await teacher.button('Finish recording').click();
  await page.getByLabel('Accept from').fill('8');
  await says(teacher, 'It must leave out the start, 16.');
  await page.getByLabel('Accept from').fill('32');
  await page.getByLabel('up to').fill('64');
  await page.getByLabel('Hint').fill('Try 48.');
  await page.getByLabel('Explanation').fill('Neighbours are averaged.');
  expect(await teacher.field('Width').inputValue()).toBe('16');

  await teacher.button('Add a step after this one').click();
  await page.getByLabel("The step's text").fill('What if the blur is bypassed?');
  await page.getByLabel('The learner', { exact: true }).selectOption('predict');
  await page.getByLabel('Choice 1', { exact: true }).fill('It goes black');
  await page.getByLabel('Choice 2', { exact: true }).fill('The grain returns');
  await page.getByLabel('Choice 2 is right').check();
  await page.getByLabel('Explanation').fill('The noise goes straight on.');
  await teacher.button('Demonstrate the change').click();
  await teacher.select('blur');
  await teacher.press('b');
  await teacher.button('Finish recording').click();
  expect(await seriousFaults(teacher)).toEqual([]);
  await teacher.button('Try as a learner').click();
  await press(teacher, 'The grain returns');
  await teacher.reaches('blur', 'bypassed');
  // Shared from the end of the lesson, the link still has its start.
  await teacher.button('Share').click();
  const url = await teacher.dialog().getByLabel('Link', { exact: true }).inputValue();
  const shared = (await loadDocument(url)).document;
  expect(shared.nodes.map(({ params, inputs, bypassed }) => [params.width, inputs.image?.node, bypassed])).toEqual([
    [16, undefined, undefined],
    [undefined, 'noise', undefined],
    [undefined, 'noise', undefined],
  ]);

  const learner = await visit({ url, first: 'noise' });
  await says(learner, 'Step 1 of 2');
  await press(learner, 'Hint');
  await says(learner, 'Try 48.');
  await setWidth(learner, 20);
  await says(learner, 'Not yet: try a higher value.');
  await setWidth(learner, 48);
  await says(learner, '1 of 2 changes made.');
  await learner.wire('blur.image', 'result.image');
  await says(learner, 'That is it. Neighbours are averaged.');
  await learner.page.getByRole('region', { name: 'Viewer' }).getByText('48×16').waitFor();
  await press(learner, 'Before');
  await learner.page.getByRole('region', { name: 'Viewer' }).getByText('16×16').waitFor();
  await press(learner, 'Next');
  expect(await learner.state('blur')).not.toBe('bypassed');
  await press(learner, 'It goes black');
  await says(learner, 'The answer: The grain returns. The noise goes straight on.');
  await learner.reaches('blur', 'bypassed');
  expect(await seriousFaults(learner)).toEqual([]);
  await learner.page.reload();
  await says(learner, 'Step 2 of 2');
  await learner.reaches('blur', 'bypassed');
  await press(learner, 'The grain returns');
  await press(learner, /^Done/);
  await lessonOf(learner).waitFor({ state: 'detached' });

  await learner.page.setViewportSize({ width: 390, height: 844 });
  await learner.page.goto(url);
  await learner.page.locator('.embed').getByText('Step 1 of 2').waitFor();
  await setWidth(learner, 64);
  await learner.page.getByLabel('Image comes from').selectOption('blur.image');
  await says(learner, 'That is it.');
  await learner.page.getByText('64×16').waitFor();
  expect(await seriousFaults(learner)).toEqual([]);

  await teacher.press('Escape');
  await teacher.button('Back to writing').click();
  await teacher.button('Back').click();
  await teacher.button('Try as a learner').click();
  await teacher.button('Present').click();
  await page.locator('.presentation').getByText('16×16').waitFor();
  await teacher.press('ArrowRight');
  await says(teacher, /Set Noise › Width to 40.*Neighbours are averaged/);
  await page.getByText('40×16').waitFor();
  await teacher.press('ArrowRight');
  await says(teacher, 'Step 2 of 2');
  await teacher.press('2');
  await says(teacher, 'Right. The noise goes straight on.');
  expect(await seriousFaults(teacher)).toEqual([]);
  await teacher.press('ArrowLeft');
  await says(teacher, 'Step 1 of 2');
  await teacher.press('Escape');
  await expect.poll(() => page.locator('.node').count(), PATIENCE).toBe(3);
});
