import { unzipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { seriousViolations } from '../support/axe.ts';
import { middleOf, PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();
const viewport = { width: 900, height: 500 };

function drawn(side, colourAt) {
  const data = Array.from({ length: side * side }, (_, i) =>
    colourAt(((i % side) + 0.5) / side, (Math.floor(i / side) + 0.5) / side),
  );
  const raw = { width: side, height: side, channels: data[0].length };
  return sharp(
    Uint8Array.from(data.flat(), (value) => Math.round(255 * value)),
    { raw },
  )
    .png()
    .toBuffer();
}

/** Five maps of an orange surface with `count` by `count` round bumps. The name says that the normals are DirectX's. */
async function bumps(side, count) {
  const around = (x, y) => [x, y].map((share) => 2.2 * ((share * count) % 1) - 1.1);
  const height = (x, y) => Math.max(0, 1 - Math.hypot(...around(x, y)) ** 2);
  const normal = (x, y) => {
    const vector = [...around(x, y).map((offset) => (height(x, y) > 0 ? 0.8 * offset : 0)), 1];
    return vector.map((value) => 0.5 + value / (2 * Math.hypot(...vector)));
  };
  return {
    'Studs_Color.png': await drawn(side, () => [0.8, 0.4, 0.2]),
    'Studs_NormalDX.png': await drawn(side, normal),
    'Studs_Displacement.png': await drawn(side, (x, y) => [height(x, y)]),
    'Studs_Roughness.png': await drawn(side, () => [0.8]),
    'Studs_AmbientOcclusion.png': await drawn(side, () => [0.6]),
  };
}

const canvasOf = ({ page }) => page.locator('[data-busy=false] .lit-view[aria-busy=false]');

/** The canvas once it shows the latest state. `at` takes offsets from the middle, as shares of its height. */
async function frame(editor) {
  const url = await canvasOf(editor).evaluate((canvas) => canvas.toDataURL());
  const { data, info } = await pixelsOf(Buffer.from(url.split(',')[1], 'base64'));
  const at = (right, down) => {
    const start =
      4 * (Math.round((0.5 + down) * info.height) * info.width + Math.round(info.width / 2 + right * info.height));
    return [...data.subarray(start, start + 4)];
  };
  return { url, at };
}

/** Pixels of a line through the middle. */
const line = ({ at }, [right, down], count = 121) =>
  Array.from({ length: count }, (_, i) => at((right * (i - count / 2)) / 500, (down * (i - count / 2)) / 500));

test('five dropped files give a lit material and a Unity zip on a first visit, after one drop and one click', async () => {
  const editor = await visit({ startPage: true, viewport });
  const { page } = editor;
  await editor.sendAll('drop', await bumps(192, 6));
  await page.locator('[data-shows=result]').waitFor();
  await page.getByLabel('Displacement').waitFor();
  const lit = await frame(editor);
  const { name, bytes } = await editor.download(() => editor.button('Download for Unity').click());

  // The colour is even, so only the normals can vary the light over so short a line.
  const reds = line(lit, [1, 1]).map(([red]) => red);
  const rises = reds.slice(1).map((red, i) => red - reds[i]);
  expect([Math.max(...rises) > 20, Math.min(...rises) < -5]).toEqual([true, true]);
  expect(line(lit, [1, 1]).every(([red, green, blue, alpha]) => red > green && green > blue && alpha === 255)).toBe(
    true,
  );
  expect(lit.at(-0.48, -0.48)[3]).toBe(0);

  const files = unzipSync(bytes);
  const map = (ending) => pixelsOf(Object.entries(files).find(([path]) => path.endsWith(`_${ending}.png`))[1]);
  const [colour, mask, normal, height] = await Promise.all(['BaseMap', 'MaskMap', 'NormalGL', 'Height'].map(map));
  expect([name, colour.info.width]).toEqual(['Studs-unity.zip', 1024]);
  expect([...colour.data.subarray(0, 3)]).toEqual([204, 102, 51]);
  expect([0, 1, 3].map((c) => mask.data[c])).toEqual([0, 153, 51]);
  // Unity's green points up, so it is high where the height rises down the picture.
  const value = ({ data, info }, pixel, c = 0) => data[pixel * info.channels + c];
  let agreeing = 0;
  let sloped = 0;
  for (let pixel = 1024; pixel < 1023 * 1024; pixel += 97) {
    const rise = value(height, pixel + 1024) - value(height, pixel - 1024);
    if (Math.abs(rise) < 8) continue;
    sloped++;
    agreeing += Number(rise * (value(normal, pixel, 1) - 127.5) > 0);
  }
  expect(agreeing / sloped).toBeGreaterThan(0.95);

  expect(await page.getByRole('group', { name: 'Maps' }).getByRole('button').allInnerTexts()).toEqual([
    'Lit',
    'Colour',
    'Normal',
    'Height',
    'Roughness',
    'Occlusion',
  ]);
  expect(await seriousViolations(page)).toEqual([]);
  await editor.button('Roughness').click();
  await expect.poll(async () => (await frame(editor)).at(0, 0), PATIENCE).toEqual([204, 204, 204, 255]);
  await editor.button('Flat').click();
  await page.locator('.stage > canvas[width]').hover();
  await expect.poll(() => page.getByLabel('Pixel values').textContent(), PATIENCE).toMatch(/^\d+, \d+: 0\.800$/);
});

test('a bump is lit from the side of the light on every solid, and the view outlives its context', async () => {
  const editor = await visit({ viewport });
  const { page } = editor;
  await editor.open(
    graph({ exemplar: ['material', { maxSize: 16 }], result: ['material-output', {}, { image: 'exemplar' }] }),
  );
  await editor.sendAll('drop', await bumps(16, 1));
  await editor.node('exemplar').getByText('Studs').first().waitFor();
  await editor.idle();
  await page.getByLabel('Repeat').selectOption('4');
  const light = page.getByRole('slider', { name: 'Light' });
  const middle = await middleOf(light);
  let last = await frame(editor);
  const frameAfter = async (...acts) => {
    const before = last.url;
    for (const act of acts) await act();
    await expect.poll(async () => (last = await frame(editor)).url !== before, PATIENCE).toBe(true);
    return last;
  };
  const show = (map) => () => page.getByLabel('Map to show').selectOption(map);
  const lightAt = (right, down) => () => page.mouse.click(middle.x + 15 * right, middle.y + 15 * down);

  for (const solid of ['plane', 'cube', 'sphere']) {
    await show('Height')();
    await page.getByRole('img', { name: /^The height map/ }).waitFor();
    const heights = await frameAfter(() => editor.button(`Show on a ${solid}`).click());
    const fromRight = await frameAfter(show('Lit'), lightAt(1, 0));
    const fromBelow = await frameAfter(lightAt(0, 1));
    // A slope that falls to the right is brighter in the one, and one that falls downwards in the other. With either
    // axis of the normals reversed, the correlation is near 0.
    const pairs = [];
    const [left, top] = solid === 'cube' ? [-0.18, -0.02] : [-0.1, -0.1];
    for (let x = left; x < left + 0.2; x += 0.007)
      for (let y = top; y < top + 0.2; y += 0.007) {
        const fall = (right, down) => heights.at(x - right, y - down)[0] - heights.at(x + right, y + down)[0];
        pairs.push([fall(0.005, 0) - fall(0, 0.005), fromRight.at(x, y)[0] - fromBelow.at(x, y)[0]]);
      }
    expect(correlation(pairs), solid).toBeGreaterThan(0.6);
  }

  await frameAfter(() => light.press('ArrowLeft'));
  await frameAfter(() => canvasOf(editor).press('Shift+ArrowUp'));
  const before = await frameAfter(() => page.getByLabel('Displacement').fill('3'));
  await canvasOf(editor).evaluate((canvas) =>
    (window.loser = canvas.getContext('webgl2').getExtension('WEBGL_lose_context')).loseContext(),
  );
  await editor.button('Restart the 3D view').waitFor();
  await page.evaluate(() => window.loser.restoreContext());
  await expect.poll(async () => (await frame(editor)).url === before.url, PATIENCE).toBe(true);
  expect(await editor.button('Restart the 3D view').count()).toBe(0);
});

function correlation(pairs) {
  const mean = (of) => pairs.reduce((sum, pair) => sum + of(pair), 0) / pairs.length;
  const covariance = (i, j) => mean((pair) => pair[i] * pair[j]) - mean((pair) => pair[i]) * mean((pair) => pair[j]);
  return covariance(0, 1) / Math.sqrt(covariance(0, 0) * covariance(1, 1));
}

test('a finished texture becomes a material in one click, from its cached synthesis; without WebGL its maps are flat', async () => {
  const prepare = (context) =>
    context.addInitScript(() => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return kind === 'webgl2' ? null : getContext.call(this, kind, options);
      };
    });
  const editor = await visit({ settings: { textureView: true }, viewport, prepare });
  await editor.open(setParam(await preset('texture', { size: 64 }), 'exemplar', 'maxSize', 96));
  await editor.button('Make a material').click();
  await editor.page.getByText('The maps are shown flat.').waitFor();
  await editor.page.locator('[data-busy=false] [data-shows=result]').waitFor();
  await editor.button('Normal').click();
  const blueOfMiddle = () =>
    editor.page
      .locator('.stage > canvas')
      .evaluate((canvas) => canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[2]);
  await expect.poll(blueOfMiddle, PATIENCE).toBeGreaterThan(200);
  await editor.button('Graph').click();
  const { cached, computed } = await editor.states();
  expect([cached.includes('synthesis'), computed.includes('height')]).toEqual([true, true]);
  expect(await editor.node('result').locator('.preview').textContent()).toBe('+ normal, height, roughness, occlusion');
});
