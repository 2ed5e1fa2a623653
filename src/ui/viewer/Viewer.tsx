import { Download, Grid3x3, Maximize2, Minimize2, Sheet } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { Preview } from '../../nodes/preview-types.ts';
import { downloadResult } from '../actions/documents.ts';
import { IconButton } from '../shell/IconButton.tsx';
import { edit, useDocument } from '../state/document.ts';
import { isFinished, isStale, useResults } from '../state/results.ts';
import { titleOf, useGraphNode, useMaker, useShownId } from '../state/selectors.ts';
import { useInsight } from '../state/use-insight.ts';
import { useWorkspace } from '../state/workspace.ts';
import { caption, Content } from './Content.tsx';
import { CopyOverlay } from './CopyOverlay.tsx';
import { Gallery } from './Gallery.tsx';
import { LiveStage } from './LiveStage.tsx';
import { MaskPainter } from './MaskPainter.tsx';
import { NumbersLine } from './NumbersLine.tsx';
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
  const spec = catalog.get(node.type);
  const outputs = Object.entries(spec?.outputs ?? {}).filter(([name]) => !OVERLAYS.includes(name));
  const [otherPort, setOtherPort] = useState<string>();
  const [port, output] = outputs.find(([name]) => name === otherPort) ?? outputs.at(0) ?? [];
  const makerNode = useGraphNode(maker);
  const makerSpec = catalog.get(makerNode?.type ?? '');
  const [picker] =
    Object.entries(spec?.params ?? {}).find(([, param]) => param.kind === 'number' && param.picks === 'gallery') ?? [];
  const status = useResults(({ statuses }) => statuses.get(id));
  const stale = useResults((results) => isStale(results, shownId));
  const busy = useResults((state) => state.busy);
  const large = useLargePreview(
    moment ? maker : shownId,
    moment ? String(moment.step) : part,
    moment?.port ?? otherPort,
  );
  // A loss that no solver has run yet can still be tried on the start.
  const untried = useInsight(output?.type === 'loss' && (stale || !large) ? id : undefined).insight;
  const preview: Preview | undefined = untried ? { type: 'loss', terms: untried.terms } : large;
  const { insight, problem } = useInsight(pictured === undefined ? undefined : id, pictured);
  const needsRun =
    !busy && !insight && (status?.state === 'waiting' || (status?.state === 'deferred' && (stale || !large)));
  const [overlay, setOverlay] = useState('');
  const overlays = Object.entries(makerSpec?.outputs ?? {}).filter(([name]) => OVERLAYS.includes(name));
  const [painted, strokes] = Object.entries(spec?.params ?? {}).find(([, { kind }]) => kind === 'strokes') ?? [];
  const content = (): ReactNode => {
    const gradient = insight?.picture;
    if (gradient) return <Stage picture={gradient} width={gradient.width} height={gradient.height} tiled={false} />;
    if (problem) return <p className="stage-text failure">{problem}</p>;
    if (preview?.type === 'image' && painted && strokes?.kind === 'strokes' && status?.state !== 'deferred')
      return <MaskPainter node={node} name={painted} spec={strokes} mask={preview} />;
    if (preview?.type === 'image' && overlays.some(([name]) => name === overlay))
      return <CopyOverlay id={maker} port={overlay} preview={preview} tiled={tiled} />;
    if (preview?.type === 'image' && makerSpec?.live && run && isFinished(status) && !stale && !otherPort)
      return (
        <LiveStage
          key={run}
          id={maker}
          result={run}
          rotation={Number(makerNode?.params.rotation ?? 0)}
          preview={preview}
          tiled={tiled}
        />
      );
    if (preview?.type === 'model' && preview.gallery && picker) {
      const onPick = (step: number): void => edit((document) => setParam(document, id, picker, step));
      return <Gallery gallery={preview.gallery} onPage={(page) => setPart(String(page))} onPick={onPick} />;
    }
    return preview && <Content preview={preview} tiled={tiled} />;
  };
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <span className="muted">{insight ? (insight.atStart ? 'start' : 'latest') : caption(preview)}</span>
        {outputs.length > 1 && (
          <select
            aria-label="Output to show"
            value={port}
            onChange={({ target }) => setOtherPort(target.selectedIndex > 0 ? target.value : undefined)}
          >
            {outputs.map(([name, { label }]) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
          </select>
        )}
        {(preview?.type === 'features' || preview?.type === 'model') && preview.part && preview.parts.length > 1 && (
          <select
            aria-label={preview.type === 'model' ? 'Part to show' : 'Layer to show'}
            title={preview.type === 'model' ? undefined : preview.source}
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
        {port && preview?.type === 'model' && preview.saves && (
          <IconButton icon={Download} label="Download the model" onClick={() => void downloadResult(id, port)} />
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
      {preview?.type === 'model' && preview.numbers && <NumbersLine numbers={preview.numbers} />}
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
