// The summary of a run: JSON for --json, text, or a one-line error.
import type { Cache } from '../graph-runtime/cache/cache.ts';
import { readProvenance } from '../graph-runtime/cache/results.ts';
import { controlOf } from '../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../graph-runtime/document/schema.ts';
import { upstreamOf } from '../graph-runtime/evaluation/analysis.ts';
import type { Plan } from '../graph-runtime/evaluation/plan.ts';
import type { NodeStatus } from '../graph-runtime/evaluation/status.ts';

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
): Promise<{ nodes: NodeSummary[]; lines: string[] }> {
  const needed = upstreamOf(plan.analysis, targets);
  const nodes: NodeSummary[] = [];
  const lines: string[] = [];
  for (const [id, { definition, key, params }] of plan.steps) {
    if (!needed.has(id)) continue;
    const status = statuses.get(id);
    const stored = status || definition.differentiable ? undefined : await readProvenance(cache, key);
    const computed = status !== undefined && status.state !== 'cached';
    const ms = computed ? Math.round((status.ms ?? 0) * 10) / 10 : 0;
    const { report } = status ?? stored ?? {};
    nodes.push({
      id,
      type: definition.id,
      status: computed ? 'computed' : 'cached',
      ms,
      ...(report && { evaluations: report.evaluations, loss: report.loss }),
    });
    const notes = [...(definition.describe?.(params) ?? []), ...(status?.notes ?? stored?.warnings ?? [])];
    const time = computed ? `${(ms / 1000).toFixed(1)} s` : 'from the cache';
    if (report) notes.push(`${report.evaluations} evaluations, loss ${report.loss.toPrecision(3)}, ${time}`);
    lines.push(...notes.map((note) => `${id}: ${note}`));
  }
  return { nodes, lines };
}

/** If a message names a size that a photo was scaled down to, says so, and which setting did that. */
function scalingAdvice(document: GraphDocument, plan: Plan, statuses: Statuses, id: string, message: string): string {
  for (const source of upstreamOf(plan.analysis, [id])) {
    const note = statuses.get(source)?.notes?.find((text) => {
      const size = /^Scaled down from \S+ to (\d+×\d+)/.exec(text)?.[1];
      return size !== undefined && message.includes(size);
    });
    const control = controlOf(document, { node: source, param: 'maxSize' });
    if (note) return ` ${source}: ${note} Raise ${control?.name ?? `${source}.maxSize`}.`;
  }
  return '';
}

/** The first failure, in the order of the graph. */
export function describeFailure(document: GraphDocument, plan: Plan, statuses: Statuses): string | undefined {
  for (const id of plan.analysis.keys()) {
    const failure = statuses.get(id)?.failure;
    if (!failure) continue;
    const weights = failure.quickFixes?.find((quickFix) => quickFix.kind === 'choose-weights');
    const advice = weights
      ? ` Give --weights a folder with ${weights.model}.safetensors, run "texloom weights download ${weights.model}", or use the built-in network: --set ${id}.model=wavelet`
      : scalingAdvice(document, plan, statuses, id, failure.message);
    return `${id}: ${failure.message}${advice}`;
  }
  return undefined;
}
