import { expect, test } from 'vitest';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { PATIENCE, photo, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';
import { hosted } from '../support/hosting.ts';

const visit = useEditor();

const buttonIn = (scope, name) => scope.getByRole('button', { name, exact: true });

/** The number of records in the stores of documents and photos, and of keys in local storage but the settings. */
const storedIn = (scope) =>
  scope.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    let count = Object.keys(localStorage).filter((key) => key !== 'texloom-settings').length;
    for (const { name } of (await indexedDB.databases()).filter(({ name }) => /documents|assets/.test(name))) {
      const database = await done(indexedDB.open(name));
      const [store] = database.objectStoreNames;
      count += await done(database.transaction(store).objectStore(store).count());
    }
    return count;
  });

async function shared(form, label) {
  const editor = await visit();
  await editor.open(await preset('gram', { size: 32, steps: 4, exemplarSize: 64 }));
  await editor.button('Share').click();
  await editor.button(form).click();
  const text = await editor.dialog().getByLabel(label).inputValue();
  await editor.page.close();
  return text;
}

test('on a phone a link is a picture with controls, stores nothing, and leads to the editor', async () => {
  const link = await shared('Editor', 'Link');
  const phone = await visit({ viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true, startPage: true });
  const { page, button } = phone;
  await page.goto('about:blank');
  await page.goto(link);
  await page.getByText('Press Run to make the picture').waitFor();
  await phone.choose(() => button('Choose a photo').tap(), 'bricks.png', await photo());
  await button('bricks.png').waitFor();
  await phone.idle();
  expect(await button('Download').isDisabled()).toBe(true);

  const setSteps = async (steps) => {
    await page.getByLabel('Steps', { exact: true }).fill(String(steps));
    await phone.press('Enter');
    await button('Run').tap();
  };
  await setSteps(5000);
  await page.getByLabel('Progress').waitFor();
  await button('Stop').tap();
  await page.getByText('Stopped.').waitFor();
  await setSteps(3);
  await page.getByText('Done.').waitFor();
  await page.getByAltText('The result, 32×32').waitFor();
  expect((await pixelsOf((await phone.download(() => button('Download').tap())).bytes)).info.width).toBe(32);
  const misfits = await page.locator('.embed :is(button, select, input)').evaluateAll((all) =>
    all.flatMap((element) => {
      const { width, height, right } = element.getBoundingClientRect();
      return Math.min(width, height) < 44 || right > 390 ? element.outerHTML : [];
    }),
  );
  expect(misfits).toEqual([]);

  await button('Graph').tap();
  await phone.node('optimizer').waitFor();
  const touches = await page.context().newCDPSession(page);
  const gesture = async (...frames) => {
    for (const [i, xs] of [...frames, []].entries()) {
      const type = i === 0 ? 'touchStart' : xs.length > 0 ? 'touchMove' : 'touchEnd';
      await touches.send('Input.dispatchTouchEvent', { type, touchPoints: xs.map((x, id) => ({ x, y: 220, id })) });
    }
    await page.evaluate(() => new Promise(requestAnimationFrame));
    return phone.node('optimizer').boundingBox();
  };
  const before = await phone.node('optimizer').boundingBox();
  expect((await gesture([200], [170], [120])).x).toBeCloseTo(before.x - 80, 0);
  expect((await gesture([170, 220], [150, 240], [120, 270])).width).toBeCloseTo(3 * before.width, 0);
  expect([await storedIn(page), page.url()]).toEqual([0, link]);

  await button('Open the editor').tap();
  await expect.poll(() => page.url(), PATIENCE).not.toContain('#');
  await page.reload();
  await phone.reaches('optimizer', 'cached');
  expect(await phone.node('exemplar').textContent()).toContain('bricks.png');
});

test("frames on another site's page run on one thread, even without storage, and leave its focus and wheel alone", async () => {
  const code = await shared('Embed', 'Embed code');
  const strict = code.replace(/sandbox=".*?"/, 'sandbox="allow-scripts"');
  const html = `<!doctype html><link rel="icon" href="data:,"><input>${code}${strict}<div style="height: 200vh"></div><script>document.querySelector('input').focus()</script>`;
  const course = await hosted('test/fixtures/cases', { isolated: false, files: { '/course': html } });
  const editor = await visit({ startPage: true, persistent: false, expected: /sandbox/ });
  const { page } = editor;
  await page.goto(`${course.replace('127.0.0.1', 'localhost')}course`);
  const frames = [0, 1].map((i) => page.locator('iframe').nth(i).contentFrame());
  for (const frame of frames) await frame.getByText('Press Run to make the picture').waitFor();
  expect(await page.evaluate(() => [document.activeElement.tagName, scrollY])).toEqual(['INPUT', 0]);

  await frames[0].getByLabel('Seed', { exact: true }).fill('7');
  for (const frame of frames) await buttonIn(frame, 'Run').click();
  for (const frame of frames) await frame.getByText('Done on one thread.').waitFor();
  await frames[1].getByText('It may store nothing').waitFor();
  expect([await frames[1].getByRole('alert').count(), await storedIn(frames[0].locator('main'))]).toEqual([0, 0]);
  expect((await editor.download(() => buttonIn(frames[0], 'Download').click())).name).toBe('result.png');
  const address = await frames[0].getByRole('link', { name: 'Open the editor' }).getAttribute('href');
  const { nodes } = (await loadDocument(address)).document;
  expect([address.includes('?view=editor#'), nodes.some(({ params }) => params.seed === 7)]).toEqual([true, true]);

  for (const view of ['Picture', 'Graph']) {
    await buttonIn(frames[0], view).click();
    await frames[0].locator('.embed-stage').hover();
    const top = await page.evaluate(() => scrollY);
    await page.mouse.wheel(0, 50);
    await expect.poll(() => page.evaluate(() => scrollY), PATIENCE).toBeGreaterThan(top);
  }
});
