import { lazy, type ReactNode, Suspense } from 'react';
import { formatDuration, formatValue } from '../format.ts';
import { useResults } from '../state/results.ts';

const LossCurve = lazy(() => import('./LossCurve.tsx'));

/** How a long-running node is getting on, or how it went. */
export function RunReport({ id }: { id: string }): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(id));
  const progress = useResults((state) => state.progress.get(id));
  const curve = progress?.curve ?? status?.report?.curve;
  const loss = curve?.at(-1);
  const facts = loss === undefined ? [] : [`Loss ${formatValue(loss)}`];
  if (progress) {
    const { done, total, perSecond } = progress;
    facts.push(`step ${done} of ${total}`);
    if (status?.state === 'running' && perSecond > 0)
      facts.push(
        `${perSecond.toFixed(perSecond < 10 ? 1 : 0)}/s`,
        `${formatDuration(((total - done) / perSecond) * 1000)} left`,
      );
  } else if (status?.report)
    facts.push(`${status.report.evaluations} steps in ${formatDuration(status.ms ?? 0)}`, status.backend ?? '');
  if (facts.length === 0) return null;
  return (
    <div className="run-report">
      {progress && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
      <p>{facts.join(' · ')}</p>
      <Suspense>{curve && <LossCurve curve={curve} />}</Suspense>
    </div>
  );
}
