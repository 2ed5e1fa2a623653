import { readFileSync, writeFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { sha256 } from 'hash-wasm';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { workFolder } from '../support/cli.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';

const visit = useEditor();

const GPS = readFileSync('test/fixtures/cases/gps.jpg');
const photoIn = async (source) => Buffer.from([...(await loadDocument(source)).assets.values()][0]);

test("no file, link, backup or PNG has the photo's metadata, even if the document came with it", async () => {
  const editor = await visit();
  const file = { hash: await sha256(GPS), name: 'gps.jpg' };
  const document = setParam(await preset('quilting', { size: 48, exemplarSize: 64 }), 'exemplar', 'file', file);
  await editor.send('drop', 'old.texloom.json', Buffer.from(saveDocument(document, new Map([[file.hash, GPS]]))));
  await editor.button('gps.jpg').waitFor();
  await editor.reaches('result', 'computed');
  await editor.page.getByLabel('Document title').fill('Mine');

  await expect(loadDocument(await editor.result())).rejects.toThrow('carries no Texloom graph');
  const png = await editor.resultWithGraph();
  const saved = (await editor.download(() => editor.menu('File', 'Save'))).bytes;
  await editor.menu('File', 'Share…');
  await expect.poll(() => editor.dialog().getByLabel('Link').count(), PATIENCE).toBe(1);
  const link = await editor.dialog().getByLabel('Link').inputValue();
  await editor.button('Close').click();
  await editor.menu('File', 'My documents…');
  const zip = unzipSync((await editor.download(() => editor.button('Export all').click())).bytes);

  const photos = await Promise.all([png, saved, link, strFromU8(zip['mine.texloom.json'])].map(photoIn));
  expect([GPS, ...photos].map((photo) => photo.includes('Exif'))).toEqual([true, false, false, false, false]);
  expect(await Promise.all(photos.map(async (photo) => (await sharp(photo).metadata()).width))).toEqual([
    64, 128, 128, 128,
  ]);

  const { texloom, path } = workFolder();
  writeFileSync(path('made.png'), png);
  await texloom('run', 'made.png', '--no-cache');
  expect((await pixelsOf(path('result.png'))).data).toEqual((await pixelsOf(png)).data);
});
