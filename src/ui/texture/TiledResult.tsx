import { Crosshair, Grid2x2, LoaderCircle } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { controlValue } from '../../graph-runtime/document/controls.ts';
import { sidesOf } from '../../graph-runtime/node-api/params.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { useCatalog, useScope } from '../documents/scope.ts';
import { useProducer } from '../engine/producer.ts';
import { useResults } from '../engine/results.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { useWorkspace } from '../shell/workspace.ts';
import { RunPrompt } from '../solvers/RunPrompt.tsx';
import { captionOf } from '../value-views/registry.ts';
import { SourceStage } from '../viewer/OverlayStage.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { UpstreamError } from '../viewer/UpstreamError.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { useDraft } from './draft.ts';
import { controlNamed, TEXTURE_NODES } from './texture-graph.ts';
import { useCurrentPreview, useUpToDate } from './use-current.ts';

const { coarse: COARSE, result: RESULT } = TEXTURE_NODES;

function useRequestedSize(): Size | undefined {
  const { graph } = useScope();
  const control = controlNamed(graph, 'size');
  const value = control && controlValue(graph.nodes, control);
  const [width, height] = sidesOf(value) ?? [value, value];
  return typeof width === 'number' && typeof height === 'number' ? { width, height } : undefined;
}

function Activity(): ReactNode {
  const { graph, catalog } = useScope();
  const reading = useWorkspace((state) => state.reading);
  const running = useResults(({ statuses }) => graph.nodes.find(({ id }) => statuses.get(id)?.state === 'running'));
  const progress = useResults((state) => state.progress.get(running?.id ?? ''));
  return (
    <div className="texture-activity" role="status">
      <LoaderCircle /> {reading ? 'Reading the photo' : running ? titleOf(running, catalog) : 'Working'}…
      {progress && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
    </div>
  );
}

/** The result, tiled 2×2. Until it is finished, the coarse result is shown at the same size. */
export function TiledResult(): ReactNode {
  const [tiled, setTiled] = useState(true);
  const [showsSources, setShowsSources] = useState(false);
  const producer = useGraphNode(useProducer(useGraphNode(RESULT)));
  const hasField = Object.hasOwn(useCatalog().get(producer?.type ?? '')?.outputs ?? {}, 'field');
  const ready = useUpToDate(RESULT);
  const size = useRequestedSize();
  const large = useLargePreview(RESULT);
  const reduced = useCurrentPreview(COARSE);
  const first = useDraft(COARSE);
  // A live preview is incomplete, so the draft is preferred to it.
  const draft = reduced?.live === false ? reduced.preview : (first ?? reduced?.preview);
  const state = useResults(({ statuses }) => statuses.get(RESULT)?.state);
  const busy = useResults((results) => results.busy);
  const reading = useWorkspace((workspace) => workspace.reading);
  const coarse: ImagePreview | undefined = !ready && draft?.type === 'image' ? { ...draft, ...size } : undefined;
  const shown = coarse ?? (large?.type === 'image' ? large : undefined);
  const working = reading || (busy && !ready);
  const failed = state === 'blocked' || state === 'failed';
  const repeats = tiled && shown?.tiles !== false;
  const stageKey = [shown?.width, shown?.height, shown?.tiles, repeats].join();
  return (
    <>
      <div className="panel-bar">
        <h2>Result</h2>
        <span className="muted">{coarse ? `${captionOf(coarse)}; coarse preview` : captionOf(shown)}</span>
        {hasField && (
          <IconButton
            icon={Crosshair}
            label="Show where each part comes from"
            aria-pressed={showsSources}
            onClick={() => setShowsSources(!showsSources)}
          />
        )}
        <IconButton
          icon={Grid2x2}
          label="Show it tiled"
          aria-pressed={repeats}
          disabled={shown?.tiles === false}
          onClick={() => setTiled(!tiled)}
        />
      </div>
      <div
        className="stage"
        data-stale={!ready && !coarse}
        data-shows={ready ? 'result' : coarse ? 'coarse' : 'nothing'}
      >
        {shown && producer && hasField && showsSources ? (
          <Boundary name="The sources">
            <SourceStage key={stageKey} id={producer.id} {...shown} tiled={repeats} copies={2} />
          </Boundary>
        ) : (
          shown && <Stage key={stageKey} {...shown} tiled={repeats} copies={2} />
        )}
        {working && <Activity />}
        {!working && failed && <UpstreamError id={RESULT} />}
        {!working && !failed && !ready && <RunPrompt label="Make the texture" />}
      </div>
    </>
  );
}
