// Dropping a node on a wire puts it into that wire.
import type { Edge } from '@xyflow/react';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { type Box, boxOf, type FlowNode, moveGesture, useFlow } from './flow-state.ts';
import { HEADER } from './placement.ts';
import { useRoutes } from './wire-routes.ts';
import { spliced } from './wiring.ts';

const SAMPLES = 24;
const MARK = 'data-splice';

function pathOf({ id }: Edge): SVGPathElement | null {
  return document.querySelector(`.react-flow__edge[data-id="${CSS.escape(id)}"] .react-flow__edge-path`);
}

/** The wires that pass under a box, the nearest to its title first. */
function wiresUnder(box: Box): Edge[] {
  const { nodes, edges } = useFlow.getState();
  const boxes = new Map(nodes.map((node) => [node.id, boxOf(node)]));
  const isNear = ({ id, source, target }: Edge): boolean => {
    if (useRoutes.getState().has(id)) return true;
    const a = boxes.get(source) ?? box;
    const b = boxes.get(target) ?? box;
    const across = box.x < Math.max(a.x + a.width, b.x) && box.x + box.width > Math.min(a.x + a.width, b.x);
    return across && box.y < Math.max(a.y + a.height, b.y + b.height) && box.y + box.height > Math.min(a.y, b.y);
  };
  const gapTo = (edge: Edge): number => {
    const path = pathOf(edge);
    const length = path?.getTotalLength() ?? 0;
    const gaps = Array.from({ length: path ? SAMPLES : 0 }, (_, i) => {
      const { x, y } = path?.getPointAtLength((length * (i + 0.5)) / SAMPLES) ?? box;
      const inside = x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;
      return inside ? Math.hypot(x - box.x - HEADER.x, y - box.y - HEADER.y) : Infinity;
    });
    return Math.min(...gaps);
  };
  const near = edges.filter(isNear).map((edge) => ({ edge, gap: gapTo(edge) }));
  return near
    .filter(({ gap }) => gap < Infinity)
    .sort((a, b) => a.gap - b.gap)
    .map(({ edge }) => edge);
}

export function spliceIntoWireUnder(
  graph: GraphDocument,
  id: string,
  box: Box,
): { graph: GraphDocument; wire: Edge } | undefined {
  for (const wire of wiresUnder(box)) {
    const next = spliced(graph, wire, id);
    if (next) return { graph: next, wire };
  }
  return undefined;
}

/** Only a single, unconnected node can be inserted into a wire. */
function spliceOf(dragged: FlowNode[]): ReturnType<typeof spliceIntoWireUnder> {
  const [node] = dragged;
  const free =
    dragged.length === 1 &&
    node.type === 'card' &&
    !node.data.wiredOutputs &&
    Object.keys(node.data.node.inputs).length === 0;
  return free ? spliceIntoWireUnder(useScope.getState().graph, node.id, boxOf(node)) : undefined;
}

function mark(wire: Edge | undefined): void {
  document.querySelector(`[${MARK}]`)?.removeAttribute(MARK);
  if (wire) pathOf(wire)?.setAttribute(MARK, '');
}

export function showSplice(_event: unknown, _node: unknown, dragged: FlowNode[]): void {
  mark(spliceOf(dragged)?.wire);
}

export function makeSplice(dragged: FlowNode[]): void {
  const splice = spliceOf(dragged);
  mark(undefined);
  if (splice) edit(() => splice.graph, moveGesture());
}
