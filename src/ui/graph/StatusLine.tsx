import {
  Check,
  CircleAlert,
  CircleDashed,
  CircleSlash,
  Clock,
  Database,
  LoaderCircle,
  type LucideIcon,
  Redo,
  Square,
  Unplug,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { estimateText, roughTime } from '../../graph-runtime/evaluation/estimate-text.ts';
import { useResults } from '../engine/results.ts';
import { describeEstimate } from '../solvers/pending-runs.ts';
import { formatDuration } from '../widgets/format.ts';
import { type ShownState, useShownState } from './shown-state.ts';

const STATES: Record<ShownState | 'bypassed', [icon: LucideIcon, label: string, help: string]> = {
  running: [LoaderCircle, 'Running', 'Being computed.'],
  computed: [Check, 'Computed', 'Just computed.'],
  cached: [Database, 'Cached', 'Nothing that it depends on has changed, so it came from the cache.'],
  deferred: [CircleDashed, 'In the loop', 'It depends on Candidate, so a solver computes it at every step.'],
  waiting: [Clock, 'Waiting', 'Out of date until a solver has run.'],
  stopped: [Square, 'Stopped', 'Run goes on from where it stopped.'],
  failed: [CircleAlert, 'Failed', 'See the message above.'],
  blocked: [CircleSlash, 'Blocked', 'A node that feeds it has a problem.'],
  unwired: [Unplug, 'Needs an input', 'It runs once its wires are there.'],
  'after-unwired': [Unplug, 'Waits for an input', 'A node that feeds it needs an input.'],
  bypassed: [Redo, 'Bypassed', 'Its input goes straight on, if it is of the same type.'],
};

export function StatusLine({ id, bypassed }: { id: string; bypassed?: boolean }): ReactNode {
  const status = useResults(({ statuses }) => (bypassed ? undefined : statuses.get(id)));
  const progress = useResults((results) => (bypassed ? undefined : results.progress.get(id)));
  const pending = useResults(({ pendingIn }) => pendingIn.get(id));
  const shown = useShownState(id);
  const state = bypassed ? 'bypassed' : shown;
  if (!state) return <footer className="status" />;
  const [Icon, label, help] = STATES[state];
  if (state === 'waiting' && pending?.estimate)
    return (
      <footer className="status" title={`Waits for Run. ${describeEstimate(pending.estimate)}`}>
        <Icon aria-label={label} />
        <output data-outdated={pending.outdated}>
          {pending.partial ? 'at least' : 'about'} {estimateText(pending.estimate)}
        </output>
      </footer>
    );
  const secondsLeft = state === 'running' ? progress?.secondsLeft : undefined;
  return (
    <footer className="status" title={status?.backend ? `${help} Made on ${status.backend}.` : help}>
      <Icon /> {secondsLeft === undefined ? label : `${roughTime(secondsLeft)} left`}
      <span>{progress ? `${progress.done}/${progress.total}` : status?.ms ? formatDuration(status.ms) : ''}</span>
      {progress && <progress aria-label="Work done" value={progress.fraction} />}
    </footer>
  );
}
