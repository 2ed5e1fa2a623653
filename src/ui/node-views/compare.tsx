import { EyeOff } from 'lucide-react';
import { lazy, type ReactNode, useState } from 'react';
import { isFinished, useResults } from '../engine/results.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { type ComparedResult, comparedResults } from '../study/compared-results.ts';
import { MeasureList } from '../study/MeasureList.tsx';
import { type Camera, type SharedCamera, Stage } from '../viewer/Stage.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { formatDuration } from '../widgets/format.ts';
import type { NodeView, NodeViewerProps } from './registry.ts';

const Rating = lazy(() => import('../study/Rating.tsx'));

function Panel({
  result: { node, port, name, ms },
  link,
  tiled,
  children,
}: {
  result: ComparedResult;
  link: SharedCamera;
  tiled: boolean;
  children: ReactNode;
}): ReactNode {
  const preview = useLargePreview(node, { port });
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
function SideBySide({ node, view }: NodeViewerProps): ReactNode {
  const [rating, setRating] = useState(false);
  const [camera, onCamera] = useState<Camera>();
  const { statuses, previews } = useResults();
  const measures = useLargePreview(node.id, { port: 'measures', fallback: false });
  const results = comparedResults(node);
  const finished = isFinished(statuses.get(node.id));
  const sizes = results.flatMap((result) => {
    const preview = previews.get(result.node)?.preview;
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
        {results.map((result, row) => (
          <Panel key={row} result={result} link={link} tiled={view.shape === 'tiled'}>
            {finished && measures?.type === 'measures' && (
              <MeasureList preview={measures} row={row} className="measures" />
            )}
          </Panel>
        ))}
      </div>
      <footer>
        <button className="button" disabled={!finished} onClick={() => setRating(true)}>
          <EyeOff /> Rate blind
        </button>
      </footer>
      <Boundary name="The rating">{rating && <Rating node={node} onClose={() => setRating(false)} />}</Boundary>
    </div>
  );
}

export default { Viewer: SideBySide, flat: true } satisfies NodeView;
