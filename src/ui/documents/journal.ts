// IndexedDB writes a moment later, and a tab can be killed within that moment. So each edit is first put in local
// storage, which writes at once, and stays there until the database has it.
import { z } from 'zod';
import { local } from '../storage/web-storage.ts';
import { type Draft, freshId, readDocuments, type SavedDocument, writeDocument } from './document-store.ts';

const PREFIX = 'texloom-journal/';

const revision = z.object({ writer: z.string(), count: z.number() });
const draftSchema = z.object({
  saved: revision.extend({
    id: z.string(),
    title: z.string(),
    text: z.string(),
    savedAt: z.number(),
    edited: z.boolean(),
  }),
  base: revision.optional(),
});

export function journal(draft: Draft): void {
  local.setItem(PREFIX + draft.saved.writer, JSON.stringify(draft));
}

export function strike({ writer }: Pick<SavedDocument, 'writer'>): void {
  local.removeItem(PREFIX + writer);
}

export function journalled(): Draft[] {
  return local.keys().flatMap((key) => {
    try {
      const draft = key.startsWith(PREFIX) && draftSchema.parse(JSON.parse(local.getItem(key) ?? ''));
      return draft ? { ...draft, base: draft.base } : [];
    } catch {
      return [];
    }
  });
}

/** Moves what killed tabs left behind into the database. One that clashes with a later save is kept beside it. */
export async function recover(): Promise<void> {
  for (const draft of journalled()) {
    if (!(await writeDocument(draft)))
      await writeDocument({ saved: { ...draft.saved, id: freshId() }, base: undefined });
    if (journalled().some(({ saved }) => saved.writer === draft.saved.writer && saved.count === draft.saved.count))
      strike(draft.saved);
  }
}

/** Newest first, with those that only the journal could take. */
export async function listDocuments(): Promise<SavedDocument[]> {
  const stored = await readDocuments().catch(() => []);
  const all = [...stored, ...journalled().map(({ saved }) => saved)].sort((a, b) => a.savedAt - b.savedAt);
  return [...new Map(all.map((saved) => [saved.id, saved])).values()].sort((a, b) => b.savedAt - a.savedAt);
}
