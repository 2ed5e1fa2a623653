import { temporal } from 'zundo';
import { create } from 'zustand';
import { emptyDocument } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';

interface DocumentState {
  document: GraphDocument;
  /** Its name in the browser's storage. Empty until one is open. */
  id: string;
  edited: boolean;
}

export const useDocument = create<DocumentState>()(
  temporal((): DocumentState => ({ document: emptyDocument(), id: '', edited: false }), {
    partialize: ({ document }) => ({ document }),
    limit: 500,
  }),
);

let lastGesture: symbol | undefined;

/** Consecutive edits with the same `gesture`, such as those of one slider drag, undo as one. */
export function edit(change: (document: GraphDocument) => GraphDocument, gesture?: symbol): void {
  const history = useDocument.temporal.getState();
  if (gesture && gesture === lastGesture) history.pause();
  lastGesture = gesture;
  useDocument.setState({ document: change(useDocument.getState().document), edited: true });
  history.resume();
}

export function undo(): void {
  lastGesture = undefined;
  useDocument.temporal.getState().undo();
}

export function redo(): void {
  lastGesture = undefined;
  useDocument.temporal.getState().redo();
}

export function replaceDocument(state: DocumentState): void {
  useDocument.setState(state);
  useDocument.temporal.getState().clear();
}
