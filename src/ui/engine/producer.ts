import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useScope } from '../documents/scope.ts';
import { isGroup } from '../graph/nodes.ts';
import { isFinished, type Results, useResults } from './results.ts';

/** The solver that a node is waiting for, if one is under way or paused. */
function awaitedSolver(id: string, { statuses, progress }: Results): string | undefined {
  if (progress.size === 0 || isFinished(statuses.get(id))) return undefined;
  const { graph, catalog } = useScope.getState();
  const nodes = new Map(graph.nodes.map((node) => [node.id, node]));
  const upstream = new Set([id]);
  for (const other of upstream) {
    const node = nodes.get(other);
    const spec = catalog.get(node?.type ?? '');
    if (node && progress.has(other) && (isGroup(node) || spec?.sweeps || spec?.role === 'solver')) return other;
    for (const source of Object.values(node?.inputs ?? {})) upstream.add(source.node);
  }
  return undefined;
}

/** For an Output, the solver that it waits for, or else the node that makes its picture; for any other node, itself. */
export function useProducer(node: GraphNode | undefined): string {
  return useResults((results) => {
    if (!node || useScope.getState().catalog.get(node.type)?.role !== 'output') return node?.id ?? '';
    return awaitedSolver(node.id, results) ?? Object.values(node.inputs).at(0)?.node ?? node.id;
  });
}

/** The node whose preview stands for this one: an Output shows its maker's unfinished picture. */
export function useShownId(node: GraphNode | undefined): string {
  const producer = useProducer(node);
  const id = node?.id ?? '';
  return useResults(({ previews, statuses }) =>
    !isFinished(statuses.get(id)) && previews.get(producer)?.live ? producer : id,
  );
}

/** Whether the picture that a node shows is a finished one of its own, even if it is out of date. */
export function useSavable(node: GraphNode): boolean {
  const isOwn = useShownId(node) === node.id;
  return useResults(({ previews }) => isOwn && !node.bypassed && previews.get(node.id)?.live === false);
}
