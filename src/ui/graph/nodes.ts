import type { GraphDocument, GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { type Catalog, type NodeSpec, own } from '../../graph-runtime/node-api/spec.ts';
import { useScope } from '../documents/scope.ts';

export function titleOf(node: GraphNode, catalog: Catalog): string {
  return node.title || (catalog.get(node.type)?.title ?? node.type);
}

export function isGroup({ type }: GraphNode): boolean {
  return type.startsWith('group:');
}

/** What is wired into the first input that a node declares. */
export function firstSourceOf({ inputs }: GraphNode, spec: NodeSpec | undefined): Source | undefined {
  return own(inputs, Object.keys(spec?.inputs ?? {}).at(0) ?? '');
}

/** The node that the viewer shows when none is selected. */
export function mainNode({ nodes }: GraphDocument): GraphNode | undefined {
  return (
    nodes.find(({ id }) => id === 'result') ?? nodes.find(({ type }) => type === 'output' || type === 'group-output')
  );
}

export function useGraphNode(id: string | undefined): GraphNode | undefined {
  return useScope(({ graph }) => graph.nodes.find((node) => node.id === id));
}
