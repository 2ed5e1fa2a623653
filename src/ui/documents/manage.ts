// Renaming, duplicating, deleting and exporting stored documents.
import { strToU8, zipSync } from 'fflate';
import { freeName } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import { removeAssetsNotIn } from '../files/asset-store.ts';
import { documentWithAssets } from '../files/export.ts';
import { downloadFile, safeName } from '../files/file-dialogs.ts';
import { readLibrary } from '../library/library-store.ts';
import { broadcastSave, whenSaved } from './autosave.ts';
import { editDocument, useDocument } from './document.ts';
import {
  deleteDocument,
  deleteVersions,
  randomId,
  readThumbnail,
  readVersions,
  type SavedDocument,
  type Version,
  writeDocument,
  writeThumbnail,
} from './document-store.ts';
import { journalEntries, listDocuments, removeJournalEntry } from './journal.ts';
import { newDocument, openDocument } from './open.ts';

async function retitled(saved: SavedDocument, title: string): Promise<SavedDocument> {
  const text = saveDocument({ ...(await loadDocument(saved.text)).document, title });
  return { ...saved, title, text, edited: true, writer: randomId(), count: 1 };
}

export async function renameSaved(saved: SavedDocument, title: string): Promise<void> {
  if (saved.id === useDocument.getState().id) {
    editDocument((document) => ({ ...document, title }));
    return whenSaved();
  }
  const renamed = await retitled(saved, title);
  if (!(await writeDocument({ saved: renamed, base: saved }))) throw new Error('another tab has just changed it.');
  broadcastSave(renamed);
}

export async function duplicateSaved(saved: SavedDocument): Promise<void> {
  const copy = { ...(await retitled(saved, `${saved.title} (copy)`)), id: randomId(), savedAt: Date.now() };
  await writeDocument({ saved: copy, base: undefined });
  const thumbnail = await readThumbnail(saved.id);
  if (thumbnail) await writeThumbnail(copy.id, thumbnail);
}

/** Returns a function that undoes the deletion. */
export async function deleteSaved(all: SavedDocument[]): Promise<() => Promise<unknown>> {
  const ids = new Set(all.map(({ id }) => id));
  const restores: (() => Promise<void>)[] = [];
  await whenSaved();
  for (const id of ids) restores.push(await deleteDocument(id));
  const entries = journalEntries().filter(({ saved }) => ids.has(saved.id));
  for (const { saved } of entries) removeJournalEntry(saved);
  if (ids.has(useDocument.getState().id)) await newDocument();
  return async () => {
    await Promise.all(restores.map((restore) => restore()));
    return Promise.all(entries.map(writeDocument));
  };
}

export async function openVersion({ text, savedAt }: Version): Promise<void> {
  const { document, assets } = await loadDocument(text);
  await openDocument({
    document: { ...document, title: `${document.title} (${new Date(savedAt).toLocaleString()})` },
    assets,
  });
}

/**
 * Downloads all documents and library entries, with their assets, as a ZIP. One that cannot be parsed is included
 * unchanged.
 */
export async function exportAll(): Promise<void> {
  await whenSaved();
  const names = new Set<string>();
  const files = new Map<string, Uint8Array>();
  const documents = (await listDocuments()).map(({ text }) => ({ folder: '', text }));
  const library = (await readLibrary().catch(() => [])).map((text) => ({ folder: 'library/', text }));
  for (const { folder, text } of [...documents, ...library]) {
    const document = (await loadDocument(text).catch(() => undefined))?.document;
    const name = freeName(folder + safeName(document?.title ?? '').toLowerCase(), names);
    names.add(name);
    files.set(`${name}.texloom.json`, strToU8(document ? await documentWithAssets(document) : text));
  }
  downloadFile('texloom-documents.zip', zipSync(Object.fromEntries(files)), 'application/zip');
}

/** Removes earlier versions, and assets that no document, library entry or undo state uses. */
export async function removeUnusedData(): Promise<void> {
  await whenSaved();
  const documents = await listDocuments();
  for (const { id } of documents) await deleteVersions(id);
  const { pastStates, futureStates } = useDocument.temporal.getState();
  const undoable = [...pastStates, ...futureStates, useDocument.getState()].map(({ document }) =>
    JSON.stringify(document),
  );
  await removeAssetsNotIn([...documents.map(({ text }) => text), ...(await readLibrary()), ...undoable]);
}

export async function documentBytes(documents: SavedDocument[]): Promise<number> {
  const versions = await Promise.all(documents.map(({ id }) => readVersions(id)));
  return [...documents, ...versions.flat()].reduce((sum, { text }) => sum + text.length, 0);
}
