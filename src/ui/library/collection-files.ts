// Exporting and importing collections. An import only adds.
import { create } from 'zustand';
import {
  type CollectionEntry,
  type ListedEntry,
  readCollection,
  writeCollection,
} from '../../graph-runtime/document/collection.ts';
import { type LibraryEntry, numberedTitles } from '../../graph-runtime/document/library-entry.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
import { addAsset, collectAssets, markPlaced, readAssetsOf, storeAssets } from '../files/asset-store.ts';
import { downloadFile } from '../files/file-dialogs.ts';
import type { IncomingFile } from '../files/identify-file.ts';
import { showDialog } from '../shell/workspace.ts';
import { requestPersistence } from '../storage/persistence.ts';
import { announceLibrary, refreshLibrary, textOf, useLibrary } from './library.ts';
import { changeLibrary } from './library-store.ts';

export interface ImportReport {
  summary: string;
  /** What was skipped, renamed or incomplete. */
  remarks: string[];
}

/** Of the last import, until the dialog that shows it is closed. */
export const useImportReports = create<{ reports: ImportReport[] }>(() => ({ reports: [] }));

export function countOf(entries: LibraryEntry[]): string {
  const counts = (['preset', 'node'] as const).flatMap((kind) => {
    const { length } = entries.filter((entry) => entry.kind === kind);
    return length > 0 ? `${length} ${kind}${length === 1 ? '' : 's'}` : [];
  });
  return counts.join(' and ') || 'nothing';
}

export async function exportCollection(entries: LibraryEntry[]): Promise<void> {
  const shared: CollectionEntry[] = [];
  for (const entry of entries) {
    const { document } = entry;
    shared.push({ ...entry, ...(await shareable({ document, assets: await readAssetsOf(document) })) });
  }
  downloadFile('texloom-collection.zip', writeCollection(shared), 'application/zip');
}

/** Resolves to the title that it has now. `known` holds the stored text of each title, and gains this one's. */
async function addEntry(entry: ListedEntry, known: Map<string, string>): Promise<{ title: string; added: boolean }> {
  // Also for an entry that is there already: this replaces its lost photos.
  const assets = await entry.readAssets();
  const hashes = [...assets.keys()].map((hash) => ({ hash }));
  for (const [hash, bytes] of assets) addAsset(hash, bytes);
  await storeAssets(hashes);
  const titles = numberedTitles(entry.document.title);
  for (;;) {
    const title = titles.next().value;
    const text = textOf(entry, title);
    const added = known.get(title) !== text;
    if (added && !(await changeLibrary([{ title, before: undefined, after: text }]))) continue;
    known.set(title, text);
    markPlaced(hashes);
    return { title, added };
  }
}

async function importCollection({ name, bytes }: IncomingFile): Promise<ImportReport> {
  const { entries, skipped } = await readCollection(bytes);
  await refreshLibrary();
  const known = new Map(useLibrary.getState().entries.map((entry) => [entry.title, textOf(entry)]));
  const added: ListedEntry[] = [];
  const remarks: string[] = [];
  for (const entry of entries) {
    const { document } = entry;
    const quoted = `"${document.title}"`;
    try {
      const { title, added: isNew } = await addEntry(entry, known);
      const renamed = title !== document.title;
      if (isNew) added.push(entry);
      if (!isNew) remarks.push(`Skipped ${quoted}: you have it already${renamed ? `, as "${title}"` : ''}.`);
      else if (renamed) remarks.push(`${quoted} is called "${title}" here, since you have another of that name.`);
      const { missing } = await collectAssets(document);
      for (const file of missing) remarks.push(`"${title}" lacks its file ${file.name}.`);
    } catch (error) {
      remarks.push(`Skipped ${quoted}: ${messageOf(error)}`);
    }
  }
  await announceLibrary();
  if (added.length > 0) void requestPersistence();
  return {
    summary: `Imported ${countOf(added)} from ${name}.`,
    remarks: [...remarks, ...skipped.map(({ path, cause }) => `Skipped ${path}: ${cause}`)],
  };
}

/** Shows My collection, with a report for each file. */
export async function importCollections(files: IncomingFile[]): Promise<void> {
  const reports: ImportReport[] = [];
  for (const file of files) {
    const refused = (error: unknown): ImportReport => ({
      summary: `${file.name} could not be imported.`,
      remarks: [messageOf(error)],
    });
    reports.push(await importCollection(file).catch(refused));
  }
  useImportReports.setState({ reports });
  showDialog('collection');
}
