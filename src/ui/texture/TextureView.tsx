import { type ReactNode, useState } from 'react';
import { useScope } from '../documents/scope.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { holdsSet } from '../photo/photo-nodes.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { Adjustment } from './Adjustment.tsx';
import { DownloadPanel } from './DownloadPanel.tsx';
import { MaterialResult } from './MaterialResult.tsx';
import { OtherSeeds } from './OtherSeeds.tsx';
import { Photos } from './Photos.tsx';
import { SetSource } from './SetSource.tsx';
import { makesMaterial, TEXTURE_NODES } from './texture-graph.ts';
import { TextureControls } from './TextureControls.tsx';
import { TiledResult } from './TiledResult.tsx';

/** A texture graph without its graph: the photos, the result, and the controls. */
export default function TextureView(): ReactNode {
  const [adjustedId, setAdjustedId] = useState<string>();
  const adjusted = useGraphNode(adjustedId);
  const material = useScope(({ graph }) => makesMaterial(graph));
  const source = useGraphNode(TEXTURE_NODES.photo);
  const adjusting = { adjusted: adjusted?.id, onAdjust: setAdjustedId };
  return (
    <>
      <section className="texture-side" aria-label="Photos">
        <Boundary name="The photos">
          {source && holdsSet(source) ? <SetSource node={source} {...adjusting} /> : <Photos {...adjusting} />}
        </Boundary>
      </section>
      <section className="viewer" aria-label="Viewer" data-material={material}>
        <Boundary name="The picture" resetKeys={[adjustedId]}>
          {adjusted ? (
            <Adjustment key={adjusted.id} node={adjusted} onDone={() => setAdjustedId(undefined)} />
          ) : material ? (
            <MaterialResult />
          ) : (
            <TiledResult />
          )}
        </Boundary>
      </section>
      <section className="inspector" aria-label="Inspector">
        <div className="panel-bar">
          <h2>Controls</h2>
        </div>
        <div className="inspector-body">
          <Boundary name="The controls">
            <TextureControls />
            {adjusted ? (
              <div className="texture-inset">
                <TiledResult />
              </div>
            ) : (
              <OtherSeeds />
            )}
          </Boundary>
        </div>
        <DownloadPanel />
      </section>
    </>
  );
}
