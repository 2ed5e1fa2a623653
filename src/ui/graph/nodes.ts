import type { GraphDocument, GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { GROUP_OUTPUT } from '../../graph-runtime/groups/definitions.ts';
import { type Catalog, type NodeSpec, own } from '../../graph-runtime/node-api/spec.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';

export function titleOf(node: GraphNode, catalog: Catalog): string {
  return node.title || (catalog.get(node.type)?.title ?? node.type);
}

export function isGroup({ type }: GraphNode): boolean {
  return type.startsWith('group:');
}

/** The source of a node's first declared input. */
export function firstSourceOf({ inputs }: GraphNode, spec: NodeSpec | undefined): Source | undefined {
  return own(inputs, Object.keys(spec?.inputs ?? {}).at(0) ?? '');
}

/** Whether a node is an output that saves an image. */
export function savesImage({ type }: GraphNode): boolean {
  const spec = builtInCatalog().get(type);
  return spec?.role === 'output' && Object.values(spec.outputs)[0].type === 'image';
}

/** The node that the viewer shows when none is selected. */
export function mainNode({ nodes }: GraphDocument): GraphNode | undefined {
  return (
    nodes.find(({ id }) => id === 'result') ?? nodes.find((node) => savesImage(node) || node.type === GROUP_OUTPUT)
  );
}

export function useGraphNode(id: string | undefined): GraphNode | undefined {
  return useScope(({ graph }) => graph.nodes.find((node) => node.id === id));
}

/** Whether a node reads a file of the given wire type, and outputs that type. */
export function holdsFile({ params: { file }, outputs }: NodeSpec, type: string): boolean {
  return file?.kind === 'file' && (file.holds ?? 'image') === type && Object.values(outputs).at(0)?.type === type;
}
