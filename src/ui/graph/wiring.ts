import type { Connection, Edge, FinalConnectionState, Node } from '@xyflow/react';
import { refuseWire } from '../../graph-runtime/analysis.ts';
import { connect, disconnect, removeNodes } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, Source } from '../../graph-runtime/document/schema.ts';
import { edit, useDocument } from '../state/document.ts';
import { notify } from '../state/notices.ts';
import { useResults } from '../state/results.ts';

type Wire = Connection | Edge;

function ends({ source, sourceHandle, target, targetHandle }: Wire): [from: Source, to: Source] {
  return [
    { node: source, port: sourceHandle ?? '' },
    { node: target, port: targetHandle ?? '' },
  ];
}

function refusal(from: Source, to: Source): string | undefined {
  return refuseWire(useDocument.getState().document, useResults.getState().catalog, from, to);
}

function cut(document: GraphDocument, wire: Wire): GraphDocument {
  return disconnect(document, ends(wire)[1]);
}

export function mayConnect(wire: Wire): boolean {
  return refusal(...ends(wire)) === undefined;
}

export function addWire(wire: Wire): void {
  edit((document) => connect(document, ...ends(wire)));
}

export function moveWire(old: Wire, wire: Wire): void {
  edit((document) => connect(cut(document, old), ...ends(wire)));
}

/** A wire that is pulled off its port and let go over nothing is removed. */
export function dropLooseWire(_event: unknown, wire: Wire, _end: unknown, { toHandle }: FinalConnectionState): void {
  if (!toHandle) edit((document) => cut(document, wire));
}

export function explainRefusal(_event: unknown, { isValid, fromHandle, toHandle }: FinalConnectionState): void {
  if (isValid || !fromHandle || !toHandle || fromHandle.type === toHandle.type) return;
  const [from, to] = (fromHandle.type === 'source' ? [fromHandle, toHandle] : [toHandle, fromHandle]).map(
    ({ nodeId, id }) => ({ node: nodeId, port: id ?? '' }),
  );
  const message = refusal(from, to);
  if (message) notify({ kind: 'hint', message });
}

export function removeParts({ nodes, edges }: { nodes: Node[]; edges: Edge[] }): void {
  edit((document) => removeNodes(edges.reduce(cut, document), new Set(nodes.map(({ id }) => id))));
}
