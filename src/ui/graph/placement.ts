import { useReactFlow } from '@xyflow/react';
import { useMemo } from 'react';
import { addNode, freeId } from '../../graph-runtime/document/edit.ts';
import { edit, useDocument } from '../state/document.ts';
import { useResults } from '../state/results.ts';
import { select, useFlow } from './flow-state.ts';

type Position = [number, number];

/** The drag data that carries a node's type from the palette. */
export const NODE_DRAG = 'application/x-texloom-node';

/** Room for a node with a picture, and a gap. */
const CELL = { width: 200, height: 290 };
const HEADER = { x: 84, y: 16 };

export function placeNode(type: string, position: Position): void {
  const spec = useResults.getState().catalog.get(type);
  if (!spec) return;
  const id = freeId(useDocument.getState().document, type);
  edit((document) => addNode(document, spec, id, position));
  select(id);
}

/** The nearest spot to `wanted` where a node covers no other. */
function freeSpot([x, y]: Position): Position {
  const { nodes } = useFlow.getState();
  const offsets = [0, 1, -1, 2, -2, 3, -3, 4, -4];
  const spots = offsets.flatMap((row) =>
    offsets.map((column): Position => [x + (column * CELL.width) / 2, y + (row * CELL.height) / 2]),
  );
  const isFree = ([left, top]: Position): boolean =>
    nodes.every(
      ({ position, measured }) =>
        Math.abs(position.x - left) >= CELL.width ||
        top + CELL.height <= position.y ||
        top >= position.y + (measured?.height ?? CELL.height) + 16,
    );
  return spots.sort((a, b) => Math.hypot(a[0] - x, a[1] - y) - Math.hypot(b[0] - x, b[1] - y)).find(isFree) ?? [x, y];
}

export function usePlacement(): {
  underPointer(event: { clientX: number; clientY: number }): Position;
  inView(): Position;
} {
  const { screenToFlowPosition } = useReactFlow();
  return useMemo(() => {
    const underPointer = ({ clientX, clientY }: { clientX: number; clientY: number }): Position => {
      const { x, y } = screenToFlowPosition({ x: clientX, y: clientY });
      return [Math.round(x - HEADER.x), Math.round(y - HEADER.y)];
    };
    const inView = (): Position => {
      const { left, top, width, height } =
        document.querySelector('.react-flow')?.getBoundingClientRect() ?? new DOMRect();
      return freeSpot(underPointer({ clientX: left + width / 2, clientY: top + height / 3 }));
    };
    return { underPointer, inView };
  }, [screenToFlowPosition]);
}
