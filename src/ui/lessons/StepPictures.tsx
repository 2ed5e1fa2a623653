import { type ReactNode, useState } from 'react';
import type { GraphNode, LessonView } from '../../graph-runtime/document/schema.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { useCatalog } from '../documents/scope.ts';
import { useProducer, useShownId } from '../engine/producer.ts';
import { isComputing, isStale, useResults } from '../engine/results.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { RunPrompt } from '../solvers/RunPrompt.tsx';
import { OverlayStage } from '../viewer/OverlayStage.tsx';
import { type Camera, Stage } from '../viewer/Stage.tsx';
import { ViewerButtons } from '../viewer/ToolbarButtons.tsx';
import { UpstreamError } from '../viewer/UpstreamError.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';

/** A node's picture with an overlay that can be switched off, or beside another node's with one zoom for both. */
export function StepPictures({ node, view }: { node: GraphNode; view: LessonView }): ReactNode {
  const catalog = useCatalog();
  const [camera, onCamera] = useState<Camera>();
  const [overlaid, setOverlaid] = useState(true);
  const shownId = useShownId(node);
  const producer = useProducer(node);
  const other = useGraphNode(view.beside);
  const state = useResults(({ statuses }) => statuses.get(node.id)?.state);
  const stale = useResults((results) => isStale(results, shownId));
  const busy = useResults(isComputing);
  const main = useLargePreview(shownId, { port: view.port });
  const beside = useLargePreview(useShownId(other));
  const label = own(catalog.get(useGraphNode(producer)?.type ?? '')?.outputs ?? {}, view.overlay ?? '')?.label;
  if (main?.type !== 'image') return null;
  const second = other && beside?.type === 'image' ? beside : undefined;
  const link = second &&
    !view.tiled && !label && {
      camera,
      onCamera,
      width: Math.max(main.width, second.width),
      height: Math.max(main.height, second.height),
    };
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <span className="muted">{`${main.width}×${main.height}${view.tiled ? ', tiled' : ''}`}</span>
        {label && (
          <label className="overlay-switch">
            <input type="checkbox" checked={overlaid} onChange={({ target }) => setOverlaid(target.checked)} /> {label}
          </label>
        )}
        <ViewerButtons source={undefined} pinned={false} />
      </div>
      <div className="step-pictures">
        <div>
          {other && second && (
            <div className="stage">
              <Stage {...second} label={titleOf(other, catalog)} link={link || undefined} />
              <span className="stage-caption">{titleOf(other, catalog)}</span>
            </div>
          )}
          <div className="stage" data-stale={stale}>
            {label && view.overlay && overlaid ? <OverlayStage id={producer} mode={view.overlay} preview={main} tiled={view.tiled === true} /> : <Stage {...main} tiled={view.tiled} link={link || undefined} />}
            {second && <span className="stage-caption">{titleOf(node, catalog)}</span>}
            {(state === 'blocked' || state === 'failed') && <UpstreamError id={node.id} />}
            {state === 'waiting' && !busy && <RunPrompt label="Run to update" />}
          </div>
        </div>
      </div>
    </>
  );
}
