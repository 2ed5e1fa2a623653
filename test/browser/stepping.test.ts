import { expect, test } from 'vitest';
import { middleOf, PATIENCE, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

const SMALL = { size: 96, exemplarSize: 64 };

function stepView({ page }) {
  return {
    reaches: (text) =>
      expect.poll(() => page.getByLabel('Step', { exact: true }).textContent(), PATIENCE).toMatch(text),
    picture: (label) =>
      page
        .getByLabel(label, { exact: true })
        .locator('img')
        .evaluate(async (image) => new Uint8Array(await (await fetch(image.src)).arrayBuffer()).join()),
  };
}

test('a quilt is stepped through; picking the second candidate changes the picture, and can be undone', async () => {
  const editor = await visit();
  const { page } = editor;
  const { reaches, picture } = stepView(editor);
  const picks = async () => (await editor.document()).nodes.find(({ id }) => id === 'solver').params.picks ?? [];
  await editor.open(await preset('quilting-parts', SMALL));
  await editor.run();
  const plain = await editor.picture('result');

  await editor.button('Step through').click();
  await reaches(/^Step 1 of/);
  await editor.button('One step').click();
  await reaches(/^Step 2 of/);
  await editor.press('.');
  await reaches(/^Step 3 of/);
  const drawn = await picture('The picture so far');
  await editor.button('Step back').click();
  await reaches(/^Step 2 of/);
  expect(await editor.button('Candidate 2').getAttribute('aria-pressed')).toBe('false');
  await editor.button('Candidate 2').click();
  await page.getByText('The green one is your pick.').waitFor();
  expect(await editor.button('Candidate 2').getAttribute('aria-pressed')).toBe('true');
  await editor.button('One step').click();
  await reaches(/^Step 3 of/);
  expect((await picture('The picture so far')) === drawn).toBe(false);
  expect(await picks()).toMatchObject([{ step: 1 }]);

  await page.getByLabel('Speed of slow play').selectOption('20');
  await editor.button('Play slowly').click();
  await reaches(/^Done/);
  const finished = await picture('The finished picture');
  await editor.button('Close the steps').click();
  await expect.poll(async () => (await editor.picture('result')) === finished, PATIENCE).toBe(true);
  expect(finished === plain).toBe(false);

  await editor.type('Seed', 5);
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringContaining('The picks were removed')]);
  expect(await picks()).toEqual([]);
  await editor.button('Undo').click();
  expect(await picks()).toHaveLength(1);
  await editor.button('Clear picks').click();
  await expect.poll(async () => (await editor.picture('result')) === plain, PATIENCE).toBe(true);

  await page.getByLabel('Overlay').selectOption({ label: 'Sources' });
  const sources = page.getByRole('complementary', { name: 'Sources' });
  await sources.getByLabel('The photo').waitFor();
  const { x, y } = await middleOf(page.locator('.stage > canvas'));
  await page.mouse.move(x, y);
  await sources.getByText(/^From \d+, \d+ in the photo/).waitFor();
  const source = await sources.locator('.ring').evaluate((ring) => ring.getBoundingClientRect().toJSON());
  await page.mouse.move(source.x + source.width / 2, source.y + source.height / 2);
  await sources.getByText(/in the photo is used/).waitFor();
  expect(await page.locator('.source-marks .ring').count()).toBeGreaterThan(0);
});

test('a closed method of single pixels is stepped in strides and by its pixels, and opens into parts at a pick', async () => {
  const editor = await visit();
  const { page } = editor;
  const { reaches } = stepView(editor);
  await editor.open(await preset('efros-leung', { size: 32, exemplarSize: 32 }));
  await editor.button('Step through').click();
  await reaches(/^Step 1 of/);
  await editor.button('10 steps on').click();
  await reaches(/^Step 11 of/);
  await page.getByLabel('The picture so far', { exact: true }).click({ position: { x: 20, y: 20 } });
  await reaches(/^Step \d{3} of/);
  await page.locator('.candidates [aria-pressed=false]').first().click();
  await page.getByText('The green one is your pick.').waitFor();
  expect((await editor.document()).nodes.map(({ type }) => type)).toContain('copy-solver');
});
