import { cpSync, linkSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { PICTURE_FORMATS } from '../../src/nodes/wire-types/image/formats.ts';
import { sharedProcess, workFolder } from '../support/cli.ts';
import { graph } from '../support/graphs.ts';

const STONES = readFileSync('test/fixtures/stones.png');
const MINE = '{"name": "my own manifest"}';
const shared = sharedProcess();
afterAll(shared.close);

/** A work folder with these files. `refuses` checks that a command names a file, computes nothing and changes nothing. */
function folderWith(files) {
  const { path } = workFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(path(name, '..'), { recursive: true });
    writeFileSync(path(name), bytes);
  }
  const texloom = (line, ...more) => shared.texloom(path(), ...line.split(' '), ...more, '--cache', 'kept');
  const contents = () =>
    readdirSync(path(), { recursive: true, withFileTypes: true }).map((entry) => [
      entry.name,
      entry.isFile() && readFileSync(resolve(entry.parentPath, entry.name), 'base64'),
    ]);
  const refuses = async (name, line, ...more) => {
    const before = contents();
    const { code, out, err } = await texloom(line, ...more);
    expect([code, out, err]).toEqual([2, '', expect.stringMatching(/^texloom: Cannot write .*would be replaced.*\n$/)]);
    expect(err).toContain(name);
    expect(contents()).toEqual(before);
  };
  return { path, texloom, refuses };
}

test('a run refuses to replace its photo, by whatever path it is reached', async () => {
  const { path, refuses } = folderWith({ 'd/result.png': STONES });
  symlinkSync('d', path('linked'));
  symlinkSync('d/result.png', path('soft.png'));
  linkSync(path('d/result.png'), path('hard.png'));
  for (const photo of ['d/result.png', './d/../d/result.png', path('d/result.png'), 'soft.png', 'hard.png'])
    await refuses(photo, 'run quilting --set size=96 --out d --input', `exemplar=${photo}`);
  await refuses('d/result.png', 'run quilting --input exemplar=d/result.png --out linked');
  await refuses('d/result.png', 'run inpaint --input mask=d/result.png --out d');
  await refuses('d/result.png', 'run texture --input exemplar=d/result.png --input exemplar=hard.png --out d');
});

test('a run refuses to replace its weights', async () => {
  const { path, refuses } = folderWith({ 'd/result.png': 'weights', 'w/readme.txt': '' });
  symlinkSync('../d/result.png', path('w/vgg19.safetensors'));
  await refuses('vgg19.safetensors', 'run gram-vgg --weights w --out d');
});

const picture = (format) => ({ noise: ['noise'], result: ['output', { format }, { image: 'noise' }] });
const saved = (format) => ({ model: ['model'], result: ['save-model', { format }, { model: 'model.model' }] });

test.each([
  ...Object.keys(PICTURE_FORMATS).map((format) => [format, picture(format)]),
  ['a table', { noise: ['noise', { width: 8, height: 8 }], result: ['table', {}, { features: 'noise' }] }],
  ['an animation', { clip: ['clip', { maxSize: 8 }], result: ['animation', {}, { frames: 'clip.frames' }] }],
  ['a model', saved('file')],
  ['a page', saved('page')],
])('a run refuses to replace its document with %s', async (_, nodes) => {
  const text = saveDocument(graph(nodes));
  const { path, texloom, refuses } = folderWith({ 'result.texloom.json': text });
  const { code, out, err } = await texloom('run result.texloom.json');
  expect(code, err).toBe(0);
  rmSync(path('kept'), { recursive: true, force: true });
  writeFileSync(path(out.trim()), text);
  await refuses(out.trim(), 'run', out.trim());
});

test('a run replaces its earlier result, but not the PNG that it is running', async () => {
  const { path, texloom, refuses } = folderWith({ 'out/result.jpg': await sharp(STONES).jpeg().toBuffer() });
  const line = 'run random-phase --input exemplar=out/result.jpg --set size=24 --out out';
  expect((await texloom(line)).code).toBe(0);
  const first = readFileSync(path('out/result.png'));
  expect((await texloom(`${line} --set seed=2`)).code).toBe(0);
  expect(readFileSync(path('out/result.png'))).not.toEqual(first);
  await refuses('out/result.png', 'run out/result.png --out out');
  expect(await texloom('run out/result.png')).toMatchObject({ code: 0, out: 'result.png\n' });
});

const BATCH = 'batch random-phase --input exemplar=p --set size=24 --jobs 1';

test.each([
  ['sheet.png', { 'p/sheet.png': STONES, 'p/manifest.json': MINE }, '--out p'],
  ['manifest.json', { 'p/a.png': STONES, 'p/manifest.json': MINE }, '--out p'],
  ['manifest.json', { 'p/a.png': STONES, 'o/manifest.json': 'not JSON' }, '--out o'],
  ['sheet.png', { 'p/a.png': STONES, 'o/sheet.png': STONES }, '--out o'],
  ['sheet-2.png', { 'p/a.png': STONES, 'o/sheet-2.png': STONES }, '--out o --grid seed=1..101'],
])("a batch refuses to replace the user's %s", (name, files, flags) =>
  folderWith(files).refuses(name, `${BATCH} ${flags}`),
);

test("a batch reruns in its photos' folder, and takes nothing of its own for a photo", async () => {
  const { path, texloom, refuses } = folderWith({ 'p/a.png': STONES, 'p/sheet-7.png': STONES, 'p/notes.json': MINE });
  expect((await texloom(`${BATCH} --out p`)).err).toContain('2 done, 0 already there, 0 failed, of 2');
  expect((await texloom(`${BATCH} --out p`)).err).toContain('0 done, 2 already there, 0 failed, of 2');
  rmSync(path('p/manifest.json'));
  expect((await texloom(`${BATCH} --out p`)).code).toBe(0);
  await refuses('p/sheet.png', 'batch random-phase --input exemplar=p/sheet.png --out p');
  // Saved by another program, the sheet is the user's.
  writeFileSync(path('p/sheet.png'), await sharp(path('p/sheet.png')).flop().toBuffer());
  await refuses('p/sheet.png', `${BATCH} --out p`);
});

test("the release's batch folder is still Texloom's own, and its jobs are still done", async () => {
  const document = readFileSync('test/fixtures/batch-1.texloom.json');
  const { path, texloom, refuses } = folderWith({ 'photos/stones.png': STONES, 'g.texloom.json': document });
  const line = 'batch g.texloom.json --input exemplar=photos --set size=24 --grid seed=1,2 --out o';
  cpSync('test/fixtures/batch-1', path('o'), { recursive: true });
  writeFileSync(path('o/sheet.png'), STONES);
  await refuses('o/sheet.png', line);
  cpSync('test/fixtures/batch-1', path('o'), { recursive: true });
  for (let run = 0; run < 2; run++)
    expect(await texloom(line)).toMatchObject({ code: 0, err: expect.stringContaining('0 done, 2 already there') });
});
