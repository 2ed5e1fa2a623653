// The user's own nodes. Each is a small document: one group node, and the groups that it needs.
import { create } from 'zustand';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { pieceOf } from '../../graph-runtime/document/pieces.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { useScope } from '../documents/scope.ts';
import { holdAssetsIn } from '../files/asset-store.ts';
import { attempt, HINT_MS, type Notice, notify, summarize } from '../shell/notify.ts';
import { describeUnreadable } from '../storage/records.ts';
import { deleteLibraryEntry, readLibrary, writeLibraryEntry } from './library-store.ts';

export const useLibrary = create<{ pieces: GraphDocument[] }>(() => ({ pieces: [] }));

/** An entry that cannot be read stays stored, and a notice names it. */
export async function refreshLibrary(): Promise<void> {
  const { records, unreadable } = await readLibrary();
  const pieces: GraphDocument[] = [];
  for (const { title, text } of records) {
    try {
      pieces.push((await loadDocument(text)).document);
    } catch (error) {
      unreadable.push({ name: `The library entry "${title}"`, cause: messageOf(error) });
    }
  }
  useLibrary.setState({ pieces });
  if (unreadable.length > 0) notify({ kind: 'problem', message: summarize(unreadable.map(describeUnreadable)) });
}

function store(piece: GraphDocument): Promise<void> {
  return attempt(`"${piece.title}" could not be saved to your library`, async () => {
    await writeLibraryEntry(piece.title, saveDocument(piece));
    await refreshLibrary();
  });
}

/** The action of a hint that stores a removed entry again. Its assets are kept for as long as the hint shows. */
function undoAction(label: string, piece: GraphDocument): Notice['action'] {
  setTimeout(holdAssetsIn(saveDocument(piece)), HINT_MS);
  return { label, run: () => void store(piece) };
}

/** Replaces any entry with the same title. */
export async function saveToLibrary(id: string): Promise<void> {
  const { graph, catalog } = useScope.getState();
  const piece = pieceOf(graph, new Set([id]));
  const title = catalog.get(piece.nodes[0].type)?.title ?? id;
  const replaced = useLibrary.getState().pieces.find((other) => other.title === title);
  await store({ ...piece, title });
  if (!useLibrary.getState().pieces.some((other) => other.title === title)) return;
  const action = replaced && undoAction('Keep the old one', replaced);
  notify({
    kind: 'hint',
    message: `"${title}" ${replaced ? 'replaced its namesake' : 'is'} in your library, in the node list.`,
    action,
  });
}

export function removeFromLibrary(piece: GraphDocument): Promise<void> {
  return attempt(`"${piece.title}" could not be removed`, async () => {
    await deleteLibraryEntry(piece.title);
    await refreshLibrary();
    const action = undoAction('Undo', piece);
    notify({ kind: 'hint', message: `"${piece.title}" was removed from your library.`, action });
  });
}
