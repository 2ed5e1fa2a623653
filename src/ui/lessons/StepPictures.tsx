import { type ReactNode, useMemo, useState } from 'react';
import type { GraphNode, LessonView } from '../../graph-runtime/document/schema.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { useCatalog } from '../documents/scope.ts';
import { useProducer, useShownId } from '../engine/producer.ts';
import { isComputing, isStale, useResults } from '../engine/results.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { RunPrompt } from '../solvers/RunPrompt.tsx';
import { tinted, translucent } from '../viewer/overlays.ts';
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
  const producer = useGraphNode(useProducer(node));
  const other = useGraphNode(view.beside);
  const state = useResults(({ statuses }) => statuses.get(node.id)?.state);
  const stale = useResults((results) => isStale(results, shownId));
  const busy = useResults(isComputing);
  const main = useLargePreview(shownId, { port: view.port });
  const beside = useLargePreview(useShownId(other));
  const label = own(catalog.get(producer?.type ?? '')?.outputs ?? {}, view.overlay ?? '')?.label;
  const drawn = useLargePreview(label ? (producer?.id ?? '') : '', { port: view.overlay, fallback: false });
  const overlay = useMemo(() => {
    if (drawn?.type !== 'image') return undefined;
    return view.overlay === 'seams' ? tinted(drawn.picture, 0.85) : translucent(drawn.picture, 0.75);
  }, [drawn, view.overlay]);
  if (main?.type !== 'image') return null;
  const second = other && beside?.type === 'image' ? beside : undefined;
  const link = second &&
    !view.tiled && {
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
            <Stage {...main} tiled={view.tiled} overlay={overlaid ? overlay : undefined} link={link || undefined} />
            {second && <span className="stage-caption">{titleOf(node, catalog)}</span>}
            {(state === 'blocked' || state === 'failed') && <UpstreamError id={node.id} />}
            {state === 'waiting' && !busy && <RunPrompt label="Run to update" />}
          </div>
        </div>
      </div>
    </>
  );
}
