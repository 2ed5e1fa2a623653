// Everything that the user has stored, parsed, with a list of what could not be read.
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { deleteDocument } from '../documents/document-store.ts';
import { listRevisions, removeJournalEntry } from '../documents/journal.ts';
import { deleteLibraryEntry, readLibrary } from '../library/library-store.ts';
import type { Unreadable } from './records.ts';

export interface StoredWork {
  documents: GraphDocument[];
  ids: Map<GraphDocument, string>;
  library: GraphDocument[];
  unreadable: Unreadable[];
}

export async function readStoredWork(): Promise<StoredWork> {
  const revisions = await listRevisions();
  const entries = await readLibrary();
  const work: StoredWork = {
    documents: [],
    ids: new Map(),
    library: [],
    unreadable: [...revisions.unreadable, ...entries.unreadable],
  };
  const parseInto = async (
    list: GraphDocument[],
    text: string,
    source: Omit<Unreadable, 'cause'>,
    id?: string,
  ): Promise<void> => {
    try {
      const { document } = await loadDocument(text);
      list.push(document);
      if (id) work.ids.set(document, id);
    } catch (error) {
      work.unreadable.push({ ...source, cause: messageOf(error), text });
    }
  };
  for (const saved of revisions.records) {
    const remove = async (): Promise<void> => {
      await deleteDocument(saved.id);
      removeJournalEntry(saved);
    };
    await parseInto(work.documents, saved.text, { name: `The document "${saved.title}"`, remove }, saved.id);
  }
  for (const { title, text } of entries.records)
    await parseInto(work.library, text, {
      name: `The library entry "${title}"`,
      remove: () => deleteLibraryEntry(title),
    });
  return work;
}
