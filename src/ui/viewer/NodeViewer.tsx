import { Download, Sheet } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { THROUGH } from '../../graph-runtime/groups/definitions.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { edit } from '../documents/document.ts';
import { useCatalog } from '../documents/scope.ts';
import { useMaker, useSavable, useShownId } from '../engine/producer.ts';
import { isFinished, isStale, useResults } from '../engine/results.ts';
import { downloadResult } from '../files/export.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { SideBySide } from '../node-views/compare.tsx';
import { LiveStage } from '../node-views/nca-player.tsx';
import { SweepSheet } from '../node-views/sweep.tsx';
import { useWorkspace } from '../shell/workspace.ts';
import { RunOffer } from '../solvers/RunPrompt.tsx';
import { type Moment, RunReport } from '../solvers/RunReport.tsx';
import { useInsight } from '../solvers/use-term-gradients.ts';
import { Gallery } from '../value-views/model/Gallery.tsx';
import { NumbersLine } from '../value-views/model/NumbersLine.tsx';
import { Chooser } from '../widgets/Chooser.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { caption, Content } from './Content.tsx';
import { CopyOverlay } from './CopyOverlay.tsx';
import { MaskPainter } from './MaskPainter.tsx';
import { PointsEditor } from './PointsEditor.tsx';
import { ShapeButtons, type Shaping } from './ShapeButtons.tsx';
import { Stage } from './Stage.tsx';
import { PictureDownload, ViewerButtons } from './ToolbarButtons.tsx';
import { Obstacle } from './UpstreamError.tsx';
import { useLargePreview } from './use-large-preview.ts';

const Solid = lazy(() => import('./Preview3d.tsx'));

/** The outputs of a copying method that can be laid over its picture. */
const OVERLAYS = ['seams', 'map'];

export function NodeViewer({
  node,
  pinnedPort,
  shape = 'flat',
  onShape,
}: Partial<Shaping> & { node: GraphNode; pinnedPort?: string }): ReactNode {
  const { id } = node;
  const catalog = useCatalog();
  const maker = useMaker(node);
  const shownId = useShownId(node);
  const savable = useSavable(node);
  const makerNode = useGraphNode(maker);
  const spec = catalog.get(node.type);
  const makerSpec = catalog.get(makerNode?.type ?? '');
  const status = useResults(({ statuses }) => statuses.get(id));
  const run = useResults(({ statuses }) => statuses.get(maker)?.key);
  const stale = useResults((results) => isStale(results, shownId));
  const busy = useResults((state) => state.busy);

  const outputs = Object.entries(spec?.outputs ?? {}).filter(
    ([name]) => name === pinnedPort || !OVERLAYS.includes(name),
  );
  const [chosenPort, setPort] = useState(pinnedPort);
  const [port, output] = outputs.find(([name]) => name === chosenPort) ?? outputs.at(0) ?? [THROUGH];
  const otherPort = outputs.length > 0 && port !== outputs[0][0] ? port : undefined;
  const [part, setPart] = useState<string>();
  const [overlay, setOverlay] = useState('');
  const [pictured, setPictured] = useState<number>();
  const [scrubbed, setScrubbed] = useState<{ run?: string; moment?: Moment }>({});
  const moment = scrubbed.run === run ? scrubbed.moment : undefined;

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
  const overlays = Object.entries(makerSpec?.outputs ?? {}).filter(([name]) => !otherPort && OVERLAYS.includes(name));
  const params = Object.entries(spec?.params ?? {});
  const [painted, strokes] = params.find(([, { kind }]) => kind === 'strokes') ?? [];
  const [pointed, points] = params.find(([, param]) => param.kind === 'points' && param.shape !== 'rectangle') ?? [];
  const [showsResult, setShowsResult] = useState(false);
  const dragging = pointed !== undefined && !showsResult && !otherPort && !node.bypassed;
  const [picker] = params.find(([, param]) => param.kind === 'number' && param.picks === 'gallery') ?? [];
  const giver = useGraphNode(
    spec?.role === 'output' && output?.type === 'image' ? Object.values(node.inputs).at(0)?.node : id,
  );
  const comparing = giver?.type === 'compare' && !giver.bypassed && !otherPort ? giver : undefined;
  const source = { node: id, port };
  const tiled = shape === 'tiled';

  const content = (): ReactNode => {
    const gradient = insight?.picture;
    if (gradient) return <Stage picture={gradient} width={gradient.width} height={gradient.height} tiled={false} />;
    if (problem) return <p className="stage-text failure">{problem}</p>;
    if (preview?.type === 'model' && preview.gallery && picker) {
      const onPick = (step: number): void => edit((document) => setParam(document, id, picker, step));
      return <Gallery gallery={preview.gallery} onPage={(page) => setPart(String(page))} onPick={onPick} />;
    }
    if (dragging && points?.kind === 'points' && points.shape !== 'rectangle') {
      const diagram = preview?.type === 'pattern' ? preview : undefined;
      return <PointsEditor node={node} name={pointed} spec={points} shape={points.shape} diagram={diagram} />;
    }
    if (comparing) return <SideBySide node={comparing} tiled={tiled} />;
    if (preview?.type !== 'image') return preview && <Content preview={preview} tiled={tiled} />;
    if (painted && strokes?.kind === 'strokes' && status?.state !== 'deferred')
      return <MaskPainter node={node} name={painted} spec={strokes} mask={preview} />;
    if (preview.cells && makerNode && makerSpec?.sweeps && isFinished(status) && !stale)
      return <SweepSheet node={makerNode} preview={preview} cells={preview.cells} />;
    if (shape === 'sphere' || shape === 'cube') return <Solid picture={preview.picture} shape={shape} />;
    if (overlays.some(([name]) => name === overlay))
      return <CopyOverlay id={maker} port={overlay} preview={preview} tiled={tiled} />;
    if (makerSpec?.live && run && isFinished(status) && !stale && !otherPort)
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
    return <Content preview={preview} tiled={tiled} probes={shownId === id ? [source] : []} />;
  };
  const choosePort = (name: string): void =>
    pinnedPort ? useWorkspace.setState({ pinned: { node: id, port: name } }) : setPort(name);
  const pictorial = preview?.type === 'image' || preview?.type === 'frames';
  const editing = painted !== undefined || dragging;
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <span className="muted" title={caption(preview)}>
          {insight ? (insight.atStart ? 'start' : 'latest') : caption(preview)}
        </span>
        <Chooser
          label="Output to show"
          options={outputs.map(([name, { label }]) => [name, label])}
          value={port}
          onChange={choosePort}
        />
        {(preview?.type === 'features' || preview?.type === 'model') && preview.part && (
          <Chooser
            label={preview.type === 'model' ? 'Part to show' : 'Layer to show'}
            title={preview.type === 'model' ? undefined : preview.source}
            options={preview.parts.map((name) => [name, name])}
            value={preview.part}
            onChange={setPart}
          />
        )}
        {preview?.type === 'loss' && status?.state === 'deferred' && (
          <Chooser
            label="What to show"
            title="A gradient shows how the term pulls each pixel: mid-grey is no pull."
            options={[
              ['', 'Values'],
              ...preview.terms.map(({ name }, i) => [String(i), `Gradient of ${name}`] as const),
            ]}
            value={String(pictured ?? '')}
            onChange={(value) => setPictured(value ? Number(value) : undefined)}
          />
        )}
        {points && output?.type === 'image' && !otherPort && (
          <Chooser
            label="What to show"
            options={[
              ['', points.label],
              ['result', 'Result'],
            ]}
            value={showsResult ? 'result' : ''}
            onChange={(value) => setShowsResult(value !== '')}
          />
        )}
        <Chooser
          label="Overlay"
          title="In a source map, red and green are where in the exemplar each pixel came from."
          options={[['', 'Picture'], ...overlays.map(([name, { label }]) => [name, label] as const)]}
          value={overlay}
          onChange={setOverlay}
        />
        {(preview?.type === 'measures' || (preview?.type === 'features' && preview.statistic)) && (
          <IconButton icon={Sheet} label="Download the numbers as CSV" onClick={() => void downloadResult(id, port)} />
        )}
        {preview?.type === 'model' && preview.saves && (
          <IconButton icon={Download} label="Download the model" onClick={() => void downloadResult(id, port)} />
        )}
        {pictorial && (
          <PictureDownload
            source={source}
            disabled={!savable || moment !== undefined}
            formats={preview.type === 'image'}
          />
        )}
        <ViewerButtons source={output && source} pinned={pinnedPort !== undefined} />
      </div>
      <div
        className="stage"
        data-stale={stale && !insight && !untried && !editing}
        data-offer={needsRun}
        data-editing={editing}
      >
        <Suspense>{content()}</Suspense>
        {pictorial && !editing && onShape && (
          <ShapeButtons
            shape={shape}
            onShape={onShape}
            solids={preview.type === 'image' && !comparing}
            tiles={preview.type === 'image' ? preview.tiles : undefined}
          />
        )}
        {(status?.state === 'blocked' || status?.state === 'failed') && <Obstacle id={id} />}
        {needsRun && <RunOffer label={large ? 'Run to update' : 'Run to see it'} />}
      </div>
      {preview?.type === 'model' && preview.numbers && <NumbersLine numbers={preview.numbers} />}
      <RunReport id={maker} moment={moment} onScrub={(to) => setScrubbed({ run, moment: to })} />
    </>
  );
}
