import { Download, Grid3x3, Maximize2, Minimize2, Sheet } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Preview } from '../../nodes/preview-types.ts';
import { downloadResult } from '../actions/documents.ts';
import { IconButton } from '../shell/IconButton.tsx';
import { useDocument } from '../state/document.ts';
import { isFinished, isStale, useResults } from '../state/results.ts';
import { titleOf, useGraphNode, useMaker, useShownId } from '../state/selectors.ts';
import { useInsight } from '../state/use-insight.ts';
import { useWorkspace } from '../state/workspace.ts';
import { caption, Content } from './Content.tsx';
import { CopyOverlay } from './CopyOverlay.tsx';
import { MaskPainter } from './MaskPainter.tsx';
import { Obstacle } from './Obstacle.tsx';
import { RunOffer } from './RunOffer.tsx';
import { type Moment, RunReport } from './RunReport.tsx';
import { Stage } from './Stage.tsx';
import { useLargePreview } from './use-large-preview.ts';

/** The outputs of a copying method that can be laid over its picture. */
const OVERLAYS = ['seams', 'map'];

function NodeViewer({ node, tiled, onTile }: { node: GraphNode; tiled: boolean; onTile: () => void }): ReactNode {
  const { id } = node;
  const expanded = useWorkspace((state) => state.viewerExpanded);
  const catalog = useResults((state) => state.catalog);
  const [maker, shownId] = [useMaker(node), useShownId(node)];
  const [part, setPart] = useState<string>();
  const run = useResults(({ statuses }) => statuses.get(maker)?.key);
  const [scrubbed, setScrubbed] = useState<{ run?: string; moment?: Moment }>({});
  const moment = scrubbed.run === run ? scrubbed.moment : undefined;
  const [pictured, setPictured] = useState<number>();
  const [port, output] = Object.entries(catalog.get(node.type)?.outputs ?? {}).at(0) ?? [];
  const status = useResults(({ statuses }) => statuses.get(id));
  const stale = useResults((results) => isStale(results, shownId));
  const busy = useResults((state) => state.busy);
  const large = useLargePreview(moment ? maker : shownId, moment ? String(moment.step) : part, moment?.port);
  // A loss that no solver has run yet can still be tried on the start.
  const untried = useInsight(output?.type === 'loss' && (stale || !large) ? id : undefined).insight;
  const preview: Preview | undefined = untried ? { type: 'loss', terms: untried.terms } : large;
  const { insight, problem } = useInsight(pictured === undefined ? undefined : id, pictured);
  const needsRun =
    !busy && !insight && (status?.state === 'waiting' || (status?.state === 'deferred' && (stale || !large)));
  const [overlay, setOverlay] = useState('');
  const overlays = Object.entries(catalog.get(useGraphNode(maker)?.type ?? '')?.outputs ?? {}).filter(([name]) =>
    OVERLAYS.includes(name),
  );
  const [painted, strokes] =
    Object.entries(catalog.get(node.type)?.params ?? {}).find(([, { kind }]) => kind === 'strokes') ?? [];
  const content = (): ReactNode => {
    const gradient = insight?.picture;
    if (gradient) return <Stage picture={gradient} width={gradient.width} height={gradient.height} tiled={false} />;
    if (problem) return <p className="stage-text failure">{problem}</p>;
    if (preview?.type === 'image' && painted && strokes?.kind === 'strokes' && status?.state !== 'deferred')
      return <MaskPainter node={node} name={painted} spec={strokes} mask={preview} />;
    if (preview?.type === 'image' && overlays.some(([name]) => name === overlay))
      return <CopyOverlay id={maker} port={overlay} preview={preview} tiled={tiled} />;
    return preview && <Content preview={preview} tiled={tiled} />;
  };
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <span className="muted">{insight ? (insight.atStart ? 'start' : 'latest') : caption(preview)}</span>
        {preview?.type === 'features' && preview.part && preview.parts.length > 1 && (
          <select
            aria-label="Layer to show"
            title={preview.source}
            value={preview.part}
            onChange={({ target }) => setPart(target.value)}
          >
            {preview.parts.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        )}
        {preview?.type === 'loss' && status?.state === 'deferred' && (
          <select
            aria-label="What to show"
            title="A gradient shows how the term pulls each pixel: mid-grey is no pull."
            value={pictured ?? ''}
            onChange={({ target }) => setPictured(target.value ? Number(target.value) : undefined)}
          >
            <option value="">Values</option>
            {preview.terms.map(({ name }, i) => (
              <option key={i} value={i}>
                Gradient of {name}
              </option>
            ))}
          </select>
        )}
        {port && preview?.type === 'features' && preview.statistic && (
          <IconButton icon={Sheet} label="Download the numbers as CSV" onClick={() => void downloadResult(id, port)} />
        )}
        {overlays.length > 0 && (
          <select
            aria-label="Overlay"
            title="In a source map, red and green are where in the exemplar each pixel came from."
            value={overlay}
            onChange={({ target }) => setOverlay(target.value)}
          >
            <option value="">Picture</option>
            {overlays.map(([name, { label }]) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
          </select>
        )}
        {port && (output?.type === 'image' || output?.type === 'frames') && (
          <>
            <IconButton icon={Grid3x3} label="Tile 3×3" aria-pressed={tiled} onClick={onTile} />
            <IconButton
              icon={Download}
              label="Download this picture"
              disabled={!isFinished(status) || moment !== undefined}
              onClick={() => void downloadResult(id, port)}
            />
          </>
        )}
        <IconButton
          icon={expanded ? Minimize2 : Maximize2}
          label="Large viewer"
          aria-pressed={expanded}
          onClick={() => useWorkspace.setState({ viewerExpanded: !expanded })}
        />
      </div>
      <div className="stage" data-stale={stale && !insight && !untried && !painted} data-offer={needsRun}>
        {content()}
        {(status?.state === 'blocked' || status?.state === 'failed') && <Obstacle id={id} />}
        {needsRun && <RunOffer label={large ? 'Run to update' : 'Run to see it'} />}
      </div>
      <RunReport id={maker} moment={moment} onScrub={(to) => setScrubbed({ run, moment: to })} />
    </>
  );
}

export function Viewer(): ReactNode {
  const selected = useWorkspace((state) => state.selected);
  const documentId = useDocument((state) => state.id);
  const node = useDocument(
    ({ document: { nodes } }) =>
      nodes.find(({ id }) => id === selected) ??
      nodes.find(({ id }) => id === 'result') ??
      nodes.find(({ type }) => type === 'output'),
  );
  const [tiled, setTiled] = useState(false);
  return (
    <section className="viewer" aria-label="Viewer">
      {node ? (
        <NodeViewer key={[documentId, node.id].join()} node={node} tiled={tiled} onTile={() => setTiled(!tiled)} />
      ) : (
        <div className="stage">
          <p className="stage-text muted">Select a node to see its result.</p>
        </div>
      )}
    </section>
  );
}
