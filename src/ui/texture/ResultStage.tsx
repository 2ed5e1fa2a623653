import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { titleOf } from '../graph/nodes.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { RunPrompt } from '../solvers/RunPrompt.tsx';
import { UpstreamError } from '../viewer/UpstreamError.tsx';
import { makesMaterial, TEXTURE_NODES } from './texture-graph.ts';
import { useUpToDate } from './use-current.ts';

const { result: RESULT } = TEXTURE_NODES;

function Activity(): ReactNode {
  const { graph, catalog } = useScope();
  const reading = useWorkspace((state) => state.reading);
  const running = useResults(({ statuses }) => graph.nodes.find(({ id }) => statuses.get(id)?.state === 'running'));
  const progress = useResults((state) => state.progress.get(running?.id ?? ''));
  const files = makesMaterial(graph) ? 'the files' : 'the photo';
  return (
    <div className="texture-activity" role="status">
      <LoaderCircle /> {reading ? `Reading ${files}` : running ? titleOf(running, catalog) : 'Working'}…
      {progress && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
    </div>
  );
}

/** The stage of the result, with what it waits for. `coarse` tells that its children show the coarse result. */
export function ResultStage({ coarse, children }: { coarse: boolean; children: ReactNode }): ReactNode {
  const ready = useUpToDate(RESULT);
  const state = useResults(({ statuses }) => statuses.get(RESULT)?.state);
  const busy = useResults((results) => results.busy);
  const reading = useWorkspace((workspace) => workspace.reading);
  const material = useScope(({ graph }) => makesMaterial(graph));
  const working = reading || (busy && !ready);
  const failed = state === 'blocked' || state === 'failed';
  return (
    <div className="stage" data-stale={!ready && !coarse} data-shows={ready ? 'result' : coarse ? 'coarse' : 'nothing'}>
      {children}
      {working && <Activity />}
      {!working && failed && <UpstreamError id={RESULT} />}
      {!working && !failed && !ready && <RunPrompt label={material ? 'Make the material' : 'Make the texture'} />}
    </div>
  );
}
