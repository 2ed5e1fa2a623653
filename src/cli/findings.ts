// What nodes found out about their input. A run whose result is cached pulls none of them, and must still tell it.
import type { Cache } from '../graph-runtime/cache/cache.ts';
import type { GraphDocument } from '../graph-runtime/document/schema.ts';
import { upstreamOf } from '../graph-runtime/evaluation/analysis.ts';
import type { Plan } from '../graph-runtime/evaluation/plan.ts';
import type { NodeStatus, Provenance } from '../graph-runtime/evaluation/status.ts';

export type Findings = ReadonlyMap<string, Pick<Provenance, 'warnings' | 'resolved'>>;

/** Those of earlier runs, for the nodes that feed the targets. */
export async function readFindings(plan: Plan, targets: string[], cache: Cache): Promise<Findings> {
  const findings = new Map<string, Pick<Provenance, 'warnings' | 'resolved'>>();
  for (const id of upstreamOf(plan.analysis, targets)) {
    const step = plan.steps.get(id);
    const found = step && !step.definition.differentiable && (await cache.get<Provenance>(`findings-${step.key}`));
    if (found) findings.set(id, found);
  }
  return findings;
}

/** Stores this run's, and returns them together with the earlier ones. */
export async function withFindings(
  earlier: Findings,
  statuses: ReadonlyMap<string, NodeStatus>,
  cache: Cache,
): Promise<Findings> {
  const findings = new Map(earlier);
  for (const [id, { key, warnings = [], resolved = {} }] of statuses) {
    if (findings.has(id) || warnings.length + Object.keys(resolved).length === 0) continue;
    findings.set(id, { warnings, resolved });
    await cache.set(`findings-${key}`, { warnings, resolved });
  }
  return findings;
}

/** The parameter behind the control `scale`, if it is one that its node works out. */
export function scaleTarget({ controls }: GraphDocument, plan: Plan): { node: string; param: string } | undefined {
  const target = controls.find(({ name }) => name === 'scale')?.targets[0];
  const spec = target && plan.steps.get(target.node)?.definition.params[target.param];
  return spec?.kind === 'number' && spec.auto ? target : undefined;
}
