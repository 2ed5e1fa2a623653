import type { Connection, Edge, FinalConnectionState } from '@xyflow/react';
import { connect, disconnect } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { refuseWiring } from '../../graph-runtime/evaluation/analysis.ts';
import { catalogOf, typesFit } from '../../graph-runtime/groups/catalog.ts';
import { editAt } from '../../graph-runtime/groups/inside.ts';
import { prefixOf } from '../../graph-runtime/groups/unfold.ts';
import { type Catalog, inputsOf, own, type PortSpec } from '../../graph-runtime/node-api/spec.ts';
import { edit, useDocument } from '../documents/document.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { notify } from '../shell/notify.ts';
import { type LooseEnd, useWorkspace } from '../shell/workspace.ts';

type Wire = Connection | Edge;

export function ends({ source, sourceHandle, target, targetHandle }: Wire): [from: Source, to: Source] {
  return [
    { node: source, port: sourceHandle ?? '' },
    { node: target, port: targetHandle ?? '' },
  ];
}

export function portsOf(
  node: GraphNode | undefined,
  side: LooseEnd['side'],
  catalog: Catalog,
): Record<string, PortSpec> {
  const spec = node && catalog.get(node.type);
  if (!spec) return {};
  return side === 'target' ? inputsOf(spec, node) : spec.role === 'output' ? {} : spec.outputs;
}

export function portAt(graph: GraphDocument, { node, port, side }: LooseEnd, catalog: Catalog): PortSpec | undefined {
  return own(
    portsOf(
      graph.nodes.find(({ id }) => id === node),
      side,
      catalog,
    ),
    port,
  );
}

/** Why the graph on the canvas may not become `graph`, whose new wire goes into the node `first`. */
function graphError(graph: GraphDocument, first: string): string | undefined {
  const { document, path } = useDocument.getState();
  return refuseWiring(
    document,
    editAt(document, path, () => graph),
    builtInCatalog(),
    prefixOf(path) + first,
  );
}

export function wireError(from: Source, to: Source): string | undefined {
  const { graph, catalog } = useScope.getState();
  const output = portAt(graph, { ...from, side: 'source' }, catalog);
  const input = portAt(graph, { ...to, side: 'target' }, catalog);
  // A bypassed node, or a group's port that leads nowhere, is not there for the evaluator to object to.
  const typeError =
    output && input && !typesFit(output, input)
      ? `"${input.label}" takes ${input.type}, not ${output.type}.`
      : undefined;
  return graphError(connect(graph, from, to), to.node) ?? typeError;
}

/** Each way to join a loose end to one of a node's ports. Ports of the very same type come first. */
function possibleConnections(graph: GraphDocument, end: LooseEnd, id: string): GraphDocument[] {
  const catalog = catalogOf(graph, builtInCatalog());
  const loose = portAt(graph, end, catalog);
  const node = graph.nodes.find((other) => other.id === id);
  const fromEnd = end.side === 'source';
  const here = { node: end.node, port: end.port };
  return Object.entries(portsOf(node, fromEnd ? 'target' : 'source', catalog))
    .filter(([, port]) => loose && (fromEnd ? typesFit(loose, port) : typesFit(port, loose)))
    .sort(([, a], [, b]) => Number(b.type === loose?.type) - Number(a.type === loose?.type))
    .map(([port]) => (fromEnd ? connect(graph, here, { node: id, port }) : connect(graph, { node: id, port }, here)));
}

export function joined(graph: GraphDocument, end: LooseEnd, id: string): GraphDocument | undefined {
  return possibleConnections(graph, end, id).find((next) => !graphError(next, id));
}

/** The graph with a node put into a wire, if it can go there. */
export function spliced(graph: GraphDocument, wire: Wire, id: string): GraphDocument | undefined {
  const [from, to] = ends(wire);
  return possibleConnections(graph, { ...from, side: 'source' }, id)
    .flatMap((half) => possibleConnections(half, { ...to, side: 'target' }, id))
    .find((next) => !graphError(next, id));
}

export function mayConnect(wire: Wire): boolean {
  return wireError(...ends(wire)) === undefined;
}

export function addWire(wire: Wire): void {
  edit((graph) => connect(graph, ...ends(wire)));
}

let rewiring = false;

export function startRewiring(): void {
  rewiring = true;
}

export function moveWire(old: Wire, wire: Wire): void {
  edit((graph) => connect(disconnect(graph, ends(old)[1]), ...ends(wire)));
}

/** A wire that is pulled off its port and let go over nothing is removed. */
export function endRewiring(_event: unknown, wire: Wire, _end: unknown, { toHandle }: FinalConnectionState): void {
  rewiring = false;
  if (!toHandle) edit((graph) => disconnect(graph, ends(wire)[1]));
}

/** A new wire that is let go over nothing offers the nodes that fit; one that is refused says why. */
export function endWire(event: MouseEvent | TouchEvent, { isValid, fromHandle, toHandle }: FinalConnectionState): void {
  if (isValid || !fromHandle) return;
  const endOf = ({ nodeId, id }: { nodeId: string; id?: string | null }): Source => ({ node: nodeId, port: id ?? '' });
  const { clientX: x, clientY: y } = 'changedTouches' in event ? event.changedTouches[0] : event;
  if (!toHandle && !rewiring && document.elementFromPoint(x, y)?.matches('.react-flow__pane, .react-flow__edge *'))
    useWorkspace.setState({ quickAdd: { at: { x, y }, wire: { ...endOf(fromHandle), side: fromHandle.type } } });
  if (!toHandle || fromHandle.type === toHandle.type) return;
  const [from, to] = (fromHandle.type === 'source' ? [fromHandle, toHandle] : [toHandle, fromHandle]).map(endOf);
  const message = wireError(from, to);
  if (message) notify({ kind: 'hint', message });
}
