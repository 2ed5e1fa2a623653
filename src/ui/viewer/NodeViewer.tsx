import { type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { THROUGH } from '../../graph-runtime/groups/definitions.ts';
import { useCatalog } from '../documents/scope.ts';
import { useProducer, useSavable, useShownId } from '../engine/producer.ts';
import { isComputing, isFinished, isStale, useResults } from '../engine/results.ts';
import { titleOf } from '../graph/nodes.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { RunPrompt } from '../solvers/RunPrompt.tsx';
import { RunReport } from '../solvers/RunReport.tsx';
import { useEarlierStep } from '../solvers/use-earlier-step.ts';
import { useDeferredLoss } from '../solvers/use-term-gradients.ts';
import { captionOf, valueViewOf } from '../value-views/registry.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { showsMatrices } from './matrices/shows-matrices.ts';
import { isOverlayPort } from './OverlayStage.tsx';
import type { ShapeProps } from './ShapeButtons.tsx';
import { ViewerButtons } from './ToolbarButtons.tsx';
import { UpstreamError } from './UpstreamError.tsx';
import { useViewerPreview } from './use-viewer-preview.ts';
import type { ViewProps } from './view-props.ts';
import { isEditing, ViewerContent } from './ViewerContent.tsx';

interface Props extends Partial<ShapeProps> {
  node: GraphNode;
  pinnedPort?: string;
}

/** One output of a node, with its toolbar and its solver's progress. Value views and node views supply the content. */
export function NodeViewer({ node, pinnedPort, shape = 'flat', onShape }: Props): ReactNode {
  const { id } = node;
  const catalog = useCatalog();
  const spec = catalog.get(node.type);
  const producer = useProducer(node);
  const shownId = useShownId(node);
  const savable = useSavable(node);
  const status = useResults(({ statuses }) => statuses.get(id));
  const stale = useResults((results) => isStale(results, shownId));
  const busy = useResults(isComputing);
  const [chosenPort, setPort] = useState(pinnedPort);
  const [part, onPart] = useState<string>();
  const [mode, onMode] = useState('');
  const scrubbing = useEarlierStep(producer);

  const outputs = Object.entries(spec?.outputs ?? {}).filter(([name]) => name === pinnedPort || !isOverlayPort(name));
  const [port, output] = outputs.find(([name]) => name === chosenPort) ?? outputs.at(0) ?? [THROUGH];
  const isFirstOutput = outputs.length === 0 || port === outputs[0][0];
  const earlier = scrubbing.step !== undefined;
  const latest = useViewerPreview(shownId, isFirstOutput ? undefined : port, part);
  const large = scrubbing.preview ?? latest;
  const { preview: evaluated, gradient, note } = useDeferredLoss(id, output, stale || !large, mode);
  const preview = evaluated ?? large;
  const { gradients } = gradient;
  const source = { node: id, port };
  const view: ViewProps = {
    node,
    spec,
    status,
    source,
    isFirstOutput,
    producer,
    current: isFinished(status) && !stale,
    savable: savable && !earlier,
    probes: shownId === id && !earlier ? [source] : [],
    shape,
    shown: earlier ? undefined : { node: shownId, port: isFirstOutput ? undefined : port },
    part,
    onPart,
    mode,
    onMode,
    gradient,
  };
  const { Toolbar, Footer } = valueViewOf(preview?.type ?? output?.type) ?? {};
  const matrices = showsMatrices(view);
  const caption = matrices ? '' : (scrubbing.caption ?? captionOf(preview));
  const editing = isEditing(view);
  const needsRun =
    !busy &&
    !gradients &&
    !matrices &&
    (status?.state === 'waiting' || (status?.state === 'deferred' && (stale || !large)));
  const choosePort = (name: string): void => {
    onMode('');
    if (pinnedPort) useWorkspace.setState({ pinned: { node: id, port: name } });
    else setPort(name);
  };

  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <span className="muted" title={caption}>
          {gradients ? (gradients.atStart ? 'start' : 'latest') : caption}
        </span>
        <Chooser
          label="Output to show"
          options={outputs.map(([name, { label }]) => [name, label])}
          value={port}
          onChange={choosePort}
        />
        {Toolbar && <Toolbar {...view} preview={preview} />}
        <ViewerButtons source={output && source} pinned={pinnedPort !== undefined} />
      </div>
      <div
        className="stage"
        data-stale={stale && !evaluated && !editing}
        data-needs-run={needsRun}
        data-editing={editing}
      >
        <ViewerContent view={view} preview={preview} onShape={onShape} />
        {(status?.state === 'blocked' || status?.state === 'failed') && <UpstreamError id={id} />}
        {needsRun && <RunPrompt label={large ? 'Run to update' : 'Run to see it'} />}
        {(scrubbing.note ?? note) && !matrices && <span className="stage-caption">{scrubbing.note ?? note}</span>}
      </div>
      {preview && Footer && <Footer preview={preview} />}
      <RunReport id={producer} scrubbing={scrubbing} />
    </>
  );
}
