// Keeps a new node off the others. Its size is known only once it is drawn, and grows when its first message comes.
import { updateNode } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { edit, useDocument } from '../documents/document.ts';
import { boxOf, useFlow } from './flow-state.ts';
import { freeSpot } from './free-spot.ts';
import { obstacles, reveal, visibleBox } from './placement.ts';

/** It is watched until the document is changed by anything else. */
let newest: { id: string; gesture: symbol; document: GraphDocument; height?: number } | undefined;

/** Call it after the edit that added the node. A move then undoes together with that edit's `gesture`. */
export function keepClear(id: string, gesture: symbol): void {
  newest = { id, gesture, document: useDocument.getState().document };
}

function settle(): void {
  if (newest?.document !== useDocument.getState().document) newest = undefined;
  const node = useFlow.getState().nodes.find(({ id }) => id === newest?.id);
  if (!newest || !node?.measured?.height || node.measured.height === newest.height || node.dragging) return;
  newest.height = node.measured.height;
  const box = boxOf(node);
  const spot = freeSpot(box, obstacles(node.id), visibleBox());
  if (spot === box) return;
  const position: [number, number] = [Math.round(spot.x), Math.round(spot.y)];
  edit((graph) => updateNode(graph, node.id, () => ({ position })), newest.gesture);
  newest.document = useDocument.getState().document;
  reveal(spot);
}

// Not within the store's own update, which the edit would re-enter.
useFlow.subscribe(() => newest && queueMicrotask(settle));
