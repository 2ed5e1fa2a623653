import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { accepts, type PointsParam } from '../../graph-runtime/node-api/params.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import type { Rectangle } from '../../ops/image/photo-window.ts';
import { edit } from '../documents/document.ts';
import { useResults } from '../engine/results.ts';
import { ARROWS } from '../widgets/arrow-keys.ts';
import { Stage } from './Stage.tsx';
import { useInputPreview } from './use-large-preview.ts';

type DraggedShape = Exclude<PointsParam['shape'], 'rectangle'>;

/** `outline` lists the handles that a line joins, and `start` holds the points used when the node resolves none. */
const SHAPES: Record<DraggedShape, { handles: string[]; outline: number[]; start: number[] }> = {
  quadrilateral: {
    handles: ['Top left corner', 'Top right corner', 'Bottom right corner', 'Bottom left corner'],
    outline: [0, 1, 2, 3, 0],
    start: [0.1, 0.1, 0.9, 0.1, 0.9, 0.9, 0.1, 0.9],
  },
  basis: {
    handles: ['Origin', 'End of the first vector', 'End of the second vector'],
    outline: [1, 0, 2],
    start: [0.4, 0.4, 0.6, 0.4, 0.4, 0.6],
  },
};

/** Margin for a handle on the picture's edge, as a fraction of the picture's size. */
const HANDLE_MARGIN = 0.03;

/** Moves one handle. Moving the origin of a basis moves all its points. */
function moved(points: readonly number[], shape: DraggedShape, handle: number, by: number[]): number[] {
  const moves = (i: number): boolean => i >> 1 === handle || (shape === 'basis' && handle === 0);
  return points.map((fraction, i) =>
    Number(Math.max(-1, Math.min(2, fraction + (moves(i) ? by[i % 2] : 0))).toFixed(5)),
  );
}

interface HandlesProps {
  shape: DraggedShape;
  points: readonly number[];
  /** Where the picture is on the stage. */
  frame: Rectangle;
  onChange: (points: number[], gesture?: symbol) => void;
}

/** A drag changes the document when it ends, since the graph may take seconds to follow. */
function Handles({ shape, points, frame, onChange }: HandlesProps): ReactNode {
  const [drag, setDrag] = useState<{ x: number; y: number; points: readonly number[] }>();
  const typing = useRef<symbol>(undefined);
  const shown = drag?.points ?? points;
  const placeOf = (handle: number): number[] => [
    frame.left + shown[2 * handle] * frame.width,
    frame.top + shown[2 * handle + 1] * frame.height,
  ];
  const shifted = (handle: number, x: number, y: number): number[] =>
    moved(points, shape, handle, [x / frame.width, y / frame.height]);
  const press = ({ button, currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    if (button !== 0) return;
    currentTarget.setPointerCapture(pointerId);
    setDrag({ x: clientX, y: clientY, points });
  };
  const release = (): void => {
    if (drag && drag.points !== points) onChange([...drag.points]);
    setDrag(undefined);
  };
  const nudge = (event: KeyboardEvent, handle: number): void => {
    const [x, y] = ARROWS.get(event.key)?.map((step) => step * (event.shiftKey ? 10 : 1)) ?? [];
    if (x === undefined) return;
    event.preventDefault();
    onChange(shifted(handle, x, y), typing.current);
  };
  const outline = SHAPES[shape].outline.map((handle) => placeOf(handle).join()).join(' ');
  return (
    <div className="handles" data-shape={shape}>
      <svg aria-hidden>
        <polyline points={outline} />
        <polyline points={outline} />
      </svg>
      {SHAPES[shape].handles.map((label, handle) => (
        <button
          key={label}
          className="drag-handle"
          aria-label={label}
          title={`${label}. Drag it, or use the arrow keys.`}
          style={{ left: placeOf(handle)[0], top: placeOf(handle)[1] }}
          onFocus={() => (typing.current = Symbol('arrow keys'))}
          onKeyDown={(event) => nudge(event, handle)}
          onPointerDown={press}
          onPointerMove={({ clientX, clientY }) =>
            drag && setDrag({ ...drag, points: shifted(handle, clientX - drag.x, clientY - drag.y) })
          }
          onPointerUp={release}
          onPointerCancel={() => setDrag(undefined)}
        />
      ))}
    </div>
  );
}

interface Props {
  node: GraphNode;
  name: string;
  spec: PointsParam;
  /** The node's preview. If it is a diagram drawn over the input, it is shown in place of the input. */
  preview: Preview | undefined;
}

/** Handles for a points parameter, over the node's first input. They start at the points that the node resolved. */
export function PointsEditor({ node, name, spec, preview }: Props): ReactNode {
  const shape = spec.shape as DraggedShape;
  const input = useInputPreview(node);
  const resolved = useResults(({ statuses }) => statuses.get(node.id)?.resolved?.[name]);
  const points =
    [node.params[name], resolved].find(
      (value): value is number[] => accepts(spec, value) && Array.isArray(value) && value.length > 0,
    ) ?? SHAPES[shape].start;
  const under = preview && 'caption' in preview && 'width' in preview ? preview : input;
  if (!under) return null;
  const onChange = (next: number[], gesture?: symbol): void =>
    edit((document) => setParam(document, node.id, name, next), gesture);
  const fitScale = 2 * Math.max(0.5, ...points.map((fraction) => Math.abs(fraction - 0.5))) + HANDLE_MARGIN;
  return (
    <Stage key={[under.width, under.height].join()} {...under} tiled={false} fitScale={fitScale}>
      {(frame) => <Handles shape={shape} points={points} frame={frame} onChange={onChange} />}
    </Stage>
  );
}
