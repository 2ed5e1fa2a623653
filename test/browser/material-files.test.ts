import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { seriousViolations } from '../support/axe.ts';
import { workFolder } from '../support/cli.ts';
import { middleOf, PATIENCE, photo, useEditor } from '../support/editor.ts';
import { readPng } from '../support/exported-materials.ts';
import { graph } from '../support/graphs.ts';
import { drawnSet, filesIn, interleave, inverted, png, zipped } from '../support/material-sets.ts';

const visit = useEditor();
const set = drawnSet();
const { colour, normal, roughness, occlusion, metalness } = set.maps;

const passThrough = graph({ exemplar: ['image'], result: ['output', {}, { image: 'exemplar' }] });
passThrough.nodes[1].position = [260, 0];

/** The levels of each map that the result downloads. */
async function downloadedMaps(editor) {
  await editor.idle();
  const files = unzipSync((await editor.download(() => editor.press('Control+e'))).bytes);
  const pngs = Object.entries(files).filter(([name]) => name.endsWith('.png'));
  return Object.fromEntries(
    pngs.map(([name, bytes]) => [/_([a-z]+)(_gl)?\.png$/.exec(name)[1], [...readPng(bytes).data]]),
  );
}

/** Only the browser's own input can carry a folder. */
async function dropPath({ page }, path) {
  const session = await page.context().newCDPSession(page);
  const at = await middleOf(page.locator('.react-flow__pane'));
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', {
      type,
      ...at,
      data: { items: [], files: [path], dragOperationsMask: 1 },
    });
}

test('a dropped folder is read exactly, can be corrected in the table, and is stored', async () => {
  const { path } = workFolder();
  const height = [Uint16Array.from(roughness[0], (level, i) => (257 * level + i) % 65536)];
  // Fully rough pixels have no alpha in a mask map, which must not cost them their other channels.
  const rough = roughness[0].map((level, i) => (i % 2 ? 255 : level));
  const files = {
    'Wall/textures/Wall_BaseMap.png': await png(colour),
    'Wall/textures/Wall_Normal.png': await png([normal[0], inverted(normal[1]), normal[2]]),
    'Wall/textures/Wall_MaskMap.png': await png([...metalness, ...occlusion, colour[0], inverted(rough)]),
    'Wall/textures/scan 7.png': await png(height),
    'Wall/Wall.blend': 'text',
  };
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), bytes);
  }
  const editor = await visit({ viewport: { width: 1200, height: 800 } });
  const { page } = editor;
  await editor.open(passThrough);
  await dropPath(editor, path('Wall'));
  await page.getByText('Passed over, as no image: Wall.blend.').waitFor();

  await editor.node('exemplar').getByRole('button', { name: 'Wall', exact: true }).click();
  const table = editor.dialog();
  await table.getByText('Read as DirectX, as only then do their slopes fit a surface.').waitFor();
  await table.getByText('Its name does not say which map it is.').waitFor();
  expect(await seriousViolations(page)).toEqual([]);
  await table.getByLabel('Role of scan 7.png').selectOption('height');
  await table.getByLabel('Invert the occlusion in Wall_MaskMap.png').check();
  await editor.press('Escape');
  await editor.select('result');
  await editor.press('Control+z');
  const planes = { colour, normal, height, roughness: [rough], occlusion, metalness };
  const expected = Object.fromEntries(Object.entries(planes).map(([map, levels]) => [map, [...interleave(levels)]]));
  expect(await downloadedMaps(editor)).toEqual(expected);

  await page.reload();
  await editor.reaches('result', 'computed|cached');
  const { document, assets } = await editor.saved();
  expect([document.nodes[0].params.height, assets.size]).toEqual(['scan 7.png:r', 4]);

  await editor.send('drop', 'other_Roughness.png', await png(roughness));
  await expect
    .poll(async () => (await editor.document()).nodes[0].params.roughness, PATIENCE)
    .toBe('other_Roughness.png:r');
  await editor.press('Control+z');

  mkdirSync(path('Empty'));
  await dropPath(editor, path('Empty'));
  await page.getByText('Empty could not be used: The folder is empty.').waitFor();
  await editor.send('drop', 'cut.zip', zipped(await filesIn('Unreal', set))['download.zip'].subarray(0, 200));
  await page.getByText('cut.zip could not be used: The ZIP file is damaged or cut off.').waitFor();
  expect(await editor.document()).toEqual(document);
});

test('a zip of maps opens the material preset, while photos and collections go where they went', async () => {
  const editor = await visit({ viewport: { width: 1000, height: 640 } });
  const typesOf = async () => (await editor.document()).nodes.map(({ type }) => type);
  await editor.sendAll('drop', { 'wall_a.png': await photo(), 'wall_d.png': await photo('weave') });
  await expect.poll(typesOf, PATIENCE).toEqual(['number', 'image', 'image']);
  await editor.send('drop', 'theirs.zip', readFileSync('test/fixtures/collection-1.zip'));
  await editor.page.getByText('Imported 1 preset and 1 node from theirs.zip.').waitFor();
  await editor.press('Escape');

  const zip = zipped(await filesIn('Poly Haven', drawnSet(64)))['download.zip'];
  await editor.choose(() => editor.menu('File', 'Open…'), 'download.zip', Buffer.from(zip));
  await expect.poll(() => editor.title(), PATIENCE).toBe('rusty_metal');
  expect(await typesOf()).toEqual(expect.arrayContaining(['material', 'texture-synthesis', 'material-output']));
});
