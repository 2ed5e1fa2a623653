import { lazy, type ReactNode } from 'react';
import { estimateText, roughTime } from '../../graph-runtime/evaluation/estimate-text.ts';
import { isFinished, useResults } from '../engine/results.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { formatDuration, formatValue } from '../widgets/format.ts';
import { Playback, type PlaybackProps } from './Playback.tsx';

const LossCurve = lazy(() => import('./LossCurve.tsx'));

/** The progress of a long-running node, or its final loss and time. */
export function RunReport(props: PlaybackProps): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(props.id));
  const progress = useResults((state) => state.progress.get(props.id));
  const estimate = useResults(({ pendingIn }) => pendingIn.get(props.id)?.estimate);
  const curves = progress?.curves ?? status?.report;
  const loss = curves?.curve.at(-1);
  const facts = loss === undefined ? [] : [`Loss ${formatValue(loss)}`];
  if (progress) {
    const { done, total, perSecond, secondsLeft } = progress;
    facts.push(`step ${done} of ${total}`);
    if (status?.state === 'running') {
      if (secondsLeft !== undefined) facts.push(`${roughTime(secondsLeft)} left`);
      if (perSecond > 0) facts.push(`${perSecond < 10 ? perSecond.toPrecision(2) : perSecond.toFixed(0)}/s`);
    }
  } else if (estimate) {
    facts.push(`About ${estimateText(estimate)}`, estimate.backend);
    if (estimate.from > 0) facts.push(`from step ${estimate.from}`);
  } else if (isFinished(status) && status?.report)
    facts.push(`${status.report.evaluations} steps in ${formatDuration(status.ms ?? 0)}`, status.backend ?? '');
  return (
    <div className="run-report">
      {progress && <progress aria-label="Progress" value={progress.fraction} />}
      <Playback {...props} />
      {facts.length > 0 && <p title={facts.join(' · ')}>{facts.join(' · ')}</p>}
      <Boundary name="The loss curve">{curves && <LossCurve curves={curves} />}</Boundary>
    </div>
  );
}
