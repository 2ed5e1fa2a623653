import { Download, Play, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { estimateText, roughTime } from '../../graph-runtime/evaluation/estimate-text.ts';
import { useScope } from '../documents/scope.ts';
import { evaluate, stop } from '../engine/engine.ts';
import { useSavable } from '../engine/producer.ts';
import { isComputing, isFinished, type Results, useResults } from '../engine/results.ts';
import { downloadResult } from '../files/export.ts';
import { titleOf } from '../graph/nodes.ts';
import { notify } from '../shell/notify.ts';
import { isFramed } from './address.ts';

function runningNode({ statuses }: Results): GraphNode | undefined {
  return useScope.getState().graph.nodes.find(({ id }) => statuses.get(id)?.state === 'running');
}

function statusText(results: Results, id: string): string {
  const { statuses, progress, pending, backend } = results;
  const running = runningNode(results);
  if (!backend) return 'Starting…';
  if (running) {
    const { done, total, secondsLeft } = progress.get(running.id) ?? {};
    const left = secondsLeft === undefined ? '' : `, ${roughTime(secondsLeft)} left`;
    return titleOf(running, useScope.getState().catalog) + (total ? `: ${done} of ${total}${left}` : '…');
  }
  if (isComputing(results)) return 'Working…';
  const state = statuses.get(id)?.state;
  if (pending.refusal || state === 'failed' || state === 'blocked') return 'It cannot run. See the message above.';
  if ([...statuses.values()].some((status) => status.state === 'stopped')) return 'Stopped. Run goes on from there.';
  const threads = crossOriginIsolated || backend.device ? '' : ' on one thread';
  if (pending.estimate) return `${pending.partial ? 'At least' : 'About'} ${estimateText(pending.estimate)}${threads}.`;
  return isFinished(statuses.get(id)) ? `Done${threads}.` : `Ready to run${threads}.`;
}

function DownloadButton({ node }: { node: GraphNode }): ReactNode {
  const savable = useSavable(node);
  const download = async (): Promise<void> => {
    await downloadResult(node.id);
    // A sandbox blocks a download without any sign.
    if (isFramed()) notify({ kind: 'hint', message: 'If no file came, this page blocks downloads. Open the editor.' });
  };
  return (
    <button className="button" disabled={!savable} onClick={() => void download()}>
      <Download /> Download
    </button>
  );
}

export function RunBar({ node, onRun }: { node: GraphNode | undefined; onRun: () => void }): ReactNode {
  const text = useResults((results) => statusText(results, node?.id ?? ''));
  const progress = useResults((results) => results.progress.get(runningNode(results)?.id ?? ''));
  const working = useResults(({ busy, progress }) => busy && progress.size > 0);
  const busy = useResults(isComputing);
  const run = (): void => {
    onRun();
    void evaluate('run');
  };
  return (
    <div className="embed-run">
      {progress && <progress aria-label="Progress" value={progress.fraction} />}
      <p className="muted" role="status" aria-live={busy ? 'off' : 'polite'}>
        {text}
      </p>
      <button className="button primary" disabled={working} onClick={run}>
        <Play /> Run
      </button>
      <button className="button" disabled={!busy} onClick={() => void stop()}>
        <Square /> Stop
      </button>
      {node && <DownloadButton node={node} />}
    </div>
  );
}
