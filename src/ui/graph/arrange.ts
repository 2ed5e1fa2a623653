// Automatic layout.
import { Graph, layout } from '@dagrejs/dagre';
import type { Annotation } from '../../graph-runtime/document/schema.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { FRAME_MARGIN } from './editing.ts';
import { boundsOf, type Box, framedBy, unionOf } from './flow-state.ts';

const GAP = 40;

/** Wires run from left to right. Each frame keeps its nodes, and notes go in a row above. */
export function arrange(): void {
  const { nodes, annotations = [] } = useScope.getState().graph;
  const model = new Graph({ compound: true }).setGraph({ rankdir: 'LR', nodesep: GAP, ranksep: GAP });
  // Dagre keys plain objects by id, so ids such as "constructor" are replaced by generated names.
  const names = new Map([...nodes, ...annotations].map(({ id }, i) => [id, `n${i}`]));
  const nameOf = (id: string): string => names.get(id) ?? '';
  for (const { id } of nodes) model.setNode(nameOf(id), { ...boundsOf(new Set([id])) });
  for (const { id, inputs } of nodes)
    for (const { node } of Object.values(inputs))
      if (model.hasNode(nameOf(node))) model.setEdge(nameOf(node), nameOf(id), {});
  const frames = new Map(
    annotations.map(({ id }) => [id, framedBy(id).filter((other) => model.hasNode(nameOf(other)))]),
  );
  for (const [frame, inside] of frames)
    for (const id of inside) model.setNode(nameOf(frame), {}).setParent(nameOf(id), nameOf(frame));
  layout(model);
  const boxOf = (id: string): Box => {
    const { x, y, width, height } = model.node(nameOf(id)) as Box;
    return { x: Math.round(x - width / 2), y: Math.round(y - height / 2), width, height };
  };
  let left = 0;
  const placed = (annotation: Annotation): Annotation => {
    const inside = frames.get(annotation.id) ?? [];
    const [width, height] = annotation.size;
    if (inside.length === 0)
      return { ...annotation, position: [(left += width + GAP) - width - GAP, -height - 2 * GAP] };
    const box = unionOf(inside.map(boxOf));
    const { side, top } = FRAME_MARGIN;
    return {
      ...annotation,
      position: [box.x - side, box.y - top],
      size: [box.width + 2 * side, box.height + top + side],
    };
  };
  edit((graph) => ({
    ...graph,
    nodes: graph.nodes.map((node) => ({ ...node, position: [boxOf(node.id).x, boxOf(node.id).y] })),
    annotations: graph.annotations?.map(placed),
  }));
}
