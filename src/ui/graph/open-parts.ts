// "Open into parts": replaces a closed node on the canvas with the graph that it stands for.
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { evaluate } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { notify } from '../shell/notify.ts';
import { fitGraph } from './placement.ts';

const OPENERS = import.meta.glob<Opener>('../../nodes/openings/*.ts', { import: 'default' });

function openerOf({ type }: GraphNode): (() => Promise<Opener>) | undefined {
  return OPENERS[`../../nodes/openings/${type}.ts`];
}

export function opensIntoParts(node: GraphNode): boolean {
  return openerOf(node) !== undefined;
}

/** Whether the node has its result, and Run would start no other solver. */
function isUpToDate(id: string): boolean {
  const { unfolded, catalog, path } = useScope.getState();
  const { statuses } = useResults.getState();
  const solvers = unfolded.document.nodes.filter(({ type }) => catalog.get(type)?.role === 'solver');
  const isDone = (other: string): boolean => ['computed', 'cached'].includes(statuses.get(other)?.state ?? '');
  return path.length === 0 && isDone(id) && solvers.every((solver) => isDone(solver.id));
}

/** It is one edit. If the node cannot be opened, the user is told why and nothing changes. */
export async function openNodeIntoParts(id: string): Promise<boolean> {
  const { graph, key } = useScope.getState();
  const node = graph.nodes.find((other) => other.id === id);
  const load = node && openerOf(node);
  if (!load) return false;
  const [opener, { openIntoParts }] = await Promise.all([
    load(),
    import('../../graph-runtime/groups/open-into-parts.ts'),
  ]);
  const now = useScope.getState();
  // The graph may have changed while that loaded.
  if (now.key !== key || !now.graph.nodes.some((other) => other.id === id && other.type === node.type)) return false;
  const opened = openIntoParts(now.graph, id, opener, now.catalog);
  if (typeof opened === 'string') {
    notify({ kind: 'hint', message: `It cannot be opened into parts. ${opened}` });
    return false;
  }
  const hadResult = isUpToDate(id);
  edit(() => opened);
  fitGraph();
  // A solver waits for Run, and the picture should not vanish.
  if (hadResult) void evaluate('run');
  return true;
}
