// A write-ahead journal. IndexedDB writes are asynchronous, so a killed tab can lose one. Each save is first written
// to local storage, which is synchronous, and removed from there once IndexedDB has it.
import { z } from 'zod';
import { DAMAGED, type Listing } from '../storage/records.ts';
import { local } from '../storage/web-storage.ts';
import {
  type PendingSave,
  randomId,
  readDocuments,
  revisionSchema,
  type SavedDocument,
  savedSchema,
  writeDocument,
} from './document-store.ts';

const PREFIX = 'texloom-journal/';

const entrySchema = z.object({ saved: savedSchema, base: revisionSchema.optional() });

export function writeJournalEntry(entry: PendingSave): void {
  local.setItem(PREFIX + entry.saved.writer, JSON.stringify(entry));
}

export function removeJournalEntry({ writer }: Pick<SavedDocument, 'writer'>): void {
  local.removeItem(PREFIX + writer);
}

function readJournal(): Listing<PendingSave> {
  const journal: Listing<PendingSave> = { records: [], unreadable: [] };
  for (const key of local.keys().filter((other) => other.startsWith(PREFIX))) {
    const text = local.getItem(key) ?? undefined;
    try {
      const { saved, base } = entrySchema.parse(JSON.parse(text ?? ''));
      journal.records.push({ saved, base });
    } catch {
      const remove = (): Promise<void> => Promise.resolve(local.removeItem(key));
      // Another tab may have removed it since the keys were read.
      if (local.keys().includes(key))
        journal.unreadable.push({ name: 'An unsaved edit', cause: DAMAGED, text, remove });
    }
  }
  return journal;
}

export function journalEntries(): PendingSave[] {
  return readJournal().records;
}

/** Moves leftover journal entries into IndexedDB. One that conflicts with a later save is stored as a copy. */
export async function recoverJournal(): Promise<void> {
  for (const entry of journalEntries()) {
    if (!(await writeDocument(entry)))
      await writeDocument({ saved: { ...entry.saved, id: randomId() }, base: undefined });
    if (journalEntries().some(({ saved }) => saved.writer === entry.saved.writer && saved.count === entry.saved.count))
      removeJournalEntry(entry.saved);
  }
}

/** Whether `later` continues from `saved`, as opposed to conflicting with it. */
function supersedes({ saved: later, base }: PendingSave, saved: SavedDocument): boolean {
  if (later.id !== saved.id) return false;
  if (later.writer === saved.writer) return later.count >= saved.count;
  return base?.writer === saved.writer && base.count === saved.count;
}

/** The latest saves in the database and the journal, newest first. A document with conflicting edits has several. */
export async function listRevisions(): Promise<Listing<SavedDocument>> {
  // An entry leaves the journal after the database has it, so this order misses none.
  const journal = readJournal();
  const stored = await readDocuments();
  const current = stored.records.filter((saved) => !journal.records.some((entry) => supersedes(entry, saved)));
  const pending = journal.records
    .map(({ saved }) => saved)
    .filter((saved) => !current.some((later) => supersedes({ saved: later, base: undefined }, saved)));
  return {
    records: [...pending, ...current].sort((a, b) => b.savedAt - a.savedAt),
    unreadable: [...stored.unreadable, ...journal.unreadable],
  };
}

/** All documents, newest first, including those that are only in the journal. */
export async function listDocuments(): Promise<Listing<SavedDocument>> {
  const { records, unreadable } = await listRevisions();
  return { records: records.filter((saved) => saved === records.find(({ id }) => id === saved.id)), unreadable };
}
