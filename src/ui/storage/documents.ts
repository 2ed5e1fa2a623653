import { createStore, del, get, setMany, values } from 'idb-keyval';

export interface SavedDocument {
  id: string;
  title: string;
  /** As `saveDocument` writes it, without the photos. */
  text: string;
  savedAt: number;
  /** False for a preset or a file that is as it was opened. Such a one is not kept once another is opened. */
  edited: boolean;
}

const store = createStore('texloom-documents', 'documents');
/** The one record that is not a document: the id of the latest. */
const CURRENT = 'current';

export function writeDocument(saved: SavedDocument): Promise<void> {
  return setMany(
    [
      [saved.id, saved],
      [CURRENT, saved.id],
    ],
    store,
  );
}

export function deleteDocument(id: string): Promise<void> {
  return del(id, store);
}

/** Newest first. */
export async function listDocuments(): Promise<SavedDocument[]> {
  const records = await values<SavedDocument | string>(store);
  return records.filter((record) => typeof record !== 'string').sort((a, b) => b.savedAt - a.savedAt);
}

export async function readCurrentDocument(): Promise<SavedDocument | undefined> {
  const id = await get<string>(CURRENT, store);
  return id === undefined ? undefined : get<SavedDocument>(id, store);
}
