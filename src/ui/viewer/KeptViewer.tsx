import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useCatalog } from '../documents/scope.ts';
import { titleOf } from '../graph/nodes.ts';
import type { KeptPicture } from './kept-picture.ts';
import { ShapeButtons, type ShapeProps } from './ShapeButtons.tsx';
import { Stage } from './Stage.tsx';
import { ViewerButtons } from './ToolbarButtons.tsx';

interface Props extends ShapeProps {
  node: GraphNode;
  port: string;
  picture: KeptPicture;
}

/** The pinned output as it was when it was pinned. */
export function KeptViewer({ node, port, picture, shape, onShape }: Props): ReactNode {
  const tiled = shape === 'tiled';
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, useCatalog())}</h2>
        <span className="muted">as pinned</span>
        <ViewerButtons source={{ node: node.id, port }} pinned />
      </div>
      <div className="stage">
        <Stage key={String(tiled)} {...picture} tiled={tiled} probes={picture.result ? [picture.result] : []} />
        <ShapeButtons shape={shape} onShape={onShape} shapes={['tiled']} tiles={picture.tiles} />
      </div>
    </>
  );
}
