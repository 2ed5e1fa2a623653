// Adds the contents of a backup to the stored work. It replaces nothing, and skips what is already there.
import { strFromU8, unzipSync } from 'fflate';
import { sha256 } from 'hash-wasm';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { formatBytes } from '../../ops/errors.ts';
import { whenSaved } from '../documents/autosave.ts';
import { randomId, writeDocument } from '../documents/document-store.ts';
import { listDocuments } from '../documents/journal.ts';
import { addAsset, markPlaced, storeAssets } from '../files/asset-store.ts';
import { pickFiles } from '../files/file-dialogs.ts';
import { type IncomingFile, isZip, readFiles } from '../files/identify-file.ts';
import { announceLibrary } from '../library/library.ts';
import { hasLibraryEntry, readLibrary, writeLibraryEntry } from '../library/library-store.ts';
import { notify, summarize } from '../shell/notify.ts';
import { BACKUP_PATHS } from './backup-paths.ts';
import { requestPersistence } from './persistence.ts';

/** About the longest string that a browser can hold, and so the largest document that it can have exported. */
const MAX_ENTRY_BYTES = 512e6;

interface Entry {
  path: string;
  read: () => Uint8Array;
}

/** A ZIP file's entries are unpacked one at a time, when they are read. */
function entriesOf(file: IncomingFile): Entry[] {
  if (!isZip(file)) return [{ path: file.name, read: () => file.bytes }];
  const entries: Entry[] = [];
  unzipSync(file.bytes, {
    filter({ name: path, originalSize }) {
      const read = (): Uint8Array => {
        if (originalSize > MAX_ENTRY_BYTES) throw new Error(`It is larger than ${formatBytes(MAX_ENTRY_BYTES)}.`);
        return unzipSync(file.bytes, { filter: ({ name }) => name === path })[path];
      };
      // macOS adds hidden files when it compresses a folder.
      if (!/(^|\/)\.|\/$/.test(path)) entries.push({ path, read });
      return false;
    },
  });
  return entries;
}

/** The backup may have been unpacked and compressed again within another folder. */
function isIn(folder: string, path: string): boolean {
  return `/${path}`.includes(`/${folder}`);
}

async function restoreAsset(bytes: Uint8Array, hash: string): Promise<void> {
  addAsset(hash, bytes);
  await storeAssets([{ hash }]);
}

/** Resolves to false if it is there already. */
async function restorePiece(piece: GraphDocument): Promise<boolean> {
  const { records } = await readLibrary();
  for (let title = piece.title; ; title += ' (restored)') {
    const text = saveDocument({ ...piece, title });
    if (records.some((entry) => entry.text === text)) return false;
    if (await hasLibraryEntry(title)) continue;
    await writeLibraryEntry(title, text);
    return true;
  }
}

/** `known` has the ids of the stored documents, by their text. One of those is not added again. */
async function restoreDocument(
  document: GraphDocument,
  known: ReadonlyMap<string, string>,
): Promise<{ id: string; added: boolean }> {
  const text = saveDocument(document);
  const id = known.get(text);
  if (id) return { id, added: false };
  const revision = { writer: randomId(), count: 1, savedAt: Date.now() };
  const saved = { ...revision, id: randomId(), title: document.title, text, edited: true };
  return { id: saved.id, added: await writeDocument({ saved, base: undefined }) };
}

/** Takes ZIP files from Export all, and single documents, since Safari unpacks what it downloads. */
export async function restoreBackup(files: IncomingFile[]): Promise<void> {
  if (files.length === 0) return;
  await whenSaved();
  const known = new Map(
    (await listDocuments()).records.filter(({ edited }) => edited).map(({ text, id }) => [text, id]),
  );
  const added: boolean[] = [];
  const problems: string[] = [];
  /** Of the file being restored: its documents' ids by file name, and its history's files by path. */
  const ids = new Map<string, string>();
  const history = new Map<string, Entry['read']>();
  const looseAssets: { hash: string }[] = [];
  let runs = 0;
  const restoreEntry = async ({ path, read }: Entry): Promise<void> => {
    if (path.endsWith(BACKUP_PATHS.report)) return void problems.push(strFromU8(read().subarray(0, 500)).trim());
    if (isIn(BACKUP_PATHS.assets, path) && /[\da-f]{64}$/.test(path)) {
      const bytes = read();
      const hash = await sha256(bytes);
      if (isIn(BACKUP_PATHS.history, path)) looseAssets.push({ hash });
      return restoreAsset(bytes, hash);
    }
    if (isIn(BACKUP_PATHS.history, path) && /\.(run\.json|png|jpg)$/.test(path)) return void history.set(path, read);
    if (!/\.json$/i.test(path) && !isIn(BACKUP_PATHS.unreadable, path))
      throw new Error('It is not a Texloom document.');
    const { document, assets } = await loadDocument(read());
    // Also for a document that is there already: this replaces its lost or damaged photos.
    for (const [hash, bytes] of assets) await restoreAsset(bytes, hash);
    if (isIn(BACKUP_PATHS.library, path)) added.push(await restorePiece(document));
    else {
      const restored = await restoreDocument(document, known);
      ids.set(path.slice(path.lastIndexOf('/') + 1), restored.id);
      added.push(restored.added);
    }
    markPlaced([...assets.keys()].map((hash) => ({ hash })));
  };
  const report = (name: string, error: unknown): void =>
    void problems.push(`${name} was not restored: ${messageOf(error)}`);
  for (const file of files) {
    try {
      for (const entry of entriesOf(file))
        await restoreEntry(entry).catch((error: unknown) => report(entry.path, error));
    } catch (error) {
      report(file.name, new Error(`It is not a whole ZIP file (${messageOf(error)}).`));
    }
    try {
      if (history.size > 0) runs += await (await import('./history-backup.ts')).restoreHistory(history, ids, problems);
    } catch (error) {
      report('The history', error);
    }
    markPlaced(looseAssets.splice(0));
    history.clear();
    ids.clear();
  }
  await announceLibrary();
  const count = added.filter(Boolean).length;
  const present = added.length > count ? ` ${added.length - count} already here.` : '';
  const withRuns = runs > 0 ? ` and ${runs} ${runs === 1 ? 'run' : 'runs'}` : '';
  const message =
    `Restored ${count} ${count === 1 ? 'document' : 'documents'}${withRuns}.${present} ${summarize(problems)}`.trim();
  notify({ kind: problems.length > 0 ? 'problem' : 'hint', message });
  if (count + runs > 0) void requestPersistence();
}

/** A collection that is chosen in place of a backup is imported as one. */
export async function chooseAndRestore(): Promise<void> {
  const files = await readFiles(await pickFiles('.zip,.json'));
  const { isCollection } = await import('../../graph-runtime/document/collection.ts');
  const collections = files.filter(({ bytes }) => isCollection(bytes));
  await restoreBackup(files.filter((file) => !collections.includes(file)));
  if (collections.length > 0) await (await import('../library/collection-files.ts')).importCollections(collections);
}
