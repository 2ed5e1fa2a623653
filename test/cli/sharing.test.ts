import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { loadGraph } from '../../src/cli/api.ts';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { readEmbeddedText } from '../../src/graph-runtime/document/png-chunk.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { settings, sharedProcess, workFolder } from '../support/cli.ts';
import { photo, pixelsOf } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';
import { randomValues } from '../support/tensors.ts';

const { texloom, close } = sharedProcess();
afterAll(close);

const GPS = resolve('test/fixtures/cases/gps.jpg');
const noise = (width, height, channels = 3) =>
  sharp(Uint8Array.from(randomValues(width * height * channels, 1, 0, 255)), { raw: { width, height, channels } });

/** Runs a graph, then the PNG that it made, and expects the same pixels. Returns the PNG and its files. */
async function roundTrip(source, file, controls = {}) {
  const { path } = workFolder();
  writeFileSync(path('photo'), file);
  if (typeof source !== 'string') writeFileSync(path('graph.json'), saveDocument(source));
  const flags = ['--no-cache', '--threads', '1'];
  const words = [typeof source === 'string' ? source : 'graph.json', ...settings(controls), ...flags];
  const first = await texloom(path(), 'run', ...words, '--input', 'exemplar=photo', '--out', 'a');
  expect(first.code, first.err).toBe(0);
  const second = await texloom(path(), 'run', 'a/result.png', ...flags, '--out', 'b');
  expect(second.code, second.err).toBe(0);
  const [png, again] = ['a', 'b'].map((out) => readFileSync(path(out, 'result.png')));
  expect((await pixelsOf(again)).data.equals((await pixelsOf(png)).data)).toBe(true);
  const files = [...(await loadDocument(png)).assets.values()].map((bytes) => Buffer.from(bytes));
  const sizes = await Promise.all(
    files.map(async (bytes) => decodeImage(bytes).then(({ width, height }) => [width, height])),
  );
  return { png, files, sizes };
}

async function expectNoMetadata(file) {
  const { exif, xmp } = await sharp(file).metadata();
  expect([exif, xmp, Buffer.from(file).includes('Exif')]).toEqual([undefined, undefined, false]);
}

test("a PNG carries no photo's metadata, and no photo in its text", async () => {
  expect((await sharp(GPS).metadata()).exif).toBeDefined();
  const { png, files } = await roundTrip('quilting', readFileSync(GPS), { size: 48 });
  await expectNoMetadata(files[0]);
  expect([png.includes('Exif'), JSON.parse(readEmbeddedText(png)).assets]).toEqual([false, undefined]);
});

test('a photo that the camera turned is still upright without its metadata', async () => {
  const turned = await sharp(await photo('bricks', 64, 40))
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();
  const { files, sizes } = await roundTrip('quilting', turned, { size: 48 });
  await expectNoMetadata(files[0]);
  expect(sizes).toEqual([[40, 64]]);
});

test('a large photo is carried only at the size that was used, so the PNG is smaller than the photo', async () => {
  const heavy = await noise(1000, 800).jpeg({ quality: 98 }).toBuffer();
  const { png, sizes } = await roundTrip('quilting', heavy, { size: 96 });
  expect(sizes).toEqual([[512, 410]]);
  expect(png.length).toBeLessThan(heavy.length);
});

test.each([
  ['as floats', {}, () => noise(90, 60).png(), [45, 30]],
  ['in 16 bits', { keepDepth: true }, () => noise(90, 60).toColourspace('rgb16').png(), [45, 30]],
  ['with alpha, as floats', { keepAlpha: true }, () => noise(90, 60, 4).png(), [45, 30]],
  ['with alpha, in 8 bits', { keepAlpha: true, keepDepth: true }, () => noise(90, 60, 4).png(), [45, 30]],
  ['as data', { asData: true }, () => noise(90, 60, 4).png(), [45, 30]],
  ['cropped to its window', { window: [0.1, 0.5, 0.4, 1] }, () => noise(90, 60).jpeg(), [27, 30]],
])('a photo is carried exactly: %s', async (_, params, file, size) => {
  const document = graph({
    exemplar: ['image', { maxSize: 45, ...params }],
    result: ['output', { format: 'png16' }, { image: 'exemplar' }],
  });
  expect((await roundTrip(document, await file().toBuffer())).sizes).toEqual([size]);
});

test.each([{}, { scale: 0.4 }])('texture carries its photo at the scale of the result: %j', async (controls) => {
  const { sizes } = await roundTrip('texture', await photo('pebbles', 240, 160), { size: 64, ...controls });
  expect(sizes).toEqual([[96, 64]]);
});

test('a photo inside a group is carried as used, and one that a sweep scales stays whole', async () => {
  const file = await photo('pebbles', 90, 60);
  const plain = setParam(await preset('random-phase', { size: 32 }), 'exemplar', 'maxSize', 45);
  const { document, assets } = await loadDocument(
    (await (await loadGraph(Buffer.from(saveDocument(plain)))).withInput('exemplar', file)).toText(),
  );
  const { path } = workFolder();
  const grouped = makeGroup(document, new Set(['exemplar']), registry).graph;
  writeFileSync(path('grouped.json'), saveDocument(grouped, assets));
  await texloom(path(), 'run', 'grouped.json', '--no-cache');
  const [carried] = (await loadDocument(readFileSync(path('result.png')))).assets.values();
  expect((await decodeImage(carried)).width).toBe(45);

  const swept = graph({
    exemplar: ['image', { maxSize: 20 }],
    sweep: ['sweep', { across: 'exemplar.maxSize', acrossValues: '30, 60' }, { image: 'exemplar' }],
    result: ['output', {}, { image: 'sweep' }],
  });
  expect((await roundTrip(swept, file)).sizes).toEqual([[90, 60]]);
});

test('a file of several mebibytes is split over chunks, and a damaged one is named', async () => {
  const document = graph({
    exemplar: ['image', { maxSize: 1024 }],
    small: ['crop', {}, { image: 'exemplar' }],
    result: ['output', {}, { image: 'small' }],
  });
  const { png, files } = await roundTrip(document, await noise(1024, 800).png().toBuffer());
  expect([files[0].length > 2 ** 21, png.toString('latin1').split('txLM').length - 1]).toEqual([true, 3]);
  png[png.indexOf('txLM') + 500] ^= 1;
  await expect(loadDocument(png)).rejects.toThrow('inside the document is damaged');
});

test('--no-graph writes plain PNGs, in run and in batch', async () => {
  const { path } = workFolder();
  const words = ['quilting', '--input', `exemplar=${GPS}`, '--set', 'size=48', '--no-graph', '--no-cache'];
  await texloom(path(), 'run', ...words);
  await texloom(path(), 'batch', ...words, '--out', 'jobs');
  const [{ outputs }] = JSON.parse(readFileSync(path('jobs', 'manifest.json'))).jobs;
  for (const file of [path('result.png'), path('jobs', outputs[0])]) {
    expect(existsSync(file)).toBe(true);
    expect([readEmbeddedText(readFileSync(file)), readFileSync(file).includes('txLM')]).toEqual([undefined, false]);
  }
});

test("the API's document text has no metadata", async () => {
  const text = (await (await loadGraph('quilting')).withInput('exemplar', GPS)).toText();
  await expectNoMetadata([...(await loadDocument(text)).assets.values()][0]);
});
