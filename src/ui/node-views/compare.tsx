import { EyeOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { isFinished, useResults } from '../engine/results.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { type Contender, contendersOf } from '../study/compared-results.ts';
import { MeasureList } from '../study/MeasureList.tsx';
import { type Camera, type Link, Stage } from '../viewer/Stage.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { formatDuration } from '../widgets/format.ts';

function Panel({
  contender: { node, port, name, ms },
  link,
  tiled,
  children,
}: {
  contender: Contender;
  link: Link;
  tiled: boolean;
  children: ReactNode;
}): ReactNode {
  const preview = useLargePreview(node, undefined, port);
  const finished = useResults(({ statuses }) => isFinished(statuses.get(node)));
  return (
    <figure>
      <figcaption>
        <b title={name}>{name}</b> {finished && formatDuration(ms)}
      </figcaption>
      <div className="stage">{preview?.type === 'image' && <Stage {...preview} tiled={tiled} link={link} />}</div>
      {children}
    </figure>
  );
}

/** The results of a Compare node at one pixel scale. Moving or zooming one moves them all. */
export function SideBySide({ node, tiled }: { node: GraphNode; tiled: boolean }): ReactNode {
  const [camera, onCamera] = useState<Camera>();
  const { statuses, previews } = useResults();
  const measures = useLargePreview(node.id, undefined, 'measures', false);
  const contenders = contendersOf(node);
  const finished = isFinished(statuses.get(node.id));
  const sizes = contenders.flatMap((contender) => {
    const preview = previews.get(contender.node)?.preview;
    return preview?.type === 'image' ? preview : [];
  });
  const link = {
    camera,
    onCamera,
    width: Math.max(1, ...sizes.map(({ width }) => width)),
    height: Math.max(1, ...sizes.map(({ height }) => height)),
  };
  return (
    <div className="side-by-side">
      <div>
        {contenders.map((contender, row) => (
          <Panel key={row} contender={contender} link={link} tiled={tiled}>
            {finished && measures?.type === 'measures' && (
              <MeasureList preview={measures} row={row} className="measures" />
            )}
          </Panel>
        ))}
      </div>
      <footer>
        <button
          className="button"
          disabled={!finished}
          onClick={() => useWorkspace.setState({ dialog: 'rating', rated: node.id })}
        >
          <EyeOff /> Rate blind
        </button>
      </footer>
    </div>
  );
}
