// The user's own nodes. Each is a small document: one group node, and the groups that it needs.
import { create } from 'zustand';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { pieceOf } from '../../graph-runtime/document/pieces.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { useScope } from '../documents/scope.ts';
import { attempt, notify } from '../shell/notify.ts';
import { deleteLibraryEntry, readLibrary, writeLibraryEntry } from './library-store.ts';

export const useLibrary = create<{ pieces: GraphDocument[] }>(() => ({ pieces: [] }));

/** An entry that cannot be read stays stored, and is left out. */
export async function refreshLibrary(): Promise<void> {
  const loaded = await Promise.allSettled((await readLibrary()).map((text) => loadDocument(text)));
  useLibrary.setState({
    pieces: loaded.flatMap((entry) => (entry.status === 'fulfilled' ? entry.value.document : [])),
  });
}

function store(piece: GraphDocument): Promise<void> {
  return attempt(`"${piece.title}" could not be saved to your library`, async () => {
    await writeLibraryEntry(piece.title, saveDocument(piece));
    await refreshLibrary();
  });
}

/** Replaces any entry with the same title. */
export async function saveToLibrary(id: string): Promise<void> {
  const { graph, catalog } = useScope.getState();
  const piece = pieceOf(graph, new Set([id]));
  const title = catalog.get(piece.nodes[0].type)?.title ?? id;
  const replaced = useLibrary.getState().pieces.find((other) => other.title === title);
  await store({ ...piece, title });
  if (!useLibrary.getState().pieces.some((other) => other.title === title)) return;
  const action = replaced && { label: 'Keep the old one', run: () => void store(replaced) };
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
    const action = { label: 'Undo', run: () => void store(piece) };
    notify({ kind: 'hint', message: `"${piece.title}" was removed from your library.`, action });
  });
}
