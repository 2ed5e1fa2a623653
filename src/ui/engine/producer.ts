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

/** The node that feeds an output node, past any that only retouch. */
function sourceOf(output: GraphNode): string {
  const { graph, catalog } = useScope.getState();
  const seen = new Set([Object.values(output.inputs).at(0)?.node ?? output.id]);
  for (const id of seen) {
    const node = graph.nodes.find((other) => other.id === id);
    const port = catalog.get(node?.type ?? '')?.retouches;
    if (node && port && Object.hasOwn(node.inputs, port)) seen.add(node.inputs[port].node);
  }
  return [...seen][seen.size - 1];
}

/**
 * The node that computes what `node` shows: for an output node, the solver it waits for or else its source; otherwise
 * itself.
 */
export function useProducer(node: GraphNode | undefined): string {
  return useResults((results) => {
    if (!node || useScope.getState().catalog.get(node.type)?.role !== 'output') return node?.id ?? '';
    return awaitedSolver(node.id, results) ?? sourceOf(node);
  });
}

/** The id of the node whose preview is shown: an unfinished output node shows its producer's live preview. */
export function useShownId(node: GraphNode | undefined): string {
  const producer = useProducer(node);
  const id = node?.id ?? '';
  return useResults(({ previews, statuses }) =>
    !isFinished(statuses.get(id)) && previews.get(producer)?.live ? producer : id,
  );
}

/** Whether the node shows a finished result of its own, even an outdated one. */
export function useSavable(node: GraphNode): boolean {
  const isOwn = useShownId(node) === node.id;
  return useResults(({ previews }) => isOwn && !node.bypassed && previews.get(node.id)?.live === false);
}
