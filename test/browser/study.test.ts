import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { middleOf, PATIENCE, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';

const visit = useEditor();

const lessonOf = ({ page }) => page.getByRole('region', { name: 'Lesson' });
const spread = (document) => ({
  ...document,
  nodes: document.nodes.map((node, i) => ({ ...node, position: [200 * i, 0] })),
});

test('every lesson is walked to its end, with each question answered and each task solved', async () => {
  const editor = await visit();
  const { page } = editor;
  const lesson = lessonOf(editor);
  for (const index of readdirSync('lessons').keys()) {
    await editor.button('Learn').click();
    await editor.dialog().locator('.document-name').nth(index).click();
    const count = Number((await lesson.getByText(/^Step 1 of/).textContent()).split(' ').at(-1));
    for (let step = 1; step <= count; step++) {
      await lesson.getByText(`Step ${step} of ${count}`).waitFor();
      await page.locator('.selected > [data-highlighted=true]').waitFor({ state: 'attached' });
      const answer = lesson.locator('.choices > button').or(lesson.getByRole('button', { name: 'Show me' }));
      if (await answer.count()) {
        await answer.first().click();
        await lesson.locator('.explanation').waitFor();
      }
      expect(await page.locator('[data-state=failed]').count()).toBe(0);
      await lesson.getByRole('button', { name: step < count ? 'Next' : 'Done', exact: true }).click();
    }
    await lesson.waitFor({ state: 'detached' });
  }
  expect(await editor.notices()).toEqual([]);
});

test('a lesson is written, shared and played in a clean profile, and its text stays text', async () => {
  const editor = await visit();
  const MARKUP = '<img src="https://example.org/x" onerror="alert(1)"> [a](javascript:alert(1))';
  const document = spread(
    graph({ noise: ['noise', { width: 16, height: 16 }], result: ['output', {}, { image: 'noise' }] }),
  );
  await editor.open({
    ...document,
    description: MARKUP,
    annotations: [{ id: 'note', kind: 'note', text: MARKUP, position: [0, -140], size: [200, 120] }],
  });
  await editor.button('Learn').click();
  await editor.button('Write a lesson on this graph').click();
  await editor.page.getByLabel("The step's text").fill(MARKUP);
  await editor.button('Add a step after this one').click();
  await editor.page.getByLabel("The step's text").fill('Now wider.');
  await editor.select('noise');
  await editor.button('Highlight the selected nodes').click();
  await editor.page.getByLabel('The learner', { exact: true }).selectOption('button');
  await editor.button('Demonstrate the change').click();
  await editor.type('Width', 40);
  await editor.button('Finish recording').click();
  await editor.page.getByLabel("The button's label").fill('Widen it');
  await editor.button('Share').click();

  const requests = [];
  const url = await editor.dialog().getByLabel('Link').inputValue();
  const learner = await visit({
    url,
    first: 'noise',
    prepare: (context) => context.on('request', (request) => requests.push(request.url())),
  });
  await lessonOf(learner).getByText(MARKUP).waitFor();
  expect([
    await learner.page.getByText(MARKUP).count(),
    await learner.page.locator('img[src*=example], a[href^=javascript]').count(),
  ]).toEqual([3, 0]);
  await learner.button('Next').click();
  await learner.page.locator('[data-node=noise][data-highlighted=true]').waitFor();
  expect(await learner.field('Width').inputValue()).toBe('16');
  await learner.button('Widen it').click();
  await learner.page.getByText('40×16').waitFor();
  await learner.page.getByRole('heading', { name: 'What each setting does' }).waitFor();
  expect(requests.filter((address) => !address.includes('127.0.0.1'))).toEqual([]);
});

test('results are compared with linked zoom and rated blind, and a cell of a sweep is adopted', async () => {
  const editor = await visit();
  const { page } = editor;
  const small = { width: 32, height: 32 };
  await editor.open(
    spread(
      graph({
        exemplar: ['pattern', small],
        noise: ['noise', small],
        quilt: ['quilting', { ...small, block: 12 }, { exemplar: 'exemplar' }],
        compare: [
          'compare',
          { label1: '=Plain noise', label2: 'Patchwork' },
          { exemplar: 'exemplar', image1: 'noise', image2: 'quilt' },
        ],
        sweep: ['sweep', { across: '' }, { image: 'noise' }],
        result: ['output', {}, { image: 'compare' }],
      }),
    ),
  );
  const figures = page.locator('.side-by-side figure');
  await expect
    .poll(() => figures.allTextContents(), PATIENCE)
    .toEqual([expect.stringMatching(/noise \d+ ms.*distance\d.*copied0%/), expect.stringMatching(/^Patchwork/)]);
  const second = () =>
    figures
      .last()
      .locator('canvas')
      .evaluate((canvas) => canvas.toDataURL());
  const before = await second();
  await figures.first().locator('canvas').hover();
  await page.mouse.wheel(0, -300);
  await expect.poll(second, PATIENCE).not.toBe(before);

  await editor.button('Rate blind').click();
  for (const score of ['1', '4']) {
    await editor.dialog().getByText('The same, tiled').waitFor();
    expect(await editor.dialog().innerHTML()).not.toMatch(/noise|Patchwork/);
    for (const name of ['structure', 'originality', 'semantics'])
      await page.getByRole('radiogroup', { name }).getByLabel(score).check();
    await page.getByLabel('I see seams').setChecked(score === '1');
    await page.getByLabel('Your name').fill('@me');
    await editor.button(score === '1' ? 'Next' : 'Finish').click();
  }
  const lines = (await editor.download(() => editor.button('Download CSV').click())).bytes.toString().split('\r\n');
  expect(lines).toEqual([
    'rater,texture,method,shown,structure,originality,semantics,seams',
    expect.stringMatching(/^"'@me",,("'=Plain noise"|Patchwork),1,1,1,1,yes$/),
    expect.stringMatching(/^"'@me",,("'=Plain noise"|Patchwork),2,4,4,4,no$/),
    '',
  ]);
  await editor.button('Close').click();

  await editor.select('sweep');
  await editor.field('Across').selectOption('noise.seed');
  await page.getByLabel("Take a cell's values").waitFor();
  const { x, y } = await middleOf(page.locator('.stage > canvas'));
  await page.mouse.click(x + 20, y - 5);
  await editor.reaches('noise', 'cached');
  await editor.select('noise');
  expect(await editor.field('Seed').inputValue()).toBe('3');
});
