import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Catalog } from '../../graph-runtime/spec.ts';
import { useDocument } from './document.ts';
import { isFinished, type Results, useResults } from './results.ts';

export function titleOf(node: GraphNode, catalog: Catalog): string {
  return node.title || (catalog.get(node.type)?.title ?? node.type);
}

export function useGraphNode(id: string | undefined): GraphNode | undefined {
  return useDocument(({ document }) => document.nodes.find((node) => node.id === id));
}

/** The solver that a node is waiting for, if one is under way or paused. */
function awaitedSolver(id: string, { statuses, catalog, progress }: Results): string | undefined {
  if (progress.size === 0 || isFinished(statuses.get(id))) return undefined;
  const nodes = new Map(useDocument.getState().document.nodes.map((node) => [node.id, node]));
  const upstream = new Set([id]);
  for (const other of upstream) {
    const node = nodes.get(other);
    if (progress.has(other) && catalog.get(node?.type ?? '')?.role === 'solver') return other;
    for (const source of Object.values(node?.inputs ?? {})) upstream.add(source.node);
  }
  return undefined;
}

/** For an Output, the solver that it waits for, or else the node that makes its picture; for any other node, itself. */
export function useMaker(node: GraphNode | undefined): string {
  return useResults((results) => {
    if (!node || results.catalog.get(node.type)?.role !== 'output') return node?.id ?? '';
    return awaitedSolver(node.id, results) ?? Object.values(node.inputs).at(0)?.node ?? node.id;
  });
}

/** The node whose preview stands for this one: an Output shows its maker's unfinished picture. */
export function useShownId(node: GraphNode | undefined): string {
  const maker = useMaker(node);
  const id = node?.id ?? '';
  return useResults(({ previews, statuses }) =>
    !isFinished(statuses.get(id)) && previews.get(maker)?.live ? maker : id,
  );
}
