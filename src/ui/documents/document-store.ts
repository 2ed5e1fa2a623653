// The user's documents, each with its earlier versions and a thumbnail, by the keys `<kind>/<id>`.
import { createStore, delMany, get, promisifyRequest, set, setMany } from 'idb-keyval';
import { retryIfFull } from '../storage/quota.ts';

export interface Version {
  /** As `saveDocument` writes it, without the photos. */
  text: string;
  savedAt: number;
}

export interface SavedDocument extends Version {
  id: string;
  title: string;
  /** False for a preset or a file that is as it was opened. Such a one is not kept once another is opened. */
  edited: boolean;
  /** Names one opening of the document in one tab, and counts the saves made in it. */
  writer: string;
  count: number;
}

/** A save, and the stored one that it was made from. */
export interface PendingSave {
  saved: SavedDocument;
  base: Pick<SavedDocument, 'writer' | 'count'> | undefined;
}

const store = createStore('texloom-documents', 'documents');
const KINDS = ['document', 'versions', 'thumbnail'];

const MAX_VERSIONS = 30;
/** While one goes on editing, a version is kept this often. */
const VERSION_MS = 120_000;

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join('-');
}

function allOf<T>(kind: string): Promise<T[]> {
  return store('readonly', (records) =>
    promisifyRequest(records.getAll(IDBKeyRange.bound(`${kind}/`, `${kind}0`)) as IDBRequest<T[]>),
  );
}

/** Resolves to false, and writes nothing, if another tab has changed the document since the draft's base. */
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

export async function readDocument(id: string): Promise<SavedDocument | undefined> {
  return get(`document/${id}`, store);
}

export async function readDocuments(): Promise<SavedDocument[]> {
  return allOf('document');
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

/** Returns the way to bring it back. */
export async function deleteDocument(id: string, kinds = KINDS): Promise<() => Promise<void>> {
  const keys = kinds.map((kind) => `${kind}/${id}`);
  const records = await Promise.all(keys.map(async (key): Promise<[string, unknown]> => [key, await get(key, store)]));
  await delMany(keys, store);
  return () =>
    retryIfFull(() =>
      setMany(
        records.filter(([, record]) => record !== undefined),
        store,
      ),
    );
}
