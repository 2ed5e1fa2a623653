// Changes to what is selected on the canvas.
import { disconnect, freeId, removeNodes, updateNode } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { insertPiece, pieceOf } from '../../graph-runtime/document/pieces.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { Annotation, GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { GROUP_INPUT, GROUP_OUTPUT, typeOfGroup } from '../../graph-runtime/groups/definitions.ts';
import { dissolveGroup, makeGroup } from '../../graph-runtime/groups/grouping.ts';
import { edit, useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { addAsset } from '../files/asset-store.ts';
import { attempt, notify } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { boundsOf, select, selectedIds, useFlow } from './flow-state.ts';
import { isGroup } from './nodes.ts';
import type { Position } from './placement.ts';

const OFFSET = 32;
export const FRAME_MARGIN = { side: 20, top: 48 };

export function selectedNodes(): GraphNode[] {
  const ids = selectedIds();
  return useScope.getState().graph.nodes.filter(({ id }) => ids.has(id));
}

export function deleteSelection(): void {
  const ids = selectedIds();
  const wires = useFlow.getState().edges.filter(({ selected }) => selected);
  if (ids.size + wires.length === 0) return;
  const cut = (graph: GraphDocument): GraphDocument =>
    wires.reduce(
      (next, { target, targetHandle }) => disconnect(next, { node: target, port: targetHandle ?? '' }),
      graph,
    );
  edit((graph) => removeNodes(cut(graph), ids));
  select();
}

/** The selection as document text, without assets: every tab can read those from the asset store. */
export function selectionText(): string | undefined {
  const ids = selectedIds();
  return ids.size > 0 ? saveDocument(pieceOf(useScope.getState().graph, ids)) : undefined;
}

function insert(piece: GraphDocument, place: Position): void {
  const { graph, renamed } = insertPiece(useScope.getState().graph, piece, place);
  edit(() => graph);
  select(...renamed.values());
}

export function pasteText(text: string, place: Position): Promise<void> {
  return attempt('That could not be pasted', async () => {
    const { document, assets } = await loadDocument(text);
    for (const [hash, bytes] of assets) addAsset(hash, bytes);
    insert(document, place);
  });
}

/** The copies keep the wires that come into the selection. */
export function duplicateSelection(): void {
  const ids = selectedIds();
  const { graph } = useScope.getState();
  const { x, y } = boundsOf(ids);
  insert({ ...pieceOf(graph, ids), nodes: selectedNodes() }, [x + OFFSET, y + OFFSET]);
}

/** Sets the flag on all selected nodes, or clears it if all have it. */
export function toggleSelection(flag: 'bypassed' | 'collapsed'): void {
  const ids = selectedIds();
  const on = selectedNodes().some((node) => !node[flag]) || undefined;
  edit((graph) => ({
    ...graph,
    nodes: graph.nodes.map((node) => (ids.has(node.id) ? { ...node, [flag]: on } : node)),
  }));
}

/** Renaming a group node that has no title of its own renames the group, and so all its instances. */
export function rename(node: GraphNode, title: string): void {
  edit((graph) => {
    if (!isGroup(node) || node.title) return updateNode(graph, node.id, () => ({ title: title || undefined }));
    const groups = graph.groups?.map((group) =>
      typeOfGroup(group) === node.type ? { ...group, title: title || 'Group' } : group,
    );
    return { ...graph, groups };
  });
}

/** A frame goes around the selection, if there is one. */
export function annotate(kind: Annotation['kind'], place: Position): void {
  const ids = selectedIds();
  const id = freeId(useScope.getState().graph, kind);
  const box = kind === 'frame' && ids.size > 0 ? boundsOf(ids) : undefined;
  const { side, top } = FRAME_MARGIN;
  const annotation: Annotation = {
    id,
    kind,
    text: kind === 'frame' ? 'Frame' : '',
    position: box ? [box.x - side, box.y - top] : place,
    size: box ? [box.width + 2 * side, box.height + top + side] : kind === 'frame' ? [420, 320] : [200, 120],
  };
  edit((graph) => ({ ...graph, annotations: [...(graph.annotations ?? []), annotation] }));
  select(id);
  useWorkspace.setState({ renaming: id });
}

/** Output nodes, and the open group's input and output nodes, are left out. */
export function groupSelection(): void {
  const { graph, catalog } = useScope.getState();
  const nodes = selectedNodes().filter(
    ({ type }) => catalog.get(type)?.role !== 'output' && type !== GROUP_INPUT && type !== GROUP_OUTPUT,
  );
  if (nodes.length === 0) return notify({ kind: 'hint', message: 'Select the nodes to group. Outputs stay outside.' });
  const made = makeGroup(graph, new Set(nodes.map(({ id }) => id)), catalog);
  edit(() => made.graph);
  select(made.id);
  useWorkspace.setState({ renaming: made.id });
}

export function ungroup(id: string): void {
  const { graph, ids } = dissolveGroup(useScope.getState().graph, id);
  edit(() => graph);
  select(...ids);
}

export function enterGroup(id: string): void {
  useDocument.setState(({ path }) => ({ path: [...path, id] }));
}

/** `depth` is the number of groups that stay open. */
export function leaveGroup(depth = useDocument.getState().path.length - 1): void {
  const { path } = useDocument.getState();
  useDocument.setState({ path: path.slice(0, depth) });
  select(path[depth]);
}
