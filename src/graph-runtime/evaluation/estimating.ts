// Estimates the solvers that an evaluation has left waiting, in a second evaluation that runs none of them.
import { own } from '../node-api/spec.ts';
import { upstreamOf } from './analysis.ts';
import type { Request } from './long-task.ts';
import type { Plan, Step } from './plan.ts';
import type { NodeStatus } from './status.ts';

/** No probe starts once those of an evaluation have taken this long. The next evaluation goes on with the rest. */
const PROBING_MS = 4000;

export async function estimateWaiting(
  solvers: Step[],
  { analysis }: Plan,
  { signal, solve }: Request,
  report: (id: string, status: NodeStatus) => void,
  evaluate: (request: Request) => Promise<unknown>,
): Promise<void> {
  if (solvers.length === 0 || signal?.aborted) return;
  const waiting = new Map(solvers.map(({ node, key }) => [node.id, key]));
  for (const [id, key] of waiting) report(id, { state: 'waiting', key, estimating: true });
  const status = (id: string, { estimate, failure }: NodeStatus): void => {
    const key = waiting.get(id);
    if (!key || !(estimate ?? failure)) return;
    waiting.delete(id);
    report(id, { state: 'waiting', key, estimate, refusal: failure?.message });
  };
  // A large start picture may itself wait for Run. It is computed, unless it takes a synthesis method of its own.
  const startIds = solvers.flatMap(({ node, definition }) => own(node.inputs, definition.startPort ?? '')?.node ?? []);
  const starts = upstreamOf(analysis, startIds);
  const mayRun = (step: Step): boolean => {
    const { node, definition, afterSolver } = step;
    if (definition.role === 'solver') return true;
    return definition.onCpu ? !afterSolver && solve?.(step) !== false : starts.has(node.id) || solve?.(step) !== false;
  };
  await evaluate({
    targets: [...waiting.keys()],
    solve: mayRun,
    estimateOnly: { msLeft: PROBING_MS },
    signal,
    observer: { status },
  });
  for (const [id, key] of waiting) report(id, { state: 'waiting', key });
}
