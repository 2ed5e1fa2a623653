// A write-ahead journal. IndexedDB writes are asynchronous, so a killed tab can lose one. Each save is first written
// to local storage, which is synchronous, and removed from there once IndexedDB has it.
import { z } from 'zod';
import { local } from '../storage/web-storage.ts';
import { type PendingSave, randomId, readDocuments, type SavedDocument, writeDocument } from './document-store.ts';

const PREFIX = 'texloom-journal/';

const revision = z.object({ writer: z.string(), count: z.number() });
const entrySchema = z.object({
  saved: revision.extend({
    id: z.string(),
    title: z.string(),
    text: z.string(),
    savedAt: z.number(),
    edited: z.boolean(),
  }),
  base: revision.optional(),
});

export function writeJournalEntry(entry: PendingSave): void {
  local.setItem(PREFIX + entry.saved.writer, JSON.stringify(entry));
}

export function removeJournalEntry({ writer }: Pick<SavedDocument, 'writer'>): void {
  local.removeItem(PREFIX + writer);
}

export function journalEntries(): PendingSave[] {
  return local.keys().flatMap((key) => {
    try {
      const entry = key.startsWith(PREFIX) && entrySchema.parse(JSON.parse(local.getItem(key) ?? ''));
      return entry ? { ...entry, base: entry.base } : [];
    } catch {
      return [];
    }
  });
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

/** All documents, newest first, including those that are only in the journal. */
export async function listDocuments(): Promise<SavedDocument[]> {
  const stored = await readDocuments().catch(() => []);
  const all = [...stored, ...journalEntries().map(({ saved }) => saved)].sort((a, b) => a.savedAt - b.savedAt);
  return [...new Map(all.map((saved) => [saved.id, saved])).values()].sort((a, b) => b.savedAt - a.savedAt);
}
