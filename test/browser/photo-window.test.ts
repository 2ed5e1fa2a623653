import sharp from 'sharp';
import { expect, test } from 'vitest';
import { middleOf, PATIENCE, photo, pixelsOf, useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';

const visit = useEditor();

const passingOn = (maxSize) => {
  const document = graph({ exemplar: ['image', { maxSize }], result: ['output', {}, { image: 'exemplar' }] });
  document.nodes[1].position = [240, 0];
  return document;
};
const outcomeIn = (editor) => editor.dialog().getByLabel('Size').textContent();
const paramsIn = async (editor) => (await editor.document()).nodes.find(({ id }) => id === 'exemplar').params;

test('a photo that would be scaled down asks for a window, and the graph gets exactly that', async () => {
  const editor = await visit();
  const bricks = await photo('bricks', 200, 160);
  await editor.open(passingOn(40));
  await editor.send('drop', 'wall.png', bricks);
  expect(await outcomeIn(editor)).toBe('40×40 px, scaled down from 80×80');
  await editor.button('Cancel').click();
  expect((await paramsIn(editor)).file).toBeUndefined();

  await editor.send('paste', 'wall.png', bricks);
  await editor.button('Actual pixels').click();
  await editor.drag(editor.button('Window'), { x: 0, y: 0 });
  await editor.button('Window').press('Shift+ArrowRight');
  await editor.button('Bottom right corner').press('Shift+ArrowUp');
  expect(await outcomeIn(editor)).toBe('40×30 px');
  const expected = await sharp(bricks).extract({ left: 10, top: 0, width: 40, height: 30 }).raw().toBuffer();
  const shown = await editor.page
    .locator('canvas[aria-label="What the graph gets"][aria-busy=false]')
    .evaluate((canvas) => [...canvas.getContext('2d').getImageData(0, 0, 40, 30).data].filter((_, i) => i % 4 < 3));
  await editor.button('Use this window').click();
  await editor.button('wall.png').waitFor();
  await editor.idle();
  expect([(await pixelsOf(await editor.result())).data, shown]).toEqual([expected, [...expected]]);

  await editor.button('Choose a part of the photo').click();
  expect(await outcomeIn(editor)).toBe('40×30 px');
  const { x, y } = await middleOf(editor.button('Bottom right corner'));
  await editor.drag({ x, y }, { x, y: y + 900 });
  expect(await outcomeIn(editor)).toBe('10×40 px, scaled down from 40×160');
  await editor.dialog().getByLabel('Scale').press('End');
  await editor.button('Use this window').click();
  expect((await paramsIn(editor)).window).toEqual([0.125, 0.375, 0.175, 0.625]);

  await editor.send('drop', 'small.png', await photo('weave', 32, 24));
  await editor.button('small.png').waitFor();
  expect((await paramsIn(editor)).window).toEqual([]);
});

test('a photo that is carried into a smaller preset asks too, and can become a texture instead', async () => {
  const editor = await visit();
  await editor.open(passingOn(256));
  await editor.send('drop', 'wall.png', await photo('bricks', 200, 160));
  await editor.button('wall.png').waitFor();
  await editor.preset('gram');
  await editor.button('Use this window').click();
  await editor.node('optimizer').waitFor();
  const chosen = await paramsIn(editor);
  expect(chosen).toMatchObject({ file: { name: 'wall.png' }, window: [0.18, 0.1, 0.82, 0.9] });
  await editor.preset('custom-loss');
  await expect.poll(editor.title, PATIENCE).toBe('Custom loss');
  expect((await paramsIn(editor)).window).toEqual(chosen.window);

  await editor.button('Choose a part of the photo').click();
  await editor.button('Make a texture from the whole photo instead').click();
  await editor.page.getByRole('region', { name: 'Photos' }).getByText('200×160', { exact: true }).waitFor();
  await editor.preset('gram');
  await editor.button("Use the preset's sample").click();
  await editor.node('optimizer').waitFor();
  expect((await paramsIn(editor)).file).toBeNull();
});

test('the gallery is grouped by task, finds the words for tasks, and gives times and downloads', async () => {
  const editor = await visit();
  await editor.button('Presets').click();
  const cards = editor.dialog().locator('[data-preset]');
  const card = (name) => editor.dialog().locator(`[data-preset=${name}]`).textContent();
  expect(await card('gram')).toMatch(/A few seconds\s*No download/);
  expect(await card('nca-vgg')).toMatch(/Hours\s*Needs a download/);
  expect(await editor.dialog().locator('h3').first().textContent()).toBe('Make a tiling texture from a photo');
  const firsts = {
    '': 'texture',
    seamless: 'texture',
    'Remove objects': 'inpaint',
    normal: 'normal-map',
    'make a bump map': 'normal-map',
  };
  for (const [search, name] of Object.entries(firsts)) {
    await editor.page.getByLabel('Search the presets').fill(search);
    expect(await cards.first().getAttribute('data-preset'), search).toBe(name);
  }
  await cards.first().click();
  await editor.reaches('normals', 'computed');
  await editor.idle();
  const { data } = await pixelsOf(await editor.result());
  const lengths = Array.from({ length: 200 }, (_, i) =>
    Math.hypot(...[...data.subarray(3 * i, 3 * i + 3)].map((level) => level / 127.5 - 1)),
  );
  expect(lengths).toEqual(lengths.map(() => expect.closeTo(1, 1)));
});

test('a dropped photo is decoded once, however late its largest side or its window changes', async () => {
  // The worker counts its decodes, and its long timers run a thousand times sooner.
  const SPY = `{
    const { createImageBitmap: decode, setTimeout: wait } = self;
    self.decodes = 0;
    self.createImageBitmap = (source, ...rest) => ((self.decodes += source instanceof Blob), decode(source, ...rest));
    self.setTimeout = (run, ms, ...rest) => wait(run, ms > 10_000 ? ms / 1000 : ms, ...rest);
  }`;
  const prepare = (context) =>
    context.route(/engine\.worker/, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: SPY + (await response.text()) });
    });
  const editor = await visit({ prepare });
  const shows = (size) => editor.page.locator('.viewer .panel-bar', { hasText: size }).waitFor();
  await editor.open(passingOn(40));
  await editor.dropWhole('wall.png', await photo('bricks', 200, 160));
  await shows('40×32');
  await editor.select('exemplar');
  await editor.type('Largest side', 100);
  await shows('100×80');
  await editor.button('Choose a part of the photo').click();
  await editor.button('Actual pixels').click();
  await editor.button('Bottom right corner').press('Shift+ArrowUp');
  await editor.button('Use this window').click();
  await shows('100×70');
  const worker = editor.page.workers().find((other) => other.url().includes('engine'));
  expect(await worker.evaluate(() => self.decodes)).toBe(1);
});
