// What a finished run says: the JSON of --json, lines for a person, or the one line of a failure.
import type { Cache } from '../graph-runtime/cache/cache.ts';
import { upstreamOf } from '../graph-runtime/evaluation/analysis.ts';
import type { Plan } from '../graph-runtime/evaluation/plan.ts';
import type { Entry, NodeStatus } from '../graph-runtime/evaluation/status.ts';
import { release } from '../graph-runtime/values/tensor-tree.ts';
import { modelTitle } from '../ops/networks/layers.ts';
import type { NetworkModel } from '../ops/values.ts';
import type { Findings } from './findings.ts';

export interface NodeSummary {
  id: string;
  type: string;
  status: 'computed' | 'cached';
  ms: number;
  evaluations?: number;
  loss?: number;
}

type Statuses = ReadonlyMap<string, NodeStatus>;

/** A node that was never pulled counts as cached: its work came out of the cache within a later result. */
export async function summarise(
  plan: Plan,
  targets: string[],
  statuses: Statuses,
  cache: Cache,
): Promise<NodeSummary[]> {
  const needed = upstreamOf(plan.analysis, targets);
  const summaries: NodeSummary[] = [];
  for (const [id, { definition, key }] of plan.steps) {
    if (!needed.has(id)) continue;
    const status = statuses.get(id);
    const computed = status !== undefined && status.state !== 'cached';
    const skipped = !status && definition.role === 'solver' ? await cache.get<Entry>(key) : undefined;
    release(skipped);
    const report = status?.report ?? skipped?.report;
    summaries.push({
      id,
      type: definition.id,
      status: computed ? 'computed' : 'cached',
      ms: computed ? Math.round((status.ms ?? 0) * 10) / 10 : 0,
      ...(report && { evaluations: report.evaluations, loss: report.loss }),
    });
  }
  return summaries;
}

export function describeRun(plan: Plan, summaries: NodeSummary[], statuses: Statuses, findings: Findings): string[] {
  return summaries.flatMap(({ id, type, status, ms, evaluations, loss }) => {
    const lines = [...(statuses.get(id)?.notes ?? findings.get(id)?.warnings ?? [])];
    if (type === 'network') lines.unshift(modelTitle(plan.steps.get(id)?.params.model as NetworkModel));
    if (loss !== undefined) {
      lines.push(
        `${evaluations} evaluations, loss ${loss.toPrecision(3)}, ${status === 'cached' ? 'from the cache' : `${(ms / 1000).toFixed(1)} s`}`,
      );
    }
    return lines.map((line) => `${id}: ${line}`);
  });
}

/** The first failure, in the order of the graph. */
export function describeFailure(plan: Plan, statuses: Statuses): string | undefined {
  for (const id of plan.analysis.keys()) {
    const failure = statuses.get(id)?.failure;
    if (!failure) continue;
    const weights = failure.quickFixes?.find((quickFix) => quickFix.kind === 'choose-weights');
    const advice = weights
      ? ` Give --weights a folder with ${weights.model}.safetensors, run "texloom weights download ${weights.model}", or use the built-in network: --set ${id}.model=wavelet`
      : '';
    return `${id}: ${failure.message}${advice}`;
  }
  return undefined;
}
