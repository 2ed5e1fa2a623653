// Arrange automatically.
import type { Annotation } from '../../graph-runtime/document/schema.ts';
import { edit } from '../documents/document.ts';
import { FRAME_MARGIN } from './editing.ts';
import { boxOf, framedBy, useFlow } from './flow-state.ts';
import type { Link } from './layout/columns.ts';
import { type Box, unionOf } from './layout/geometry.ts';
import { layOut } from './layout/layered.ts';
import { drawnWires } from './wire-routes.ts';

const GAP = 40;

/** Boxes by id, relative to the top left corner of what holds them. */
type Placed = Map<string, Box>;

/** The smallest frame around each item that is in one. */
function parentFrames(sizes: Placed): Map<string, string> {
  const frames = useFlow.getState().nodes.filter(({ type }) => type === 'annotation');
  frames.sort((a, b) => (sizes.get(b.id)?.width ?? 0) - (sizes.get(a.id)?.width ?? 0));
  return new Map(frames.flatMap(({ id }) => framedBy(id).map((inner) => [inner, id] as const)));
}

/** Lays out what is in a frame, or in none. A frame within it is laid out first, and then moves as one card. */
function arrangeWithin(frame: string | undefined, current: Placed, parents: Map<string, string>): Placed {
  const { nodes, edges } = useFlow.getState();
  const blocks = nodes
    .filter(({ id }) => parents.get(id) === frame)
    .flatMap((node): Placed[] => {
      if (node.type === 'card') return [new Map([[node.id, { ...boxOf(node), x: 0, y: 0 }]])];
      const inner = arrangeWithin(node.id, current, parents);
      if (inner.size === 0) return [];
      const { x, y, width, height } = unionOf([...inner.values()]);
      const { side, top } = FRAME_MARGIN;
      return [inner.set(node.id, { x: x - side, y: y - top, width: width + 2 * side, height: height + top + side })];
    });
  const bounds = blocks.map((block) => unionOf([...block.values()]));
  const blockOf = new Map(blocks.flatMap((block, i) => [...block.keys()].map((id) => [id, i] as const)));
  const portY = (block: number, id: string, drawnAt: number | undefined): number =>
    (blocks[block].get(id)?.y ?? 0) -
    bounds[block].y +
    (drawnAt === undefined ? 0 : drawnAt - (current.get(id)?.y ?? 0));
  const links = edges.flatMap(({ id, source, target }): Link[] => {
    const from = blockOf.get(source);
    const to = blockOf.get(target);
    if (from === undefined || to === undefined || from === to) return [];
    const wire = drawnWires.get(id);
    return [{ from, to, fromY: portY(from, source, wire?.from.y), toY: portY(to, target, wire?.to.y) }];
  });
  const placed: Placed = new Map();
  layOut(bounds, links).forEach(({ x, y }, i) => {
    for (const [id, box] of blocks[i])
      placed.set(id, { ...box, x: box.x + x - bounds[i].x, y: box.y + y - bounds[i].y });
  });
  return placed;
}

/** Wires run from left to right. Each frame keeps its nodes, and notes go in a row above. */
export function arrange(): void {
  const current = new Map(useFlow.getState().nodes.map((node) => [node.id, boxOf(node)]));
  const boxes = arrangeWithin(undefined, current, parentFrames(current));
  let left = 0;
  const placed = (annotation: Annotation): Annotation => {
    const box = boxes.get(annotation.id);
    if (box) return { ...annotation, position: [box.x, box.y], size: [box.width, box.height] };
    const [width, height] = annotation.size;
    return { ...annotation, position: [(left += width + GAP) - width - GAP, -height - GAP] };
  };
  edit((graph) => ({
    ...graph,
    nodes: graph.nodes.map((node) => {
      const box = boxes.get(node.id);
      return box ? { ...node, position: [box.x, box.y] } : node;
    }),
    annotations: graph.annotations?.map(placed),
  }));
}
