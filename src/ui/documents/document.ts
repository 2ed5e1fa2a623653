import { temporal } from 'zundo';
import { create } from 'zustand';
import { emptyDocument } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { checkGroups, withoutUnusedGroups } from '../../graph-runtime/groups/definitions.ts';
import { editAt } from '../../graph-runtime/groups/inside.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { notify } from '../shell/notify.ts';

interface DocumentState {
  document: GraphDocument;
  /** The document's id in the document store. Empty until one is open. */
  id: string;
  /** Counts the documents that were opened. */
  openCount: number;
  edited: boolean;
  /** The ids of the group nodes that the user has entered, outermost first. */
  path: readonly string[];
}

export const useDocument = create<DocumentState>()(
  temporal((): DocumentState => ({ document: emptyDocument(), id: '', openCount: 0, edited: false, path: [] }), {
    partialize: ({ document }) => ({ document }),
    equality: (a, b) => a.document === b.document,
    limit: 500,
  }),
);

export type Change = (graph: GraphDocument) => GraphDocument;

let lastGesture: symbol | undefined;

/** Consecutive edits with the same `gesture`, such as those of one slider drag, undo as one. */
export function editDocument(change: Change, gesture?: symbol): void {
  const before = useDocument.getState().document;
  const document = withoutUnusedGroups(change(before));
  if (document === before) return;
  try {
    checkGroups(document);
  } catch (error) {
    return notify({ kind: 'hint', message: messageOf(error) });
  }
  const history = useDocument.temporal.getState();
  if (gesture && gesture === lastGesture) history.pause();
  lastGesture = gesture;
  useDocument.setState({ document, edited: true });
  history.resume();
}

/** Changes the graph that is on the canvas: the document, or a group within it. */
export function edit(change: Change, gesture?: symbol): void {
  editDocument((document) => editAt(document, useDocument.getState().path, change), gesture);
}

export function undo(): void {
  lastGesture = undefined;
  useDocument.temporal.getState().undo();
}

export function redo(): void {
  lastGesture = undefined;
  useDocument.temporal.getState().redo();
}

export function replaceDocument(state: Pick<DocumentState, 'document' | 'id' | 'edited'>): void {
  useDocument.setState(({ openCount }) => ({ ...state, openCount: openCount + 1, path: [] }));
  useDocument.temporal.getState().clear();
}

/** For subscribers: whether the edit being announced continues a gesture, as a slider's later ticks do. */
export function continuesGesture(): boolean {
  return !useDocument.temporal.getState().isTracking;
}
