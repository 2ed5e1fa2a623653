// The document as React Flow's nodes and edges, with what only the canvas knows: sizes, selection, and drags under way.
import type { Edge, EdgeChangeset, Node, NodeChangeset } from '@xyflow/react';
import { create } from 'zustand';
import { analyse } from '../../graph-runtime/analysis.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { own } from '../../graph-runtime/spec.ts';
import { edit, useDocument } from '../state/document.ts';
import { useResults } from '../state/results.ts';
import { useWorkspace } from '../state/workspace.ts';

/** `wiredOutputs` lets a node of unknown type show the ports that wires leave it from. */
export type FlowNode = Node<{ node: GraphNode; wiredOutputs: string }, 'card'>;

export const useFlow = create<{ nodes: FlowNode[]; edges: Edge[] }>(() => ({ nodes: [], edges: [] }));

function synchronise(keep: boolean): void {
  const { document } = useDocument.getState();
  const analysis = analyse(document, useResults.getState().catalog);
  const before = useFlow.getState();
  const oldNodes = new Map(keep ? before.nodes.map((node) => [node.id, node]) : []);
  const oldEdges = new Map(keep ? before.edges.map((edge) => [edge.id, edge]) : []);
  const outputs = new Map<string, Set<string>>();
  const edges = document.nodes.flatMap(({ id: target, inputs }) =>
    Object.entries(inputs).flatMap(([targetHandle, { node: source, port: sourceHandle }]): Edge[] => {
      const from = analysis.get(source);
      if (!from) return [];
      outputs.set(source, (outputs.get(source) ?? new Set<string>()).add(sourceHandle));
      const id = `${source}.${sourceHandle}>${target}.${targetHandle}`;
      const className = `type-${own(from.spec?.outputs ?? {}, sourceHandle)?.type ?? 'unknown'}${from.deferred ? ' deferred' : ''}`;
      const old = oldEdges.get(id);
      return [
        old?.className === className ? old : { ...old, id, source, sourceHandle, target, targetHandle, className },
      ];
    }),
  );
  const nodes = document.nodes.map((node): FlowNode => {
    const old = oldNodes.get(node.id);
    const wiredOutputs = [...(outputs.get(node.id) ?? [])].join();
    if (old?.data.node === node && old.data.wiredOutputs === wiredOutputs) return old;
    return {
      ...old,
      id: node.id,
      type: 'card',
      position: { x: node.position[0], y: node.position[1] },
      data: { node, wiredOutputs },
    };
  });
  useFlow.setState({ nodes, edges });
}

useDocument.subscribe((now, before) => synchronise(now.id === before.id));

export function changeNodes(changes: NodeChangeset<FlowNode>): void {
  // Removal reaches the canvas through the document.
  for (const removal of changes.getByType('remove')) changes.remove(removal);
  const nodes = changes.applyTo(useFlow.getState().nodes);
  useFlow.setState({ nodes });
  if (changes.getByType('select').length > 0) {
    const selected = nodes.filter((node) => node.selected);
    useWorkspace.setState({ selected: selected.length === 1 ? selected[0].id : undefined });
  }
  const dropped = new Map(
    changes
      .getByType('position')
      .flatMap(({ id, position, dragging }) => (position && !dragging ? [[id, position] as const] : [])),
  );
  if (dropped.size === 0) return;
  const moved = (node: GraphNode): GraphNode => {
    const to = dropped.get(node.id);
    return to ? { ...node, position: [Math.round(to.x), Math.round(to.y)] } : node;
  };
  edit((document) => ({ ...document, nodes: document.nodes.map(moved) }));
}

export function changeEdges(changes: EdgeChangeset): void {
  for (const removal of changes.getByType('remove')) changes.remove(removal);
  useFlow.setState(({ edges }) => ({ edges: changes.applyTo(edges) }));
}

export function select(id: string | undefined): void {
  useFlow.setState(({ nodes }) => ({
    nodes: nodes.map((node) =>
      Boolean(node.selected) === (node.id === id) ? node : { ...node, selected: node.id === id },
    ),
  }));
  useWorkspace.setState({ selected: id });
}
