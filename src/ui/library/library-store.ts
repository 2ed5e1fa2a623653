import { createStore, del, keys, set } from 'idb-keyval';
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
