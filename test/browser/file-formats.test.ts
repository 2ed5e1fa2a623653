import { readFileSync } from 'node:fs';
import { sha256 } from 'hash-wasm';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { withoutMetadata } from '../../src/ops/formats/metadata.ts';
import { fromRaster, fullScaleOf, toRaster } from '../../src/ops/image/bitmap.ts';
import { useEditor } from '../support/editor.ts';
import { graph } from '../support/graphs.ts';
import { fileCalled, largestError } from '../support/image-files.ts';
import { caseFile, READING_CASES } from '../support/reading-cases.ts';
import { tiff } from '../support/tiff-writer.ts';

const visit = useEditor();

async function onCommandLine(name, file, asData, tolerance, format) {
  const bytes = await (file.toBuffer?.() ?? file);
  const bitmap = fromRaster(await decodeImage(bytes, asData ? 'data' : 'colour'), 1, asData);
  const { rgba } = toRaster(bitmap);
  bitmap.alpha?.forEach((alpha, i) => (rgba[4 * i + 3] = 255 * alpha));
  return { name, bytes, asData, tolerance, format, levels: [...rgba] };
}

test('the editor reads each kind of file as the command line does, and writes TGA and EXR', async () => {
  const ramp = () => sharp(caseFile('height-in-alpha.png'));
  const turned = () => sharp(fileCalled('PNG')).withMetadata({ orientation: 6 });
  const { icc } = await sharp(caseFile('normal-linear-profile.png')).metadata();
  const small = { width: 4, height: 4, sample: (x, y, c) => 20 * (x + y + c) + 30 };
  const others = [
    ['low alpha', ramp(), false, 0],
    ['low alpha with a profile', ramp().withIccProfile('p3'), false, 6],
    ['low alpha with a profile', ramp().withIccProfile('p3'), true, 0],
    ['WebP with low alpha', ramp().webp({ lossless: true, exact: true }), true, 0],
    ['AVIF with holes', sharp(caseFile('stones-holes.png')).avif({ lossless: true, effort: 0 }), true, 1],
    ['JPEG with a profile', fileCalled('JPEG, Display P3'), true, 1],
    ['16 bits with a profile', fileCalled('PNG, 16 bit Display P3'), true, 0],
    ['turned PNG', turned(), false, 1],
    ['turned WebP', turned().webp({ lossless: true }), false, 1],
    ['turned AVIF', turned().avif({ lossless: true, effort: 0 }), false, 1],
    ['turned JPEG without metadata', withoutMetadata(fileCalled('JPEG, orientation 6')), false, 2],
    ['JPEG in a TIFF', turned().tiff({ compression: 'jpeg' }), false, 2],
    [
      'fax in a TIFF',
      sharp(fileCalled('PNG')).toColourspace('b-w').tiff({ compression: 'ccittfax4', bitdepth: 1 }),
      false,
      0,
    ],
    ['CMYK TIFF', tiff({ ...small, samples: 4, photometric: 5 }), false, 6],
    [
      'float TIFF with a profile',
      tiff({ ...small, sample: (x, y, c) => (x + y + c) / 8, bits: 32, format: 3, tags: { 34675: icc } }),
      false,
      1,
    ],
    ['DWAA', readFileSync('test/fixtures/exr/lines-dwaa.exr'), false, 0],
    ['saved as TGA', ramp(), true, 0, 'tga'],
    ['saved as EXR', caseFile('clean.png'), false, 0, 'exr'],
  ];
  const cases = [...READING_CASES, ...(await Promise.all(others.map((each) => onCommandLine(...each))))];
  const editor = await visit();
  const assets = new Map();
  const document = graph({});
  for (const [i, { bytes, asData, format = 'png' }] of cases.entries()) {
    const hash = await sha256(bytes);
    assets.set(hash, bytes);
    const nodes = {
      [`in${i}`]: ['image', { file: { hash, name: 'x' }, maxSize: 4096, keepAlpha: true, asData }],
      [`out${i}`]: ['output', { format, embedGraph: false }, { image: `in${i}` }],
    };
    document.nodes.push(...graph(nodes).nodes.map((node) => ({ ...node, position: [200 * i, 0] })));
  }
  await editor.send('drop', 'all.texloom.json', Buffer.from(saveDocument(document, assets)));
  await editor.node('in0').waitFor({ state: 'attached' });
  await editor.idle();
  await editor.run();
  expect(await editor.page.locator('.node .failure').allTextContents()).toEqual([]);
  // Chromium lets a page start only so many downloads in a second.
  await editor.page.evaluate(() => {
    HTMLAnchorElement.prototype.click = async function () {
      window.deliver([...new Uint8Array(await (await fetch(this.href)).arrayBuffer())].join());
    };
  });
  const press = (button) => new Promise((resolve) => ((window.deliver = resolve), button.click()));
  for (const [i, { name, asData, levels, tolerance }] of cases.entries()) {
    const bytes = await editor.node(`out${i}`).locator('.button').evaluate(press);
    const saved = await decodeImage(Uint8Array.from(bytes.split(',')));
    const values = Array.from(saved.rgba, (value) => Math.round((255 * value) / fullScaleOf(saved)));
    expect.soft(largestError(values, levels), `${name}, as data: ${asData}`).toBeLessThanOrEqual(tolerance);
  }
});
