import { Crosshair, Grid2x2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useCatalog } from '../documents/scope.ts';
import { useProducer } from '../engine/producer.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { captionOf } from '../value-views/registry.ts';
import { SourceStage } from '../viewer/OverlayStage.tsx';
import { Stage } from '../viewer/Stage.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { ResultStage } from './ResultStage.tsx';
import { TEXTURE_NODES } from './texture-graph.ts';
import { useCoarseResult } from './use-coarse-result.ts';

const { result: RESULT } = TEXTURE_NODES;

/** The result, tiled 2×2. Until it is finished, the coarse result is shown at the same size. */
export function TiledResult(): ReactNode {
  const [tiled, setTiled] = useState(true);
  const [showsSources, setShowsSources] = useState(false);
  const producer = useGraphNode(useProducer(useGraphNode(RESULT)));
  const hasField = Object.hasOwn(useCatalog().get(producer?.type ?? '')?.outputs ?? {}, 'field');
  const large = useLargePreview(RESULT);
  const coarse = useCoarseResult();
  const shown = coarse ?? (large?.type === 'image' ? large : undefined);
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
      <ResultStage coarse={coarse !== undefined}>
        {shown && producer && hasField && showsSources ? (
          <Boundary name="The sources">
            <SourceStage key={stageKey} id={producer.id} {...shown} tiled={repeats} copies={2} />
          </Boundary>
        ) : (
          shown && <Stage key={stageKey} {...shown} tiled={repeats} copies={2} />
        )}
      </ResultStage>
    </>
  );
}
