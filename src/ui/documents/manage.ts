// Renaming, duplicating and deleting stored documents.
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { recorder } from '../engine/engine.ts';
import { deleteUndoably, listRuns } from '../history/history-store.ts';
import { countRuns, type Run } from '../history/run.ts';
import { notify } from '../shell/notify.ts';
import { broadcastSave, whenSaved } from './autosave.ts';
import { editDocument, useDocument } from './document.ts';
import {
  deleteDocument,
  randomId,
  readThumbnail,
  readVersions,
  type SavedDocument,
  type Version,
  writeDocument,
  writeThumbnail,
} from './document-store.ts';
import { journalEntries, removeJournalEntry } from './journal.ts';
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

export async function runsOfDocuments(all: SavedDocument[]): Promise<Run[]> {
  await recorder.flush();
  return (await listRuns()).records.filter(({ owner }) => all.some(({ id }) => id === owner));
}

/** Deletes documents and their runs. Returns a function that undoes that. */
export async function deleteSaved(all: SavedDocument[], runs: Run[]): Promise<() => Promise<unknown>> {
  const ids = new Set(all.map(({ id }) => id));
  const restores: (() => Promise<void>)[] = [];
  await whenSaved();
  for (const id of ids) restores.push(await deleteDocument(id));
  const entries = journalEntries().filter(({ saved }) => ids.has(saved.id));
  for (const { saved } of entries) removeJournalEntry(saved);
  if (ids.has(useDocument.getState().id)) await newDocument();
  const restoreRuns = await deleteUndoably(runs).catch((error: unknown) => {
    notify({ kind: 'problem', message: `The runs stay in the history, under All documents: ${messageOf(error)}` });
    return (): Promise<number> => Promise.resolve(0);
  });
  return async () => {
    await Promise.all(restores.map((restore) => restore()));
    await Promise.all(entries.map(writeDocument));
    const refused = await restoreRuns();
    if (refused > 0)
      throw new Error(`The history has no room for ${countRuns(refused)}. Raise its budget, and try again.`);
  };
}

export async function openVersion({ text, savedAt }: Version): Promise<void> {
  const { document, assets } = await loadDocument(text);
  await openDocument({
    document: { ...document, title: `${document.title} (${new Date(savedAt).toLocaleString()})` },
    assets,
  });
}

/** Of the documents and those of their versions that can be read. */
export async function documentBytes(documents: SavedDocument[]): Promise<number> {
  const versions = await Promise.all(documents.map(({ id }) => readVersions(id).catch(() => [])));
  return [...documents, ...versions].reduce((sum, record) => sum + JSON.stringify(record).length, 0);
}
