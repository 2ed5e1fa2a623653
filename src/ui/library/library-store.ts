import { createStore, del, set, values } from 'idb-keyval';
import { retryIfFull } from '../storage/quota.ts';

const store = createStore('texloom-library', 'nodes');

export async function readLibrary(): Promise<string[]> {
  return values<string>(store);
}

export function writeLibraryEntry(title: string, text: string): Promise<void> {
  return retryIfFull(() => set(title, text, store));
}

export async function deleteLibraryEntry(title: string): Promise<void> {
  return del(title, store);
}
