// The text of each of the user's presets and nodes, by its title.
import { createStore, del, keys, promisifyRequest, set } from 'idb-keyval';
import { retryIfFull } from '../storage/quota.ts';
import { type Listing, listRecords } from '../storage/records.ts';

const store = createStore('texloom-library', 'nodes');

export function readLibrary(): Promise<Listing<{ title: string; text: string }>> {
  return listRecords(store, {
    listName: 'Your library',
    nameOf: (title) => `The library entry "${title}"`,
    parse: (text, title) => (typeof text === 'string' ? { title, text } : undefined),
  });
}

export async function hasLibraryEntry(title: string): Promise<boolean> {
  return (await keys(store)).includes(title);
}

export function writeLibraryEntry(title: string, text: string): Promise<void> {
  return retryIfFull(() => set(title, text, store));
}

export async function deleteLibraryEntry(title: string): Promise<void> {
  return del(title, store);
}

/** The text that a title is expected to have, and the text that it gets. Undefined stands for no entry. */
export interface LibraryChange {
  title: string;
  before: string | undefined;
  after: string | undefined;
}

/** Makes all the changes or none. Resolves to false if a title does not have the expected text, as after another tab's save. */
export function changeLibrary(changes: LibraryChange[]): Promise<boolean> {
  const write = async (records: IDBObjectStore): Promise<boolean> => {
    for (const { title, before } of changes)
      if ((await promisifyRequest<unknown>(records.get(title))) !== before) return false;
    for (const { title, after } of changes) {
      if (after === undefined) records.delete(title);
      else records.put(after, title);
    }
    await promisifyRequest(records.transaction);
    return true;
  };
  return retryIfFull(() => store('readwrite', write));
}

/** Also of entries that cannot be read. */
export async function libraryTitles(): Promise<Set<string>> {
  return new Set(await keys<string>(store));
}
