// The user's documents, each with its earlier versions and a thumbnail, by the keys `<kind>/<id>`.
import { createStore, del, delMany, get, promisifyRequest, set, setMany } from 'idb-keyval';
import { z } from 'zod';
import { pinListKey, readPins, writePins } from '../../graph-runtime/cache/pins.ts';
import { resultStore, retryIfFull } from '../storage/quota.ts';
import { type Listing, listRecords } from '../storage/records.ts';

export interface Version {
  /** The output of `saveDocument`, without assets. */
  text: string;
  savedAt: number;
}

export interface SavedDocument extends Version {
  id: string;
  title: string;
  /** False for an unchanged preset or file. Such a document is deleted when another is opened. */
  edited: boolean;
  /** `writer` identifies one opening of the document in one tab, and `count` numbers its saves. */
  writer: string;
  count: number;
}

/** A record to write, and the stored revision that it is based on. */
export interface PendingSave {
  saved: SavedDocument;
  base: Pick<SavedDocument, 'writer' | 'count'> | undefined;
}

const versionSchema = z.object({ text: z.string(), savedAt: z.number() });
export const revisionSchema = z.object({ writer: z.string(), count: z.number() });
export const savedSchema = z.object({
  ...versionSchema.shape,
  ...revisionSchema.shape,
  id: z.string(),
  title: z.string(),
  edited: z.boolean(),
});

const store = createStore('texloom-documents', 'documents');
const KINDS = ['document', 'versions', 'thumbnail'];

const MAX_VERSIONS = 30;
/** The interval between kept versions during continuous editing. */
const VERSION_MS = 120_000;

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join('-');
}

function rangeOf(kind: string): IDBKeyRange {
  return IDBKeyRange.bound(`${kind}/`, `${kind}0`);
}

/** Resolves to false, and writes nothing, if another tab has changed the document since `base`. */
export function writeDocument({ saved, base }: PendingSave): Promise<boolean> {
  const write = async (records: IDBObjectStore): Promise<boolean> => {
    const read = <T>(kind: string): Promise<T | undefined> =>
      promisifyRequest(records.get(`${kind}/${saved.id}`) as IDBRequest<T>);
    const stored = await read<SavedDocument>('document');
    const own = stored?.writer === saved.writer;
    if (own && stored.count >= saved.count) return true;
    if (stored && !own && (stored.writer !== base?.writer || stored.count !== base.count))
      return stored.text === saved.text;
    const versions = (await read<Version[]>('versions')) ?? [];
    if (stored && stored.text !== saved.text && (!own || stored.savedAt - (versions.at(0)?.savedAt ?? 0) > VERSION_MS))
      records.put(
        [{ text: stored.text, savedAt: stored.savedAt }, ...versions].slice(0, MAX_VERSIONS),
        `versions/${saved.id}`,
      );
    records.put(saved, `document/${saved.id}`);
    await promisifyRequest(records.transaction);
    return true;
  };
  return retryIfFull(() => store('readwrite', write));
}

/** Rejects if the browser does not let the database be opened. */
export async function checkStorage(): Promise<void> {
  await store('readonly', () => undefined);
}

export async function readDocument(id: string): Promise<SavedDocument | undefined> {
  return get(`document/${id}`, store);
}

export function readDocuments(): Promise<Listing<SavedDocument>> {
  return listRecords(store, {
    listName: 'The list of documents',
    range: rangeOf('document'),
    nameOf: (key) => `The stored record ${key}`,
    parse: (value) => savedSchema.safeParse(value).data,
  });
}

/** The ids of the documents that have earlier versions. */
export function listVersions(): Promise<Listing<string>> {
  return listRecords(store, {
    listName: 'The list of earlier versions',
    range: rangeOf('versions'),
    nameOf: (key) => `The stored record ${key}`,
    parse: (value, key) =>
      z.array(versionSchema).safeParse(value).success ? key.slice('versions/'.length) : undefined,
  });
}

/** Newest first. */
export async function readVersions(id: string): Promise<Version[]> {
  return (await get<Version[]>(`versions/${id}`, store)) ?? [];
}

export async function readThumbnail(id: string): Promise<Blob | undefined> {
  return get(`thumbnail/${id}`, store);
}

export async function writeThumbnail(id: string, picture: Blob): Promise<void> {
  return set(`thumbnail/${id}`, picture, store);
}

export function deleteVersions(id: string): Promise<void> {
  return del(`versions/${id}`, store);
}

/** Also unpins its solvers' results, if the cache can be reached. Returns a function that restores all of it. */
export async function deleteDocument(id: string): Promise<() => Promise<void>> {
  const keys = KINDS.map((kind) => `${kind}/${id}`);
  const records = await Promise.all(keys.map(async (key): Promise<[string, unknown]> => [key, await get(key, store)]));
  const present = records.filter(([, record]) => record !== undefined);
  const pins = await readPins(resultStore, pinListKey(id)).catch(() => []);
  await delMany(keys, store);
  if (pins.length > 0) await writePins(resultStore, pinListKey(id), []);
  return async () => {
    await retryIfFull(() => setMany(present, store));
    if (pins.length > 0) await writePins(resultStore, pinListKey(id), pins);
  };
}
