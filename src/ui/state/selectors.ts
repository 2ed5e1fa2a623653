import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Catalog } from '../../graph-runtime/spec.ts';
import { useDocument } from './document.ts';
import { isFinished, useResults } from './results.ts';

export function titleOf(node: GraphNode, catalog: Catalog): string {
  return node.title || (catalog.get(node.type)?.title ?? node.type);
}

export function useGraphNode(id: string | undefined): GraphNode | undefined {
  return useDocument(({ document }) => document.nodes.find((node) => node.id === id));
}

/** For an Output, the node that makes its picture; for any other node, itself. */
export function useMaker(node: GraphNode | undefined): string {
  const isOutput = useResults(({ catalog }) => catalog.get(node?.type ?? '')?.role === 'output');
  return (isOutput && node ? Object.values(node.inputs).at(0)?.node : undefined) ?? node?.id ?? '';
}

/** The node whose preview stands for this one: an Output shows its maker's unfinished picture. */
export function useShownId(node: GraphNode | undefined): string {
  const maker = useMaker(node);
  const id = node?.id ?? '';
  return useResults(({ previews, statuses }) =>
    !isFinished(statuses.get(id)) && previews.get(maker)?.live ? maker : id,
  );
}
