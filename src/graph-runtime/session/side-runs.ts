// Runs of other graphs than the editor's. They share its cache, and neither report to it nor pin anything.
import type { GraphDocument } from '../document/schema.ts';
import { evaluate } from '../evaluation/evaluate.ts';
import type { Environment } from '../evaluation/executor.ts';
import { makePlan, type Plan, type Step } from '../evaluation/plan.ts';
import type { NodeStatus, Observer } from '../evaluation/status.ts';
import type { Registry } from '../node-api/define.ts';
import { type FinishedRun, finishedRun, stepsBehind } from './finished-runs.ts';
import { firstPort } from './preview-sender.ts';

export interface SideContext {
  registry: Registry;
  environment: Environment;
  signal: AbortSignal;
}

/** With `partial`, a solver could not be timed, so the run takes longer. */
export interface RunTime {
  seconds: number;
  partial: boolean;
}

function errorOf({ analysis }: Plan, id: string, message: string, registry: Registry): Error {
  const node = analysis.get(id)?.node;
  return new Error(`${node?.title || registry.get(node?.type ?? '')?.title || id}: ${message}`);
}

/** Throws the first failure behind the node `id`. */
async function evaluateUpTo(
  document: GraphDocument,
  id: string,
  { registry, environment, signal }: SideContext,
  request: { observer: Observer; solve?: (step: Step) => boolean },
): Promise<{ plan: Plan; statuses: Map<string, NodeStatus> }> {
  const plan = await makePlan(document, registry, environment.host);
  if (!plan.analysis.has(id)) throw new Error(`The graph has no node "${id}".`);
  // With all of them as targets, each has a status even if the last is a cache hit.
  const targets = [...stepsBehind(plan, id).map(({ node }) => node.id), id];
  const statuses = await evaluate(plan, environment, { ...request, targets, signal });
  for (const [node, { failure, refusal }] of statuses) {
    const message = failure?.message ?? refusal;
    if (message) throw errorOf(plan, node, message, registry);
  }
  return { plan, statuses };
}

/** Computes a node, solvers included, and lends its first output to `use`. Undefined if it is stopped. */
export async function sideRun<T>(
  document: GraphDocument,
  id: string,
  context: SideContext,
  use: (value: unknown, type: string) => Promise<T>,
  onProgress?: (fraction: number) => void,
): Promise<{ run: FinishedRun; value: T } | undefined> {
  const resumed = new Map<string, number>();
  let output: { port: string; type: string };
  let used: { value: T } | undefined;
  const observer: Observer = {
    ports(step) {
      if (step.node.id !== id) return [];
      output = { port: firstPort(step), type: step.definition.outputs[firstPort(step)].type };
      return [output.port];
    },
    result: async (_, outputs) => void (used = { value: await use(outputs[output.port], output.type) }),
    progress(node, { fraction, estimate }) {
      resumed.set(node, estimate?.from ?? 0);
      onProgress?.(fraction);
    },
  };
  const { plan, statuses } = await evaluateUpTo(document, id, context, { observer });
  const step = plan.steps.get(id);
  const run = step && finishedRun(plan, step, statuses, resumed);
  if (run && used) return { run, value: used.value };
  if (context.signal.aborted) return undefined;
  throw new Error(`"${id}" has no result.`);
}

/** How long a node takes from nothing. Solvers are estimated; other nodes are computed, or have their cached time. */
export async function timeRun(document: GraphDocument, id: string, context: SideContext): Promise<RunTime | undefined> {
  const { plan, statuses } = await evaluateUpTo(document, id, context, {
    // An observer of statuses is what asks for estimates.
    observer: { status: () => undefined },
    solve: ({ definition }) => definition.role !== 'solver',
  });
  if (context.signal.aborted) return undefined;
  const time = { seconds: 0, partial: false };
  for (const [node, { state, ms = 0, estimate }] of statuses) {
    if (state === 'computed' || state === 'cached') time.seconds += ms / 1000;
    else if (estimate?.seconds !== undefined) time.seconds += estimate.seconds;
    else if (plan.steps.get(node)?.definition.role === 'solver') time.partial = true;
  }
  return time;
}
