import sharp from 'sharp';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { animation, PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

test('a hole is painted in the viewer, filled at once, undone, and loaded from a file; seams and sources can be seen', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.open(setParam(await preset('inpaint', { exemplarSize: 64 }), 'mask', 'shape', 'none'));
  const whole = await pixelsOf(await editor.result());
  const changedRows = async () => {
    await editor.idle();
    const { data } = await pixelsOf(await editor.result());
    const rows = [...data.keys()].filter((i) => data[i] !== whole.data[i]).map((i) => Math.floor(i / (64 * 3)));
    return [rows[0], rows.at(-1)];
  };
  await editor.select('mask');
  await editor.button('Paint').waitFor();
  const { x, y, width, height } = await page.locator('.stage > canvas').boundingBox();
  await page.mouse.move(x + width / 2 - 60, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 60, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await editor.button('Clear the strokes').waitFor();
  expect(await changedRows()).toEqual([29, 34]);
  await editor.button('Undo').click();
  expect(await changedRows()).toEqual([undefined, undefined]);

  await editor.select('mask');
  const file = await sharp(
    Uint8Array.from({ length: 64 * 64 }, (_, i) => (i >= 640 && i < 1280 ? 255 : 0)),
    { raw: { width: 64, height: 64, channels: 1 } },
  )
    .png()
    .toBuffer();
  await editor.choose(() => editor.button('Choose a file').click(), 'hole.png', file);
  await editor.button('hole.png').waitFor();
  expect(await changedRows()).toEqual([10, 19]);

  await editor.select('result');
  const seen = [await editor.stage()];
  for (const label of ['Seams', 'Source map']) {
    await page.getByLabel('Overlay').selectOption({ label });
    await expect.poll(async () => seen.includes(await editor.stage()), PATIENCE).toBe(false);
    seen.push(await editor.stage());
  }
});

test('an animated GIF and an animated WebP are looped, played and downloaded', async () => {
  const editor = await visit();
  await editor.open(await preset('video-loop', { size: 32, overlap: 4 }));
  for (const format of ['gif', 'webp']) {
    await editor.choose(
      () => editor.button(/Choose a clip|clip.gif/).click(),
      `clip.${format}`,
      await animation(format),
    );
    await editor.button(`clip.${format}`).waitFor();
    await editor.idle();
    expect(await editor.node('loop').textContent()).toContain('of 20, joined over 4');
    const { pages, delay, width } = await sharp(await editor.result()).metadata();
    expect([pages, delay[0], width]).toEqual([12, 50, 24]);
  }
  const first = await editor.stage();
  await expect.poll(editor.stage, PATIENCE).not.toBe(first);
});
