import { Download, Grid3x3, Maximize2, Minimize2, Play } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Preview } from '../../nodes/preview-types.ts';
import { downloadPicture } from '../actions/documents.ts';
import { evaluate } from '../actions/engine.ts';
import { formatValue } from '../format.ts';
import { useDocument } from '../state/document.ts';
import { isFinished, isStale, useResults } from '../state/results.ts';
import { titleOf, useMaker, useShownId } from '../state/selectors.ts';
import { useWorkspace } from '../state/workspace.ts';
import { RunReport } from './RunReport.tsx';
import { Stage } from './Stage.tsx';
import { useLargePreview } from './use-large-preview.ts';

function caption(preview: Preview | undefined): string {
  if (preview?.type === 'image') return `${preview.width}×${preview.height}${preview.tiles ? ', tiles' : ''}`;
  if (preview?.type !== 'features') return '';
  const layer = preview.layers.find(({ name }) => name === preview.part);
  return layer ? `${layer.channels} maps of ${layer.width}×${layer.height}` : '';
}

function Content({ preview, tiled }: { preview: Preview; tiled: boolean }): ReactNode {
  if (preview.type === 'network')
    return <p className="stage-text">{`${preview.title}: ${preview.names.join(', ')}`}</p>;
  if (preview.type === 'loss') {
    return (
      <dl className="stage-text">
        {preview.terms.map(({ name, value }, i) => (
          <div key={i}>
            <dt>{name}</dt>
            <dd>{formatValue(value)}</dd>
          </div>
        ))}
      </dl>
    );
  }
  const { width, height } = preview.type === 'image' ? preview : preview.picture;
  const copies = tiled && preview.type === 'image';
  return (
    <Stage
      key={[width, height, copies].join()}
      picture={preview.picture}
      width={width}
      height={height}
      tiled={copies}
    />
  );
}

export function Viewer(): ReactNode {
  const { selected, viewerExpanded } = useWorkspace();
  const catalog = useResults((state) => state.catalog);
  const node = useDocument(
    ({ document: { nodes } }) =>
      nodes.find(({ id }) => id === selected) ??
      nodes.find(({ id }) => id === 'result') ??
      nodes.find(({ type }) => type === 'output'),
  );
  const [maker, shownId] = [useMaker(node), useShownId(node)];
  const [tiled, setTiled] = useState(false);
  const [part, setPart] = useState<string>();
  const preview = useLargePreview(shownId, part);
  const stale = useResults((results) => isStale(results, shownId));
  const finished = useResults(({ statuses }) => isFinished(statuses.get(node?.id ?? '')));
  const needsRun = useResults(({ statuses, busy }) => {
    const state = statuses.get(node?.id ?? '')?.state;
    return !busy && (state === 'waiting' || (state === 'deferred' && (stale || !preview)));
  });
  return (
    <section className="viewer" aria-label="Viewer">
      <div className="panel-bar">
        <h2>{node ? titleOf(node, catalog) : 'Viewer'}</h2>
        <span className="muted">{caption(preview)}</span>
        {preview?.type === 'features' && (
          <select
            aria-label="Layer to show"
            title={preview.source}
            value={preview.part}
            onChange={({ target }) => setPart(target.value)}
          >
            {preview.layers.map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        )}
        {preview?.type === 'image' && (
          <>
            <button
              className="icon-button"
              aria-label="Tile 3×3"
              title="Tile 3×3"
              aria-pressed={tiled}
              onClick={() => setTiled(!tiled)}
            >
              <Grid3x3 />
            </button>
            <button
              className="icon-button"
              aria-label="Download this picture"
              title="Download this picture"
              disabled={!finished}
              onClick={() => node && void downloadPicture(node.id)}
            >
              <Download />
            </button>
          </>
        )}
        <button
          className="icon-button"
          aria-label="Large viewer"
          title="Large viewer"
          aria-pressed={viewerExpanded}
          onClick={() => useWorkspace.setState({ viewerExpanded: !viewerExpanded })}
        >
          {viewerExpanded ? <Minimize2 /> : <Maximize2 />}
        </button>
      </div>
      <div className="stage" data-stale={stale}>
        {preview && <Content preview={preview} tiled={tiled} />}
        {!node && <p className="stage-text muted">Select a node to see its result.</p>}
        {needsRun && (
          <button className="button primary stage-run" onClick={() => void evaluate('run')}>
            <Play /> {preview ? 'Run to update' : 'Run to see it'}
          </button>
        )}
      </div>
      <RunReport id={maker} />
    </section>
  );
}
