import './steps.css';
import { CircleAlert, LoaderCircle, Maximize2, Minimize2, X } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { paramValues } from '../../graph-runtime/node-api/spec.ts';
import type { Position } from '../../ops/copying/steps.ts';
import type { Tiling } from '../../ops/values.ts';
import { edit } from '../documents/document.ts';
import { locate, useCatalog } from '../documents/scope.ts';
import { evaluate } from '../engine/engine.ts';
import { isComputing, useResults } from '../engine/results.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { openNodeIntoParts } from '../graph/open-parts.ts';
import { hasCanvas, useLayout } from '../shell/layout.ts';
import { attempt } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { MarkedPicture } from '../viewer/MarkedPicture.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { CandidatePanel } from './CandidatePanel.tsx';
import { CostPanel } from './CostPanel.tsx';
import { JoinPanel } from './JoinPanel.tsx';
import { picksOf, withPick } from './picks.ts';
import { PlacePanel } from './PlacePanel.tsx';
import { closeStepView, goToStep, useStepping } from './step-store.ts';
import { ClearPicks } from './StepThrough.tsx';
import { Transport } from './Transport.tsx';
import { useSlowPlay } from './use-slow-play.ts';
import { useStepFrame } from './use-step-frame.ts';

const SPEEDS = [0.5, 1, 2, 5, 20, 100, 1000, 10_000];
/** A run of more steps has a stride, and plays faster. */
const LONG_RUN = 500;

const counted = (count: number): string => count.toLocaleString('en');

/** The power of ten that is nearest to a hundredth of the run. */
function strideFor(total: number): number | undefined {
  return total > LONG_RUN ? 10 ** (Math.round(Math.log10(total)) - 2) : undefined;
}

/** At the end of its steps a waiting solver is run, so that the nodes after it get the picture. */
function useRunAtEnd(id: string, atEnd: boolean): void {
  const waiting = useResults((results) => results.statuses.get(id)?.state === 'waiting' && !isComputing(results));
  const key = useResults(({ statuses }) => statuses.get(id)?.key);
  const [lastRun] = useState(() => new Set<string | undefined>());
  useEffect(() => {
    if (!atEnd || !waiting || lastRun.has(key)) return;
    lastRun.add(key);
    void evaluate({ step: locate(id)?.node ?? id });
  }, [id, key, atEnd, waiting, lastRun]);
}

function Steps({ node, closable }: { node: GraphNode; closable: boolean }): ReactNode {
  const { id } = node;
  const catalog = useCatalog();
  const spec = catalog.get(node.type);
  const params = spec ? paramValues(spec, node) : {};
  const joinPart = useGraphNode(node.inputs.join?.node);
  const { step, total = 0 } = useStepping();
  const expanded = useWorkspace((state) => state.viewerExpanded);
  const layout = useLayout();
  const [viewed, setViewed] = useState<{ step: number; page: number }>();
  const { frame, problem, reached, goToPixel } = useStepFrame(id, viewed?.step === step ? viewed.page : undefined);
  const stride = strideFor(total);
  const [chosenSpeed, setSpeed] = useState<number>();
  const speed = chosenSpeed ?? (stride ? 100 : 1);
  const [playing, setPlaying] = useSlowPlay(speed);
  const isClosed = !Object.hasOwn(params, 'picks');
  const trace = frame?.trace;
  useRunAtEnd(id, frame !== undefined && !trace && frame.step === step && !problem);

  const seek = (to: number): void => {
    setPlaying(false);
    goToStep(to);
  };
  const pick = ({ x, y, page }: Position, rank?: number): void => {
    if (!frame) return;
    seek(frame.step);
    setViewed(undefined);
    void attempt('The candidate could not be used', async () => {
      if (isClosed && !(await openNodeIntoParts(id))) return;
      edit((graph) => withPick(graph, id, { step: frame.step, x, y, page }));
      useStepping.setState({ picked: { step: frame.step, rank } });
    });
  };
  const onPixel = (pixel: readonly number[]): void => {
    setPlaying(false);
    goToPixel(pixel);
  };
  const position = (): string => {
    if (!frame || problem) return '';
    if (!trace) return `Done, in ${counted(frame.total)} steps`;
    return [`Step ${counted(frame.step + 1)} of ${counted(frame.total)}`, frame.stage].filter(Boolean).join(' · ');
  };

  return (
    <>
      <div className="panel-bar step-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <output aria-label="Step" aria-live={playing ? 'off' : 'polite'}>
          {position()}
        </output>
        <ClearPicks node={node} />
        {closable && hasCanvas(layout) && (
          <IconButton
            icon={expanded ? Minimize2 : Maximize2}
            label="Large viewer"
            aria-pressed={expanded}
            onClick={() => useWorkspace.setState({ viewerExpanded: !expanded })}
          />
        )}
        {closable && <IconButton icon={X} label="Close the steps" onClick={closeStepView} />}
      </div>
      <div className="steps">
        {problem ? (
          <p className="steps-message" role="alert">
            <CircleAlert /> The steps cannot be shown. {problem}
          </p>
        ) : !frame ? (
          <p className="steps-message muted">
            <LoaderCircle /> Preparing the steps…
          </p>
        ) : trace ? (
          <div className="step-panels">
            <PlacePanel frame={frame} trace={trace} tiles={params.tile as Tiling} onPixel={onPixel} />
            <CostPanel trace={trace} onPage={(page) => setViewed({ step, page })} onPick={pick} />
            <CandidatePanel
              trace={trace}
              hasPick={picksOf(node).some((other) => other.step === frame.step)}
              isClosed={isClosed}
              onPick={pick}
            />
            <JoinPanel trace={trace} votes={joinPart ? joinPart.params.join === 'vote' : params.choice === 'mean'} />
          </div>
        ) : (
          <figure className="steps-end">
            <MarkedPicture {...frame} label="The finished picture" onPick={onPixel} />
            <figcaption>The finished picture. Click a pixel to go to the step that made it.</figcaption>
          </figure>
        )}
        {reached !== undefined && (
          <p className="steps-progress" role="status">
            <LoaderCircle /> Passing step {counted(reached + 1)}…
            {frame && (
              <button className="link" onClick={() => seek(reached)}>
                Stop here
              </button>
            )}
          </p>
        )}
      </div>
      <div className="step-transport">
        <Transport
          step={Math.min(step, total)}
          length={total}
          canGoOn={step < total && !problem}
          stride={stride}
          playing={playing && !problem}
          speed={speed}
          speeds={SPEEDS.filter((option) => option <= Math.max(20, speed, total / 4))}
          toEnd={{ label: 'To the end', run: () => seek(Infinity) }}
          onStep={(by) => seek(Math.min(step, total) + by)}
          onSeek={(to) => seek(to < total ? to : Infinity)}
          onPlay={() => setPlaying(true)}
          onPause={() => setPlaying(false)}
          onSpeed={setSpeed}
        />
      </div>
    </>
  );
}

/** The step of a copying node that `useStepping` asks for. It fills a flex column. */
export default function StepView({ closable = true }: { closable?: boolean }): ReactNode {
  const node = useGraphNode(useStepping((state) => state.node));
  return node && <Steps key={node.id} node={node} closable={closable} />;
}
