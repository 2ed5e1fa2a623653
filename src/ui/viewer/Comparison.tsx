import { type ReactNode, useState } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useCatalog } from '../documents/scope.ts';
import { useProducer, useShownId } from '../engine/producer.ts';
import { isStale, useResults } from '../engine/results.ts';
import { titleOf } from '../graph/nodes.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { useKept } from './kept-picture.ts';
import type { Probe } from './PixelValues.tsx';
import { ShapeButtons, type ShapeProps } from './ShapeButtons.tsx';
import { Stage, type StagePicture } from './Stage.tsx';
import { ViewerButtons } from './ToolbarButtons.tsx';
import type { LargePreview } from './use-large-preview.ts';
import { useViewerPreview } from './use-viewer-preview.ts';

/** The pinned output as it was pinned, as it is now, and the selected node's. */
type Operand = 'kept' | 'latest' | 'selected';

function pictureOf(preview: LargePreview | undefined): StagePicture | undefined {
  if (!preview || !('picture' in preview)) return undefined;
  return preview.type === 'image' ? preview : { ...preview.picture, picture: preview.picture };
}

/**
 * Two pictures at one pixel scale, with a wipe between them: the pinned output against another node's, or against its
 * own earlier picture.
 */
export function Comparison({
  left,
  port,
  right,
  shape,
  onShape,
}: ShapeProps & { left: GraphNode; port: string; right: GraphNode }): ReactNode {
  const catalog = useCatalog();
  const [at, setAt] = useState(0.5);
  const [choice, setChoice] = useState<string>();
  const kept = useKept();
  const leftId = useShownId(left);
  const rightId = useShownId(right);
  const leftPort = leftId === left.id ? port : undefined;
  const outdated = useResults((results) => isStale(results, leftId));
  const pictures = {
    kept: kept.picture,
    latest: pictureOf(useViewerPreview(leftId, leftPort)),
    selected: pictureOf(useViewerPreview(rightId)),
  };
  const isFirstOutput = Object.keys(catalog.get(left.type)?.outputs ?? {}).at(0) === port;
  const isSame = useProducer(left) === useProducer(right) && isFirstOutput;
  const pairs: [Operand, Operand][] = [['latest', 'selected']];
  if (kept.picture) pairs.push(['kept', 'latest'], ['kept', 'selected']);
  const againstItself = kept.picture !== undefined && (kept.shown || isSame || !pictures.selected);
  const pair = pairs.find((other) => other.join() === choice) ?? pairs[Number(againstItself)];
  const [a, b] = pair.map((operand) => pictures[operand]);
  const names = {
    kept: 'As pinned',
    latest: pair[0] === 'kept' ? 'Latest' : 'Pinned',
    selected: titleOf(right, catalog),
  };
  const probes: Record<Operand, Probe | undefined> = {
    kept: kept.picture?.result,
    latest: { node: leftId, port: leftPort },
    selected: { node: rightId },
  };
  const tiled = shape === 'tiled';
  const caption = pair[1] === 'latest' ? '' : left === right ? 'Select another node.' : `against ${names.selected}`;
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(left, catalog)}</h2>
        <span className="muted">{caption}</span>
        <Chooser
          label="What to compare"
          options={pairs.map((other) => [
            other.join(),
            `${other[0] === 'kept' ? 'As pinned' : 'Latest'} and ${other[1]}`,
          ])}
          value={pair.join()}
          onChange={setChoice}
        />
        <ViewerButtons source={{ node: left.id, port }} pinned />
      </div>
      <div className="stage">
        {a && b ? (
          <Stage
            key={[b.width, b.height, tiled].join()}
            {...b}
            tiled={tiled}
            wipe={{ ...a, at }}
            probes={pair.map((operand) => probes[operand] ?? { node: '' })}
          />
        ) : (
          <p className="stage-text muted">
            {titleOf(a && pair[1] === 'selected' ? right : left, catalog)} has no picture to compare.
          </p>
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
      <p className="wipe-sides note">
        {pair.map((operand) => (
          <span key={operand}>
            {names[operand]}
            {operand === 'latest' && outdated && ' (waits for Run)'}
          </span>
        ))}
      </p>
    </>
  );
}
