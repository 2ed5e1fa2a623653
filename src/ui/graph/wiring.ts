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

/** The error, if any, of replacing the graph on the canvas with `graph`. `first` is the node with the new input. */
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
  // Validation does not see bypassed nodes or unconnected group ports, so types are checked here too.
  const typeError =
    output && input && !typesFit(output, input)
      ? `"${input.label}" takes ${input.type}, not ${output.type}.`
      : undefined;
  return graphError(connect(graph, from, to), to.node) ?? typeError;
}

/** One graph for each port of the node `id` that fits `end`. Ports of exactly the same type come first. */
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

/** The graph with a node inserted into a wire, or undefined if it does not fit. */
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

/** Removes a wire that was dragged off its port and dropped on empty space. */
export function endRewiring(_event: unknown, wire: Wire, _end: unknown, { toHandle }: FinalConnectionState): void {
  rewiring = false;
  if (!toHandle) edit((graph) => disconnect(graph, ends(wire)[1]));
}

/** Opens the node search for a new wire dropped on empty space, or shows why a connection is invalid. */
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
