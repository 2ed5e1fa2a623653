// Conversions between screen and canvas coordinates, and positions for new nodes.
import type { ReactFlowInstance } from '@xyflow/react';
import type { Point } from '../shell/workspace.ts';
import { boxOf, type FlowNode, useFlow } from './flow-state.ts';

export type Position = [number, number];

export const FIT = { padding: { x: '16px', top: '48px', bottom: '16px' }, maxZoom: 1.25 } as const;

/** The size of a node with a thumbnail, plus a gap. */
const CELL = { width: 200, height: 290 };
/** The middle of a node's title. */
export const HEADER = { x: 84, y: 16 };

let canvas: ReactFlowInstance<FlowNode> | undefined;
let pointer: Point | undefined;

export function attachCanvas(instance: ReactFlowInstance<FlowNode>): void {
  canvas = instance;
}

export function trackPointer(at: Point | undefined): void {
  pointer = at;
}

export function pointerOnCanvas(): Point | undefined {
  return pointer;
}

/** Shows the whole graph, or some of its nodes. */
export function fitGraph(ids?: readonly string[]): void {
  requestAnimationFrame(() => void canvas?.fitView({ ...FIT, nodes: ids?.map((id) => ({ id })) }));
}

/** The canvas position of a node whose header is centred on a screen point. */
export function placeAt(at: Point): Position {
  const { x, y } = canvas?.screenToFlowPosition(at) ?? HEADER;
  return [Math.round(x - HEADER.x), Math.round(y - HEADER.y)];
}

/** The nearest spot to the middle of the view where a node covers no other. */
export function placeInView(): Position {
  const { left, top, width, height } = document.querySelector('.react-flow')?.getBoundingClientRect() ?? new DOMRect();
  const [x, y] = placeAt({ x: left + width / 2, y: top + height / 3 });
  const boxes = useFlow
    .getState()
    .nodes.filter(({ zIndex }) => zIndex !== -1)
    .map(boxOf);
  const offsets = [0, 1, -1, 2, -2, 3, -3, 4, -4];
  const spots = offsets.flatMap((row) =>
    offsets.map((column): Position => [x + (column * CELL.width) / 2, y + (row * CELL.height) / 2]),
  );
  const isFree = (spot: Position): boolean =>
    boxes.every(
      (box) =>
        Math.abs(box.x - spot[0]) >= CELL.width || spot[1] + CELL.height <= box.y || spot[1] >= box.y + box.height + 16,
    );
  return spots.sort((a, b) => Math.hypot(a[0] - x, a[1] - y) - Math.hypot(b[0] - x, b[1] - y)).find(isFree) ?? [x, y];
}
