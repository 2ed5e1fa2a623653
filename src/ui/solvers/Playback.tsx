import { Film, Sheet } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Curves } from '../../graph-runtime/node-api/define.ts';
import { type NodeSpec, paramValues } from '../../graph-runtime/node-api/spec.ts';
import { STEPPED_TYPES } from '../../nodes/parts/stepped-types.ts';
import { csvLine } from '../../ops/csv.ts';
import { locate, useCatalog } from '../documents/scope.ts';
import { evaluate, stop } from '../engine/engine.ts';
import { isComputing, isFinished, useResults } from '../engine/results.ts';
import { downloadResult } from '../files/export.ts';
import { downloadFile } from '../files/file-dialogs.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { StepThrough } from '../stepping/StepThrough.tsx';
import { Transport } from '../stepping/Transport.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { type Scrubbing, timelinePortOf } from './use-earlier-step.ts';

const SPEEDS = [1, 2, 5, 10, 20];

export interface PlaybackProps {
  id: string;
  scrubbing: Scrubbing;
}

function downloadCurves(id: string, { curve, terms }: Curves): void {
  const rows = curve.map((loss, i) => [i + 1, loss, ...terms.map(({ values }) => values[i])]);
  const lines = [['step', 'loss', ...terms.map(({ name }) => name)], ...rows];
  downloadFile(`${id}.csv`, lines.map(csvLine).join(''), 'text/csv');
}

/** Up to the step that the run has reached, the controls show earlier steps. From there they run the solver. */
function SolverPlayback({
  node,
  spec,
  scrubbing,
}: {
  node: GraphNode;
  spec: NodeSpec;
  scrubbing: Scrubbing;
}): ReactNode {
  const { id } = node;
  const status = useResults(({ statuses }) => statuses.get(id));
  const progress = useResults((state) => state.progress.get(id));
  const busy = useResults(isComputing);
  const [speed, setSpeed] = useState(2);
  /** The earlier steps are being played; or the run is, slowly. */
  const [slow, setSlow] = useState<'earlier' | 'run'>();
  const port = timelinePortOf(spec);
  const curves = progress?.curves ?? status?.report;
  const length = isFinished(status) ? Number(paramValues(spec, node)[spec.lengthParam ?? '']) || 0 : 0;
  const done = curves?.curve.length ?? progress?.done ?? length;
  const { step: earlier, isExact, onScrub } = scrubbing;
  const running = status?.state === 'running';
  const canRun = !busy && (status?.state === 'waiting' || status?.state === 'stopped');
  const solver = locate(id)?.node ?? id;
  const show = (step: number): void => onScrub(step < done ? Math.max(0, step) : undefined);
  const runSlowly = (perSecond: number): void => {
    setSlow('run');
    void evaluate({ step: solver, perSecond });
  };
  const pause = (): void => {
    setSlow(undefined);
    if (running) void stop();
  };

  const playOn = (): void => {
    show((earlier ?? done) + 1);
    if ((earlier ?? done) + 1 < done) return;
    if (canRun) runSlowly(speed);
    else setSlow(undefined);
  };
  useEffect(() => {
    const timer = slow === 'earlier' && isExact ? setTimeout(playOn, 1000 / speed) : undefined;
    return (): void => clearTimeout(timer);
  });

  return (
    <Transport
      step={earlier ?? done}
      length={done}
      canGoOn={earlier !== undefined || canRun}
      playing={running || slow === 'earlier'}
      speed={speed}
      speeds={SPEEDS}
      toEnd={{
        label: 'Go on',
        run() {
          setSlow(undefined);
          onScrub(undefined);
          if (canRun) void evaluate('run');
        },
      }}
      onStep={(by) => {
        pause();
        if (by > 0 && earlier === undefined) void evaluate({ step: solver });
        else show((earlier ?? done) + by);
      }}
      onSeek={(step) => {
        // Without a timeline an earlier step has to be replayed, which a run would hold up.
        if (!port || slow) pause();
        show(step);
      }}
      onPlay={() => (earlier === undefined ? runSlowly(speed) : setSlow('earlier'))}
      onPause={pause}
      onSpeed={(perSecond) => {
        setSpeed(perSecond);
        if (running && slow === 'run') runSlowly(perSecond);
      }}
    >
      {port && (
        <>
          <IconButton
            icon={Film}
            label="Download the timeline as a GIF"
            disabled={done === 0}
            onClick={() => void downloadResult(id, port)}
          />
          <IconButton
            icon={Sheet}
            label="Download the curves as CSV"
            disabled={done === 0}
            onClick={() => curves && downloadCurves(id, curves)}
          />
        </>
      )}
    </Transport>
  );
}

/** What steps through the node `id`, if anything does. */
export function Playback({ id, scrubbing }: PlaybackProps): ReactNode {
  const node = useGraphNode(id);
  const spec = useCatalog().get(node?.type ?? '');
  if (!node || !spec || node.bypassed) return null;
  if (STEPPED_TYPES.some((type) => type === node.type)) return <StepThrough node={node} />;
  return spec.role === 'solver' && <SolverPlayback key={id} node={node} spec={spec} scrubbing={scrubbing} />;
}
