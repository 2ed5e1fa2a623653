// A collection is a ZIP file of presets and nodes, with their thumbnails and one copy of each photo.
import { strToU8, type Zippable, zipSync } from 'fflate';
import { sha256 } from 'hash-wasm';
import { messageOf } from '../node-api/errors.ts';
import { assetsOf, usedAssets } from './assets.ts';
import { freeName } from './edit.ts';
import { DocumentError, suggest } from './errors.ts';
import { parseJson } from './json.ts';
import {
  type EntryKind,
  entryOf,
  isThumbnail,
  type LibraryEntry,
  MAX_THUMBNAIL_BYTES,
  normalTitle,
  withTitle,
} from './library-entry.ts';
import { loadDocument } from './load.ts';
import { MAX_UNPACKED_BYTES } from './packing.ts';
import { saveDocument } from './save.ts';
import type { Bundle } from './schema.ts';
import { listZip, type ZipFile } from './zip.ts';

export const COLLECTION_FORMAT = 'texloom-collection';
export const COLLECTION_VERSION = 1;
/** Of the ZIP file, and of all its files unpacked. */
export const MAX_COLLECTION_BYTES = 1e9;

const MANIFEST = `${COLLECTION_FORMAT}.json`;
const FOLDERS: Record<EntryKind, string> = { preset: 'presets', node: 'nodes' };
const ENDING = '.texloom.json';
const DOCUMENT_PATH = /^(?:presets|nodes)\/([^/]+?)(?:\.texloom)?\.json$/i;
const MAX_LISTED_NAMES = 40;
/** A fixed date, so that the same entries give the same bytes. */
const MODIFIED = new Date(2000, 0, 1);

/** An entry with the files that it refers to, by hash. */
export type CollectionEntry = LibraryEntry & Bundle;

export interface ListedEntry extends LibraryEntry {
  /** Its file's name, without folder and ending. */
  name: string;
  /** Rejects if one of its files is damaged. One that is not in the collection is left out. */
  readAssets: () => Promise<Map<string, Uint8Array>>;
}

export interface Collection {
  entries: ListedEntry[];
  /** `name` is set for a document. */
  skipped: { path: string; name?: string; cause: string }[];
}

/** Only a to z, digits and hyphens, and no name that Windows reserves, so that any system can unpack it. */
function fileNameOf({ kind, document }: LibraryEntry): string {
  const plain = document.title.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const name = (plain.match(/[a-z\d]+/g) ?? [kind]).join('-').slice(0, 48).replace(/-$/, '');
  return /^(con|prn|aux|nul|com\d|lpt\d)$/.test(name) ? `${name}-${kind}` : name;
}

function assertSize(bytes: number): void {
  if (bytes > MAX_COLLECTION_BYTES)
    throw new DocumentError(`A collection may hold at most ${MAX_COLLECTION_BYTES / 1e9} GB.`);
}

export function writeCollection(entries: CollectionEntry[]): Uint8Array {
  const manifest = { format: COLLECTION_FORMAT, version: COLLECTION_VERSION };
  const files = new Map<string, Uint8Array>([[MANIFEST, strToU8(`${JSON.stringify(manifest, null, 2)}\n`)]]);
  const names = new Set<string>();
  for (const entry of entries) {
    const name = freeName(fileNameOf(entry), names);
    names.add(name);
    files.set(`${FOLDERS[entry.kind]}/${name}${ENDING}`, strToU8(saveDocument(entry.document)));
    if (entry.thumbnail) files.set(`${FOLDERS[entry.kind]}/${name}.jpg`, entry.thumbnail);
    for (const [hash, bytes] of usedAssets(entry)) files.set(`assets/${hash}`, bytes);
  }
  assertSize([...files.values()].reduce((sum, { length }) => sum + length, 0));
  const zippable: Zippable = {};
  for (const [path, bytes] of files) zippable[path] = [bytes, { level: path.endsWith('.json') ? 6 : 0 }];
  return zipSync(zippable, { mtime: MODIFIED });
}

function manifestsIn(files: ZipFile[]): ZipFile[] {
  return files.filter(({ path }) => `/${path}`.endsWith(`/${MANIFEST}`));
}

/** False for any other file, and for a ZIP file whose directory cannot be read. */
export function isCollection(bytes: Uint8Array): boolean {
  try {
    return manifestsIn(listZip(bytes)).length > 0;
  } catch {
    return false;
  }
}

async function readFile(file: ZipFile): Promise<Uint8Array> {
  if (file.size > MAX_UNPACKED_BYTES)
    throw new DocumentError(`It unpacks to more than ${MAX_UNPACKED_BYTES / 1e6} MB.`);
  return file.read();
}

async function checkManifest(file: ZipFile): Promise<void> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new DocumentError(`${MANIFEST} cannot be read: ${messageOf(error)}`);
  });
  const { format, version } = Object(parseJson(bytes, `file ${MANIFEST}`)) as Record<string, unknown>;
  if (format !== COLLECTION_FORMAT || typeof version !== 'number' || !Number.isInteger(version) || version < 1)
    throw new DocumentError(`${MANIFEST} must have "format": "${COLLECTION_FORMAT}" and a whole "version" from 1.`);
  if (version > COLLECTION_VERSION)
    throw new DocumentError(
      `This collection is in format ${version}, and this Texloom reads up to ${COLLECTION_VERSION}. Update Texloom to open it.`,
    );
}

async function readEntry(file: ZipFile, name: string, files: ReadonlyMap<string, ZipFile>): Promise<ListedEntry> {
  const { document, assets: embedded } = await loadDocument(await readFile(file));
  const readAssets = async (): Promise<Map<string, Uint8Array>> => {
    const assets = usedAssets({ document, assets: embedded });
    for (const asset of assetsOf(document)) {
      const stored = files.get(`assets/${asset.hash}`);
      if (!stored || assets.has(asset.hash)) continue;
      const bytes = await readFile(stored).catch((error: unknown) => {
        throw new DocumentError(`Its file ${asset.name} cannot be read: ${messageOf(error)}`);
      });
      if ((await sha256(bytes)) !== asset.hash) throw new DocumentError(`Its file ${asset.name} has been changed.`);
      assets.set(asset.hash, bytes);
    }
    return assets;
  };
  return { ...entryOf(withTitle(document, normalTitle(document.title) || name)), name, readAssets };
}

async function readThumbnail(file: ZipFile): Promise<Uint8Array> {
  const bytes = file.size <= MAX_THUMBNAIL_BYTES ? await file.read() : undefined;
  if (bytes && isThumbnail(bytes)) return bytes;
  throw new DocumentError(`A thumbnail must be a JPEG file of at most ${MAX_THUMBNAIL_BYTES / 1e3} kB.`);
}

/** Rejects if the collection as a whole cannot be read. It may lie in a folder of the ZIP file. */
export async function readCollection(zip: Uint8Array): Promise<Collection> {
  const all = listZip(zip);
  const [manifest, ...others] = manifestsIn(all);
  if (!manifest) throw new DocumentError(`This is not a Texloom collection: it has no ${MANIFEST}.`);
  if (others.length > 0) throw new DocumentError(`It holds ${others.length + 1} collections. Give each a ZIP file.`);
  await checkManifest(manifest);
  assertSize(all.reduce((sum, { size }) => sum + size, 0));
  const root = manifest.path.slice(0, -MANIFEST.length);
  const files = new Map(
    all.filter(({ path }) => path.startsWith(root)).map((file) => [file.path.slice(root.length), file]),
  );
  const collection: Collection = { entries: [], skipped: [] };
  const skip = (source: { path: string; name?: string }, error: unknown): undefined =>
    void collection.skipped.push({ ...source, cause: messageOf(error) });
  const known = new Set<ZipFile | undefined>([manifest]);
  for (const [path, file] of files) {
    if (/^assets\/[\da-f]{64}$/.test(path)) known.add(file);
    const name = DOCUMENT_PATH.exec(path)?.[1];
    if (name === undefined) continue;
    const picture = files.get(`${path.split('/')[0]}/${name}.jpg`);
    known.add(file).add(picture);
    const entry = await readEntry(file, name, files).catch((error: unknown) => skip({ path, name }, error));
    if (entry && picture)
      entry.thumbnail = await readThumbnail(picture).catch((error: unknown) => skip(picture, error));
    if (entry) collection.entries.push(entry);
  }
  for (const { path } of all.filter((file) => !known.has(file)))
    collection.skipped.push({ path, cause: 'It is no part of a collection.' });
  return collection;
}

/** A sentence that lists the presets by file name, each with its title if that is more than another spelling. */
export function describePresets({ entries }: Collection): string {
  const presets = entries.filter(({ kind }) => kind === 'preset');
  const names = presets.slice(0, MAX_LISTED_NAMES).map(({ name, document: { title } }) => {
    return title.toLowerCase().replaceAll(' ', '-') === name ? name : `${name} ("${title}")`;
  });
  const more = presets.length > names.length ? `, and ${presets.length - names.length} more` : '';
  return presets.length > 0 ? `It has: ${names.join(', ')}${more}.` : 'It has no presets.';
}

/** By file name, else by title, else by either in any case. */
export function findPreset(collection: Collection, text: string): ListedEntry {
  const wanted = normalTitle(text);
  const file = wanted.replace(/^presets[/\\]/, '').replace(/(\.texloom)?\.json$/, '');
  const tests: ((entry: ListedEntry) => boolean)[] = [
    ({ name }) => name === file,
    ({ document }) => document.title === wanted,
    ({ name, document }) => [name, document.title].some((other) => other.toLowerCase() === wanted.toLowerCase()),
  ];
  const presets = collection.entries.filter(({ kind }) => kind === 'preset');
  const broken = collection.skipped.filter(({ name }) => name !== undefined);
  const unreadable = broken.find(({ name }) => name === file);
  if (unreadable) throw new DocumentError(`${unreadable.path} cannot be read: ${unreadable.cause}`);
  const found = tests.map((test) => presets.filter(test)).find(({ length }) => length > 0) ?? [];
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw new DocumentError(
      `Several presets are called "${wanted}". Give one's file name: ${found.map(({ name }) => name).join(', ')}.`,
    );
  if (collection.entries.some((entry) => tests.some((test) => test(entry))))
    throw new DocumentError(`"${wanted}" is a node, and only a preset can run. ${describePresets(collection)}`);
  const nearest = suggest(
    wanted,
    presets.flatMap(({ name, document }) => [name, document.title]),
  );
  const unread = broken.length > 0 ? ` Not readable: ${broken.map(({ name }) => name).join(', ')}.` : '';
  throw new DocumentError(
    `There is no preset "${wanted}".${nearest.endsWith('?') ? nearest : ''} ${describePresets(collection)}${unread}`,
  );
}
