import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { sha256 } from 'hash-wasm';
import { expect, test } from 'vitest';
import { splitCollectionPath } from '../../src/cli/collection-path.ts';
import {
  findPreset,
  isCollection,
  readCollection,
  writeCollection,
} from '../../src/graph-runtime/document/collection.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { DocumentError } from '../../src/graph-runtime/document/errors.ts';
import { entryOf, storedForm } from '../../src/graph-runtime/document/library-entry.ts';
import { isLink, linkTo, viewOf, withView } from '../../src/graph-runtime/document/link.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { insertPiece } from '../../src/graph-runtime/document/pieces.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { targetsOf } from '../../src/graph-runtime/document/settings.ts';
import { makePlan } from '../../src/graph-runtime/evaluation/plan.ts';
import { catalogOf } from '../../src/graph-runtime/groups/catalog.ts';
import { choicesOf, freeSettings, namedSettings, withControls } from '../../src/graph-runtime/groups/exposing.ts';
import { makeGroup } from '../../src/graph-runtime/groups/grouping.ts';
import { graphAt } from '../../src/graph-runtime/groups/inside.ts';
import { nodeDocument } from '../../src/graph-runtime/groups/own-node.ts';
import { unfold } from '../../src/graph-runtime/groups/unfold.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { embedCode } from '../../src/ui/sharing/embed-code.ts';
import { emptyHost, graph, preset } from '../support/graphs.ts';

const PHOTO = strToU8('The bytes of a photo');
const file = { hash: await sha256(PHOTO), name: 'wall.jpg' };
const THUMBNAIL = Uint8Array.of(0xff, 0xd8, 1, 2, 3);

const entry = (title) => ({
  kind: 'preset',
  document: { ...graph({ exemplar: ['image', { file }] }), title },
  assets: new Map([[file.hash, PHOTO]]),
  thumbnail: THUMBNAIL,
});
const zipOf = (...titles) => writeCollection(titles.map(entry));
const repacked = (zip, change) => zipSync(Object.fromEntries(change(Object.entries(unzipSync(zip)))));
const withFiles = (zip, files) => repacked(zip, (all) => [...all, ...Object.entries(files)]);
const titlesIn = async (zip) => (await readCollection(zip)).entries.map(({ document }) => document.title);
const catalog = (document) => catalogOf(document, registry);
const grouped = (document, ...ids) => makeGroup(document, new Set(ids), catalog(document)).graph;
const resultKey = async (document) => (await makePlan(document, registry, emptyHost)).steps.get('result').key;

/** `gram` with its loss in the group `group-2`, and the Gram loss in a group within that. */
const nested = grouped(grouped(await preset('gram'), 'gram'), 'group', 'combine');
const ownNode = (document, title) => nodeDocument({ ...graphAt(document, ['group-2']), title }, 'group:group-2');

test('a collection keeps presets and nodes whole, with one copy of a photo and file names that any system takes', async () => {
  const titles = ['Größe: 2×2', '../../etc/passwd', 'C:\\Windows', 'CON', '壁', 'Стена', '__proto__'];
  const node = { kind: 'node', document: ownNode(nested, 'My loss'), assets: new Map() };
  const zip = writeCollection([...titles.map(entry), node]);
  expect(Object.keys(unzipSync(zip)).filter((path) => !path.endsWith('.jpg'))).toEqual([
    'texloom-collection.json',
    'presets/gro-e-2-2.texloom.json',
    `assets/${file.hash}`,
    ...['etc-passwd', 'c-windows', 'con-preset', 'preset', 'preset-2', 'proto'].map((n) => `presets/${n}.texloom.json`),
    'nodes/my-loss.texloom.json',
  ]);
  const { entries, skipped } = await readCollection(zip);
  expect(skipped).toEqual([]);
  expect(entries.map(({ kind, document }) => [kind, saveDocument(document)])).toEqual(
    [...titles.map(entry), node].map(({ kind, document }) => [kind, saveDocument(document)]),
  );
  expect([entries[1].thumbnail, await entries[1].readAssets()]).toEqual([THUMBNAIL, new Map([[file.hash, PHOTO]])]);
});

test('a collection of the first format still opens', async () => {
  const collection = await readCollection(readFileSync('test/fixtures/collection-1.zip'));
  expect(collection.entries.map(({ kind, name }) => [kind, name])).toEqual([
    ['node', 'my-loss'],
    ['preset', 'stones-small'],
  ]);
  const found = findPreset(collection, 'Stones: small');
  expect([collection.skipped, (await found.readAssets()).size, found.thumbnail.length > 100]).toEqual([[], 1, true]);
});

test('it is read after macOS or Windows has packed it again in a folder', async () => {
  const zip = zipOf('Wall');
  const mac = repacked(zip, (all) => [
    ['Mine/', new Uint8Array()],
    ['Mine/.DS_Store', PHOTO],
    ...all.flatMap(([path, bytes]) => [
      [`Mine/${path.replace('wall', 'Größe'.normalize('NFD'))}`, bytes],
      [`__MACOSX/Mine/${path.replace(/[^/]+$/, '._$&')}`, PHOTO],
    ]),
  ]);
  // macOS leaves out the flag for UTF-8.
  for (let at = 0; at < mac.length; at++)
    if (strFromU8(mac.subarray(at, at + 4), true) === 'PK\x01\x02') mac[at + 9] = 0;
  const windows = repacked(zip, (all) => all.map(([path, bytes]) => [`a\\b\\${path.replace('/', '\\')}`, bytes]));
  for (const [packed, name] of [
    [mac, 'Größe'],
    [windows, 'wall'],
  ]) {
    const collection = await readCollection(packed);
    const found = findPreset(collection, name);
    expect([collection.skipped, found.thumbnail, (await found.readAssets()).size]).toEqual([[], THUMBNAIL, 1]);
  }
});

test('a preset is found by file name or title, and a miss suggests one and lists all', async () => {
  const node = { kind: 'node', document: ownNode(nested, 'My loss'), assets: new Map() };
  const collection = await readCollection(
    writeCollection([...['Mean and std', 'Café: 壁', 'Twin!', 'Twin!'].map(entry), node]),
  );
  const find = (name) => findPreset(collection, name).name;
  const spellings = ['mean-and-std', 'presets/mean-and-std.texloom.json', 'Mean and std', 'MEAN AND STD'];
  expect(spellings.map(find)).toEqual(Array(4).fill('mean-and-std'));
  expect([find('Café: 壁'.normalize('NFD')), find('twin-2')]).toEqual(['cafe', 'twin-2']);
  expect(() => find('mean-and-sdt')).toThrow(
    'There is no preset "mean-and-sdt". Did you mean "mean-and-std"? It has: mean-and-std, cafe ("Café: 壁"), twin',
  );
  expect(() => find('Twin!')).toThrow("Give one's file name: twin, twin-2.");
  expect(() => find('My loss')).toThrow('is a node');
});

test('what cannot be read is named with its cause, and the rest opens', async () => {
  const zip = withFiles(zipOf('Wall', 'Floor'), {
    'presets/floor.jpg': strToU8('<svg/>'),
    'presets/later.texloom.json': strToU8('{"format":"texloom","version":9}'),
    'notes.txt': PHOTO,
    [`assets/${file.hash}`]: strToU8('Other bytes'),
  });
  const collection = await readCollection(zip);
  expect(collection.skipped.map(({ path, cause }) => `${path}: ${cause}`)).toEqual([
    expect.stringMatching(/^presets\/floor.jpg: A thumbnail must be a JPEG/),
    expect.stringMatching(/^presets\/later.texloom.json: This document is in format 9/),
    'notes.txt: It is no part of a collection.',
  ]);
  expect(await titlesIn(zip)).toEqual(['Wall', 'Floor']);
  expect(() => findPreset(collection, 'later')).toThrow('Update Texloom');
  await expect(findPreset(collection, 'wall').readAssets()).rejects.toThrow('Its file wall.jpg has been changed.');
});

test('a newer, foreign, cut off or oversized ZIP file is refused with the reason', async () => {
  const zip = zipOf('Wall');
  const newer = withFiles(zip, { 'texloom-collection.json': strToU8('{"format":"texloom-collection","version":2}') });
  await expect(readCollection(newer)).rejects.toThrow('in format 2, and this Texloom reads up to 1');
  await expect(readCollection(zipSync({ 'a.txt': PHOTO }))).rejects.toThrow('not a Texloom collection');
  await expect(readCollection(zip.subarray(0, -30))).rejects.toThrow('damaged or cut off');
  await expect(readCollection(PHOTO)).rejects.toThrow('not a ZIP file');
  expect([zip, newer, PHOTO, zipSync({})].map(isCollection)).toEqual([true, true, false, false]);

  const claiming = (size) => {
    const copy = Buffer.from(zip);
    copy.writeUInt32LE(size, copy.lastIndexOf('presets/wall.texloom.json') - 46 + 24);
    return readCollection(copy);
  };
  await expect(claiming(2e9)).rejects.toThrow('at most 1 GB');
  expect((await claiming(3e8)).skipped[0].cause).toBe('It unpacks to more than 256 MB.');
  expect((await claiming(10)).skipped[0].cause).toBe('Its data in the ZIP file is damaged.');
});

test('a changed byte never gives another document, or any error but a refusal', async () => {
  const zip = zipOf('Wall');
  const original = saveDocument(entry('Wall').document);
  const property = fc.asyncProperty(fc.nat(zip.length - 1), fc.integer({ min: 1, max: 255 }), async (at, bits) => {
    const { entries = [] } = await readCollection(zip.with(at, zip[at] ^ bits)).catch((error) => {
      expect(error).toBeInstanceOf(DocumentError);
      return {};
    });
    for (const { document } of entries) expect(saveDocument(document)).toBe(original);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ['C:\\work\\mine.zip:Gram: two', ['C', 'C:\\work\\mine.zip'], ['C:\\work\\mine.zip', 'Gram: two']],
  ['C:mine.ZIP:a', ['C:mine.ZIP'], ['C:mine.ZIP', 'a']],
  ['12:30/a.zip:b.zip:c', ['12', '12:30/a.zip'], ['12:30/a.zip', 'b.zip:c']],
  ['a.zip:b/c.zip:d', ['a.zip:b/c.zip'], ['a.zip:b/c.zip', 'd']],
  ['download:wall', ['download'], ['download', 'wall']],
  ['lost.zip:wall', [], ['lost.zip', 'wall']],
  ['a.zip:b', ['a.zip', 'a.zip:b'], undefined],
  ['C:\\graph.json', ['C'], undefined],
])('the argument %s is split after its file', (text, files, parts) => {
  const split = splitCollectionPath(text, (path) => files.includes(path));
  expect(split && [split.zip, split.name]).toEqual(parts);
});

test('a stored preset keeps its thumbnail through loading and saving, as in a backup', async () => {
  const { document } = entry('Wall');
  const copied = await loadDocument(saveDocument(storedForm(entry('Wall'))));
  const back = entryOf((await loadDocument(saveDocument(copied.document))).document);
  expect([back.kind, back.thumbnail, saveDocument(back.document)]).toEqual([
    'preset',
    THUMBNAIL,
    saveDocument(document),
  ]);
  const restored = entryOf({ ...ownNode(nested, 'Loss'), title: 'Loss (restored)' });
  expect([restored.kind, catalog(restored.document).get('group:group-2').title]).toEqual(['node', 'Loss (restored)']);
});

test('any setting, even two groups deep, becomes a control without changing the result', async () => {
  const settings = freeSettings(nested, catalog(nested));
  const deep = settings.find(({ node, param }) => node === 'gram' && param === 'statistic');
  expect(deep.path).toEqual(['group-2', 'group']);
  const size = choicesOf(nested).find(({ source }) => source === 'size');
  const chosen = withControls(nested, [{ label: 'Kind', source: deep }, size]);
  const { document } = await loadDocument(saveDocument(chosen));
  expect(document.controls.map(({ name, label }) => [name, label])).toEqual([
    ['statistic', 'Kind'],
    ['size', size.label],
  ]);
  const [{ node, param }] = targetsOf(document, 'statistic', catalog(document));
  const { nodes } = unfold(setParam(document, node, param, 'gram'), registry).document;
  expect(nodes.find(({ id }) => id === 'group-2/group/gram').params.statistic).toBe('gram');

  const everything = withControls(
    nested,
    settings.map((source) => ({ label: source.param, source })),
  );
  expect(everything.controls.length).toBe(settings.length);
  const key = await resultKey(nested);
  expect([await resultKey(document), await resultKey(everything)]).toEqual([key, key]);
});

test('a control that a Sweep varies is known to be needed', () => {
  const [[setting]] = registry.get('sweep').sweeps.axes;
  expect(namedSettings(graph({ sweep: ['sweep', { [setting]: 'size' }] }), registry)).toContain('size');
});

test('two own nodes with one id and title stay apart in a document, and each is shared by its uses', async () => {
  const other = grouped(
    grouped(setParam(await preset('gram'), 'gram', 'statistic', 'gram'), 'gram'),
    'group',
    'combine',
  );
  const pieces = [nested, other, nested, other].map((document) => ownNode(document, 'My loss'));
  const all = pieces.reduce((next, piece) => insertPiece(next, piece, [0, 0]).graph, graph({}));
  const { document } = await loadDocument(linkTo('https://example.org/', saveDocument(all)));
  expect(document.groups.length).toBe(4);
  expect(document.nodes.map(({ type }) => catalog(document).get(type).title)).toEqual([
    'My loss',
    'My loss (2)',
    'My loss',
    'My loss (2)',
  ]);
  const losses = unfold(document, registry).document.nodes.filter(({ id }) => id.endsWith('/gram'));
  expect(losses.map(({ params }) => params.statistic === 'gram')).toEqual([false, true, false, true]);
});

test('a link that asks for a view is still a link, and its embed code escapes the title', async () => {
  const plain = linkTo('https://example.org/app/?lang=en', saveDocument(entry('Wall').document));
  const link = withView(plain, 'embed');
  expect([viewOf(plain), viewOf(link), isLink(link), withView(link)]).toEqual([undefined, 'embed', true, plain]);
  expect((await loadDocument(link)).document.title).toBe('Wall');
  const code = embedCode(plain, '"><b>');
  expect(code).toContain('title="&#34;&#62;&#60;b&#62;"');
  expect(code).toContain(`src="${link.replace('&', '&#38;')}"`);
});
