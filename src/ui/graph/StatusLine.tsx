import {
  Check,
  CircleAlert,
  CircleDashed,
  CircleSlash,
  Clock,
  Database,
  LoaderCircle,
  type LucideIcon,
  Square,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { NodeState } from '../../graph-runtime/evaluation/status.ts';
import { formatDuration } from '../format.ts';
import { useResults } from '../state/results.ts';

const STATES: Record<NodeState, [icon: LucideIcon, label: string, help: string]> = {
  running: [LoaderCircle, 'Running', 'Being computed.'],
  computed: [Check, 'Computed', 'Just computed.'],
  cached: [Database, 'Cached', 'Nothing that it depends on has changed, so it came from the cache.'],
  deferred: [CircleDashed, 'In the loop', 'It depends on Candidate, so a solver computes it at every step.'],
  waiting: [Clock, 'Waiting', 'Out of date until a solver has run.'],
  stopped: [Square, 'Stopped', 'Run goes on from where it stopped.'],
  failed: [CircleAlert, 'Failed', 'See the message above.'],
  blocked: [CircleSlash, 'Blocked', 'A node that feeds it has a problem.'],
};

export function StatusLine({ id }: { id: string }): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(id));
  const progress = useResults((state) => state.progress.get(id));
  if (!status) return <footer className="status" />;
  const [Icon, label, help] = STATES[status.state];
  return (
    <footer className="status" title={status.backend ? `${help} Made on ${status.backend}.` : help}>
      <Icon /> {label}
      <span>{progress ? `${progress.done}/${progress.total}` : status.ms ? formatDuration(status.ms) : ''}</span>
      {progress && <progress aria-label="Steps done" value={progress.done} max={progress.total} />}
    </footer>
  );
}
