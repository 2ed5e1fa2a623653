// The user's own presets and nodes. No change overwrites an entry that the user has not seen, and each can be undone.
import { create } from 'zustand';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { entryOf, type LibraryEntry, storedForm, withTitle } from '../../graph-runtime/document/library-entry.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { holdAssetsIn, markPlaced, storeAssets } from '../files/asset-store.ts';
import { attempt, HINT_MS, type Notice, notify, summarize } from '../shell/notify.ts';
import { describeUnreadable } from '../storage/records.ts';
import { changeLibrary, type LibraryChange, readLibrary } from './library-store.ts';

export interface StoredEntry extends LibraryEntry {
  /** Its key in the store, and its document's title. */
  title: string;
  text: string;
}

interface Library {
  entries: StoredEntry[];
  /** The documents of the entries that are nodes. */
  pieces: GraphDocument[];
  /** Also of entries that cannot be read. */
  titles: ReadonlySet<string>;
}

/** What undoes a change. `text` refers to the assets that it needs. */
export interface Undo {
  text: string;
  run: () => Promise<void>;
}

export const useLibrary = create<Library>(() => ({ entries: [], pieces: [], titles: new Set() }));

const otherTabs = new BroadcastChannel('texloom-library');

/** An entry that cannot be read stays stored, and a notice names it. */
export async function refreshLibrary(): Promise<void> {
  const { records, unreadable } = await readLibrary();
  const entries: StoredEntry[] = [];
  for (const { title, text } of records) {
    try {
      entries.push({ ...entryOf({ ...(await loadDocument(text)).document, title }), title, text });
    } catch (error) {
      unreadable.push({ name: `The library entry "${title}"`, cause: messageOf(error) });
    }
  }
  entries.sort((a, b) => a.title.localeCompare(b.title, undefined, { numeric: true }));
  const pieces = entries.flatMap(({ kind, document }) => (kind === 'node' ? document : []));
  useLibrary.setState({ entries, pieces, titles: new Set(records.map(({ title }) => title)) });
  if (unreadable.length > 0) notify({ kind: 'problem', message: summarize(unreadable.map(describeUnreadable)) });
}

/** Reads the library, and again whenever another tab changes it. */
export function followLibrary(): Promise<void> {
  otherTabs.onmessage = (): void => void refreshLibrary();
  return refreshLibrary();
}

/** Call after writing to the store. */
export function announceLibrary(): Promise<void> {
  otherTabs.postMessage('changed');
  return refreshLibrary();
}

export function textOf(entry: LibraryEntry, title = entry.document.title): string {
  return saveDocument(storedForm({ ...entry, document: withTitle(entry.document, title) }));
}

async function change(changes: LibraryChange[], conflict: string): Promise<Undo> {
  const changed = await changeLibrary(changes);
  await announceLibrary();
  if (!changed) throw new Error(conflict);
  const reverse = changes.map(({ title, before, after }) => ({ title, before: after, after: before }));
  return {
    text: changes.map(({ before }) => before).join(),
    run: async () =>
      void (await change(reverse, `another entry is now called "${changes[0].title}". Rename it first.`)),
  };
}

/** Stores an entry under its document's title, which must be free or be that of `replaced`. */
export async function saveEntry(entry: LibraryEntry, replaced?: StoredEntry): Promise<Undo> {
  const { title } = entry.document;
  const assets = assetsOf(entry.document);
  await storeAssets(assets);
  const undo = await change(
    [{ title, before: replaced?.text, after: textOf(entry) }],
    `your collection has another entry called "${title}".`,
  );
  markPlaced(assets);
  return undo;
}

export async function renameEntry(entry: StoredEntry, title: string): Promise<void> {
  if (title === entry.title) return;
  await change(
    [
      { title: entry.title, before: entry.text, after: undefined },
      { title, before: undefined, after: textOf(entry, title) },
    ],
    `your collection already has an entry called "${title}".`,
  );
}

export function deleteEntry({ title, text }: StoredEntry): Promise<Undo> {
  return change([{ title, before: text, after: undefined }], 'another tab has just changed it.');
}

/** The action of a hint. The assets that it needs are kept for as long as the hint shows. */
export function undoAction({ text, run }: Undo): Notice['action'] {
  setTimeout(holdAssetsIn(text), HINT_MS);
  return { label: 'Undo', run: () => void attempt('That could not be undone', run) };
}
