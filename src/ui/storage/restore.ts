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
import { refreshLibrary } from '../library/library.ts';
import { hasLibraryEntry, readLibrary, writeLibraryEntry } from '../library/library-store.ts';
import { notify, summarize } from '../shell/notify.ts';
import { BACKUP_PATHS } from './backup.ts';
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

/** Resolves to false if its text is among `known`. */
async function restoreDocument(document: GraphDocument, known: ReadonlySet<string>): Promise<boolean> {
  const text = saveDocument(document);
  if (known.has(text)) return false;
  const revision = { writer: randomId(), count: 1, savedAt: Date.now() };
  const saved = { ...revision, id: randomId(), title: document.title, text, edited: true };
  return writeDocument({ saved, base: undefined });
}

/** Takes ZIP files from Export all, and single documents, since Safari unpacks what it downloads. */
export async function restoreBackup(files: IncomingFile[]): Promise<void> {
  if (files.length === 0) return;
  await whenSaved();
  const known = new Set((await listDocuments()).records.flatMap(({ text, edited }) => (edited ? text : [])));
  const added: boolean[] = [];
  const problems: string[] = [];
  const restoreEntry = async ({ path, read }: Entry): Promise<void> => {
    if (path.endsWith(BACKUP_PATHS.report)) return void problems.push(strFromU8(read().subarray(0, 500)).trim());
    if (isIn(BACKUP_PATHS.assets, path) && /[\da-f]{64}$/.test(path)) {
      const bytes = read();
      return restoreAsset(bytes, await sha256(bytes));
    }
    if (!/\.json$/i.test(path) && !isIn(BACKUP_PATHS.unreadable, path))
      throw new Error('It is not a Texloom document.');
    const { document, assets } = await loadDocument(read());
    // Also for a document that is there already: this replaces its lost or damaged photos.
    for (const [hash, bytes] of assets) await restoreAsset(bytes, hash);
    added.push(await (isIn(BACKUP_PATHS.library, path) ? restorePiece(document) : restoreDocument(document, known)));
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
  }
  await refreshLibrary();
  const count = added.filter(Boolean).length;
  const present = added.length > count ? ` ${added.length - count} already here.` : '';
  const message =
    `Restored ${count} ${count === 1 ? 'document' : 'documents'}.${present} ${summarize(problems)}`.trim();
  notify({ kind: problems.length > 0 ? 'problem' : 'hint', message });
  if (count > 0) void requestPersistence();
}

export async function chooseAndRestore(): Promise<void> {
  await restoreBackup(await readFiles(await pickFiles('.zip,.json')));
}
