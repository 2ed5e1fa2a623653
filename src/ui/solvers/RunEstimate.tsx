import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { estimateText } from '../../graph-runtime/evaluation/estimate-text.ts';
import { useResults } from '../engine/results.ts';
import { describeEstimate } from './pending-runs.ts';

/** What pressing Run would take: the solvers' times added up, and the memory of the largest. */
export function RunEstimate(): ReactNode {
  const { estimate, partial, refusal, outdated } = useResults((state) => state.pending);
  if (refusal)
    return (
      <span className="run-estimate" data-refused title={refusal}>
        <TriangleAlert /> Cannot run as set
      </span>
    );
  if (!estimate) return null;
  const more = partial ? ' The solvers that wait for a copying method, or could not be timed, are not counted.' : '';
  return (
    <span className="run-estimate" data-outdated={outdated} title={describeEstimate(estimate) + more}>
      {partial ? 'at least' : 'about'} {estimateText(estimate)}
    </span>
  );
}
