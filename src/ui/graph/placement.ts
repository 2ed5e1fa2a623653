// Conversions between screen and canvas coordinates, and positions for new nodes.
import type { ReactFlowInstance } from '@xyflow/react';
import type { Point } from '../shell/workspace.ts';
import { type Box, boxOf, type FlowNode, useFlow } from './flow-state.ts';
import { contains, freeSpot } from './free-spot.ts';

export type Position = [number, number];

export const FIT = { padding: { x: '20px', top: '48px', bottom: '16px' }, maxZoom: 1.25 } as const;

/** The size of a node with a thumbnail and a setting or two. */
const DEFAULT_SIZE = { width: 164, height: 290 };
/** The row of buttons at the top of the canvas, in screen pixels. */
const BUTTONS_HEIGHT = 40;
const MARGIN = 8;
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

/** The part of the graph that is in view. */
export function visibleBox(): Box | undefined {
  const rectangle = document.querySelector('.react-flow')?.getBoundingClientRect();
  if (!canvas || !rectangle?.width) return undefined;
  const { zoom } = canvas.getViewport();
  const corner = canvas.screenToFlowPosition({ x: rectangle.left, y: rectangle.top + BUTTONS_HEIGHT });
  return { ...corner, width: rectangle.width / zoom, height: (rectangle.height - BUTTONS_HEIGHT) / zoom };
}

/** Pans as little as brings a box into view. */
export function reveal(box: Box): void {
  const view = visibleBox();
  if (!canvas || !view || contains(view, box)) return;
  const { x, y, zoom } = canvas.getViewport();
  const shift = (start: number, size: number, from: number, room: number): number =>
    zoom * Math.max(from + MARGIN - start, Math.min(0, from + room - MARGIN - start - size));
  void canvas.setViewport({
    x: x + shift(box.x, box.width, view.x, view.width),
    y: y + shift(box.y, box.height, view.y, view.height),
    zoom,
  });
}

/** The nodes and notes, but for one. A node may lie in a frame. */
export function obstacles(except?: string): Box[] {
  return useFlow
    .getState()
    .nodes.filter(({ id, zIndex }) => id !== except && zIndex !== -1)
    .map(boxOf);
}

/** The nearest spot to the middle of the view where a node of the usual size covers no other. */
export function placeInView(): Position {
  const { left, top, width, height } = document.querySelector('.react-flow')?.getBoundingClientRect() ?? new DOMRect();
  const [x, y] = placeAt({ x: left + width / 2, y: top + height / 3 });
  const spot = freeSpot({ x, y, ...DEFAULT_SIZE }, obstacles(), visibleBox());
  reveal(spot);
  return [Math.round(spot.x), Math.round(spot.y)];
}
