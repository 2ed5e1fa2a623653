import { type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useCatalog } from '../documents/scope.ts';
import { useShownId } from '../engine/producer.ts';
import { titleOf } from '../graph/nodes.ts';
import { ShapeButtons, type ShapeProps } from './ShapeButtons.tsx';
import { Stage } from './Stage.tsx';
import { ViewerButtons } from './ToolbarButtons.tsx';
import { useViewerPreview } from './use-viewer-preview.ts';

/** The pinned output and another node's, at one pixel scale, with a wipe between them. */
export function Comparison({
  left,
  port,
  right,
  shape,
  onShape,
}: ShapeProps & { left: GraphNode; port: string; right: GraphNode }): ReactNode {
  const catalog = useCatalog();
  const [at, setAt] = useState(0.5);
  const rightId = useShownId(right);
  const [a, b] = [useViewerPreview(left.id, port), useViewerPreview(rightId)].map((preview) =>
    preview && 'picture' in preview
      ? preview.type === 'image'
        ? preview
        : { ...preview.picture, picture: preview.picture }
      : undefined,
  );
  const tiled = shape === 'tiled';
  const source = { node: left.id, port };
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(left, catalog)}</h2>
        <span className="muted">{left === right ? 'Select another node.' : `against ${titleOf(right, catalog)}`}</span>
        <ViewerButtons source={source} pinned />
      </div>
      <div className="stage">
        {a && b ? (
          <Stage
            key={[b.width, b.height, tiled].join()}
            {...b}
            tiled={tiled}
            wipe={{ ...a, at }}
            probes={[source, { node: rightId }]}
          />
        ) : (
          <p className="stage-text muted">{titleOf(a ? right : left, catalog)} has no picture to compare.</p>
        )}
        <ShapeButtons shape={shape} onShape={onShape} shapes={['tiled']} />
      </div>
      <input
        className="wipe"
        type="range"
        aria-label="Wipe"
        max={1}
        step={0.005}
        value={at}
        onChange={({ target }) => setAt(target.valueAsNumber)}
      />
    </>
  );
}
