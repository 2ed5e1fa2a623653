import { decode } from 'fast-png';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { seriousViolations } from '../support/axe.ts';
import { middleOf, PATIENCE, photo, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();

test('the viewer pins any port, wipes between two, reads pixels, shows solids and exports four formats', async () => {
  const editor = await visit();
  const { page } = editor;
  const document = graph({
    noise: ['noise', { width: 32, height: 32, kind: 'fractal' }],
    split: ['periodic-part', {}, { image: 'noise' }],
    result: ['output', {}, { image: 'noise' }],
  });
  document.nodes.forEach((node, i) => (node.position = [220 * i, 0]));
  await editor.open(document);
  const exported = async (format) => (await editor.download(() => editor.menu('Download as', format))).bytes;
  const plain = decode(await exported('PNG'));
  const deep = decode(await exported('PNG, 16 bit'));
  expect([plain.depth, deep.depth, new Set(deep.data).size > 1000]).toEqual([8, 16, true]);
  expect(Math.max(...plain.data.map((byte, i) => Math.abs(byte - deep.data[i] / 257)))).toBe(0);
  for (const format of ['JPEG', 'WebP']) {
    const bytes = await exported(format);
    const { data } = await sharp(bytes).removeAlpha().raw().toBuffer({ resolveWithObject: true });
    expect((await sharp(bytes).metadata()).format).toBe(format.toLowerCase());
    expect(data.reduce((sum, byte, i) => sum + Math.abs(byte - plain.data[i]), 0) / data.length).toBeLessThan(12);
  }

  const stage = page.locator('.stage > canvas');
  const middle = await middleOf(stage);
  await page.mouse.move(middle.x + 2, middle.y + 2);
  const values = [0, 1, 2].map((c) => (deep.data[3 * (16 * 32 + 16) + c] / 65535).toFixed(3));
  await expect.poll(() => page.getByLabel('Pixel values').textContent(), PATIENCE).toBe(`16, 16: ${values.join(' ')}`);

  const seen = new Set([await editor.stage()]);
  const changes = async (act) => {
    await act();
    await expect.poll(async () => seen.has(await editor.stage()), PATIENCE).toBe(false);
    seen.add(await editor.stage());
  };
  for (const shape of ['Tile 3×3', 'Show on a sphere', 'Show on a cube'])
    await changes(() => editor.button(shape).click());
  await changes(() => editor.drag(stage, { x: middle.x + 50, y: middle.y }));
  await editor.button('Show on a cube').click();

  await editor.node('split').locator('header').click({ button: 'right' });
  await changes(() => editor.item('Pin Smooth in the viewer').click());
  await editor.select('noise');
  expect(await page.getByLabel('Output to show').inputValue()).toBe('smooth');
  await changes(() => editor.button('Compare with the selected node').click());
  await page.getByText('against Noise').waitFor();
  await changes(() => page.getByLabel('Wipe').fill('0.2'));
});

test('a PNG carries the graph as it was when that picture was made, and dropping it offers both uses', async () => {
  const editor = await visit();
  await editor.open(await preset('gram', { size: 32, steps: 5, exemplarSize: 32 }));
  await editor.run();
  const made = await editor.resultWithGraph();
  await editor.select('start');
  await editor.type('Seed', 9);
  await editor.reaches('result', 'waiting');
  const later = await editor.resultWithGraph();
  expect((await pixelsOf(later)).data).toEqual((await pixelsOf(made)).data);
  expect((await loadDocument(later)).document).toEqual((await loadDocument(made)).document);

  await editor.send('drop', 'made.png', later);
  await editor.button('Use the picture').click();
  await editor.button('made.png').waitFor();
  await editor.send('drop', 'made.png', later);
  await editor.button('Open the graph').click();
  await editor.reaches('result', 'cached');
  expect(await editor.field('Seed').inputValue()).toBe('1');
});

test('an image that is larger than its preview shows its own pixels at 100%, also where its copies join', async () => {
  const editor = await visit();
  const document = graph({ noise: ['noise', { width: 3000, height: 16 }], result: ['output', {}, { image: 'noise' }] });
  await editor.open(setParam(document, 'result', 'embedGraph', false));
  const { data } = await pixelsOf((await editor.download(() => editor.button('Download this picture').click())).bytes);
  const middleRow = () =>
    editor.page.locator('.stage > canvas').evaluate((canvas) => {
      const [x, y] = [canvas.width / 2, canvas.height / 2].map(Math.floor);
      const copy = new OffscreenCanvas(8, 1).getContext('2d');
      copy.drawImage(canvas, 4 - x, -y);
      return [...copy.getImageData(0, 0, 8, 1).data].filter((_, i) => i % 4 < 3);
    });
  const rowFrom = (x) => Array.from({ length: 24 }, (_, i) => data[8 * 9000 + ((3 * x + i) % 9000)]);
  await editor.page.getByTitle('Show at 100%').click();
  await expect.poll(middleRow, PATIENCE).toEqual(rowFrom(1496));

  await editor.button('Tile 3×3').click();
  await editor.page.getByTitle('Show at 100%').click();
  const { x, y } = await middleOf(editor.page.locator('.stage > canvas'));
  await editor.drag({ x: Math.round(x), y: Math.round(y) }, { x: Math.round(x) - 1500, y: Math.round(y) });
  await expect.poll(middleRow, PATIENCE).toEqual(rowFrom(2996));
});

test('without WebGL the 3D view says so, and the flat view still works', async () => {
  const prepare = (context) =>
    context.addInitScript(() => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return kind === 'webgl2' ? null : getContext.call(this, kind, options);
      };
    });
  const editor = await visit({ prepare });
  await editor.open(graph({ noise: ['noise', { width: 16, height: 16 }], result: ['output', {}, { image: 'noise' }] }));
  await editor.button('Show on a sphere').click();
  await editor.page.getByText('The 3D view needs WebGL 2').waitFor();
  await editor.button('Show on a sphere').click();
  await editor.page.getByRole('img', { name: 'The picture', exact: true }).waitFor();
});

test('axe finds nothing serious on any screen, in either theme', async () => {
  const editor = await visit({ viewport: { width: 1280, height: 720 } });
  const { page } = editor;
  await editor.open(await preset('gram', { size: 32, steps: 5, exemplarSize: 32 }));
  await editor.run();
  const findings = [];
  const check = async (screen) => findings.push(...(await seriousViolations(page)).map((one) => `${screen}, ${one}`));
  await check('first');
  await editor.button('Add node').click();
  await editor.select('combine');
  await editor.press('n');
  await check('palette, mixer and note');
  const openers = {
    presets: () => editor.button('Presets').click(),
    documents: () => editor.menu('File', 'My documents…'),
    share: () => editor.button('Share').click(),
    trials: () => editor.menu('File', 'Try on all samples…'),
    leaveOneOut: () => editor.menu('File', 'Leave one out…'),
    collection: () => editor.menu('File', 'My collection…'),
    storage: () => editor.menu('File', 'Storage…'),
    shortcuts: () => editor.menu('View', 'Keyboard shortcuts…'),
    commands: () => editor.menu('View', 'Command palette…'),
  };
  for (const [name, open] of Object.entries(openers)) {
    await open();
    await editor.dialog().locator('.dialog-body :is(button, input, dl)').first().waitFor();
    await check(name);
    await editor.button('Close').click();
  }
  await editor.send('drop', 'wall.png', await photo());
  await editor.button('Use this window').waitFor();
  await check('window');
  await editor.button('Cancel').click();
  await editor.button('Texloom').click();
  await editor.button('Try the sample').waitFor();
  await check('start page');
  await editor.open(await preset('texture', { size: 64 }));
  await editor.button('Texture').click();
  await editor.button('Straighten').click();
  await check('texture view');
  await editor.open(await preset('gatys'));
  await editor.select('optimizer');
  await editor.button('View').click();
  await check('failure and menu');
  await editor.item('Light theme').click();
  await page.locator('[data-theme=light]').waitFor();
  expect(findings).toEqual([]);
});
