// The graph as React Flow nodes and edges, with the state that is not in the document: sizes, selection and drags.
import type { Edge, EdgeChangeset, Node, NodeChangeset } from '@xyflow/react';
import { create } from 'zustand';
import type { Annotation, GraphNode } from '../../graph-runtime/document/schema.ts';
import { analyse } from '../../graph-runtime/evaluation/analysis.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { type Box, unionOf } from './layout/geometry.ts';
import { titleOf } from './nodes.ts';

/** `wiredOutputs` lists the connected outputs, so that a node of unknown type can show them. */
export type CardNode = Node<{ node: GraphNode; wiredOutputs: string }, 'card'>;
export type AnnotationNode = Node<{ annotation: Annotation }, 'annotation'>;
export type FlowNode = CardNode | AnnotationNode;

export type { Box };

/** The size assumed for a node that has not been measured yet. */
const DEFAULT_SIZE = { width: 164, height: 250 };

export const useFlow = create<{ nodes: FlowNode[]; edges: Edge[] }>(() => ({ nodes: [], edges: [] }));

function annotationNode(annotation: Annotation, old: FlowNode | undefined): FlowNode {
  if (old?.type === 'annotation' && old.data.annotation === annotation) return old;
  const { id, kind, position, size } = annotation;
  return {
    id,
    type: 'annotation',
    selected: old?.selected,
    measured: old?.measured,
    position: { x: position[0], y: position[1] },
    width: size[0],
    height: size[1],
    ariaLabel: kind === 'frame' ? 'Frame' : 'Note',
    data: { annotation },
    // A frame lies behind the wires, and only its title takes the pointer.
    ...(kind === 'frame' && { zIndex: -1, style: { pointerEvents: 'none' } }),
  };
}

function synchronise(keep: boolean): void {
  const { graph, catalog, unfolded, path } = useScope.getState();
  const analysis = analyse(unfolded.document, catalog);
  const byId = new Map(graph.nodes.map((node) => [node.id, node]));
  const oldNodes = new Map(keep ? useFlow.getState().nodes.map((node) => [node.id, node]) : []);
  const oldEdges = new Map(keep ? useFlow.getState().edges.map((edge) => [edge.id, edge]) : []);
  const outputs = new Map<string, Set<string>>();
  const edges = graph.nodes.flatMap(({ id: target, inputs }) =>
    Object.entries(inputs).flatMap(([targetHandle, wire]): Edge[] => {
      const { node: source, port: sourceHandle } = wire;
      if (!byId.has(source)) return [];
      outputs.set(source, (outputs.get(source) ?? new Set<string>()).add(sourceHandle));
      const id = `${source}.${sourceHandle}>${target}.${targetHandle}`;
      const origin = unfolded.locate(path, wire);
      const from = origin && analysis.get(origin.node);
      const type = (origin && own(from?.spec?.outputs ?? {}, origin.port)?.type) ?? 'unknown';
      const className = `type-${type}${from?.deferred ? ' deferred' : ''}`;
      const old = oldEdges.get(id);
      return [
        old?.className === className ? old : { ...old, id, source, sourceHandle, target, targetHandle, className },
      ];
    }),
  );
  const cards = graph.nodes.map((node): FlowNode => {
    const old = oldNodes.get(node.id);
    const wiredOutputs = [...(outputs.get(node.id) ?? [])].join();
    if (old?.type === 'card' && old.data.node === node && old.data.wiredOutputs === wiredOutputs) return old;
    return {
      id: node.id,
      type: 'card',
      selected: old?.selected,
      measured: old?.measured,
      position: { x: node.position[0], y: node.position[1] },
      ariaLabel: titleOf(node, catalog),
      data: { node, wiredOutputs },
    };
  });
  const annotations = (graph.annotations ?? []).map((annotation) =>
    annotationNode(annotation, oldNodes.get(annotation.id)),
  );
  useFlow.setState({ nodes: [...annotations, ...cards], edges });
}

useScope.subscribe((now, before) => synchronise(now.key === before.key));

export function boxOf({ position, width, height, measured }: FlowNode): Box {
  return {
    ...position,
    width: width ?? measured?.width ?? DEFAULT_SIZE.width,
    height: height ?? measured?.height ?? DEFAULT_SIZE.height,
  };
}

export function boundsOf(ids: ReadonlySet<string>): Box {
  return unionOf(
    useFlow
      .getState()
      .nodes.filter(({ id }) => ids.has(id))
      .map(boxOf),
  );
}

/** The ids of the items that are narrower than a frame and have their centre in it. Empty if `id` is not a frame. */
export function framedBy(id: string): string[] {
  const { nodes } = useFlow.getState();
  const frame = nodes.find((node) => node.id === id);
  if (frame?.type !== 'annotation' || frame.data.annotation.kind !== 'frame') return [];
  const outer = boxOf(frame);
  const isInside = ({ x, y, width, height }: Box): boolean =>
    width < outer.width &&
    Math.abs(x + width / 2 - outer.x - outer.width / 2) < outer.width / 2 &&
    Math.abs(y + height / 2 - outer.y - outer.height / 2) < outer.height / 2;
  return nodes.filter((node) => isInside(boxOf(node))).map((node) => node.id);
}

export function selectedIds(): Set<string> {
  return new Set(useFlow.getState().nodes.flatMap(({ id, selected }) => (selected ? id : [])));
}

function showSelection(): void {
  const [first, ...others] = useFlow.getState().nodes.filter((node) => node.selected);
  useWorkspace.setState({ selected: others.length === 0 && first?.type === 'card' ? first.id : undefined });
}

export function select(...chosen: string[]): void {
  const ids = new Set(chosen);
  const marked = <Part extends Node | Edge>(part: Part): Part =>
    Boolean(part.selected) === ids.has(part.id) ? part : { ...part, selected: ids.has(part.id) };
  useFlow.setState(({ nodes, edges }) => ({ nodes: nodes.map(marked), edges: edges.map(marked) }));
  showSelection();
}

/** Writes the positions and sizes on the canvas into the document. */
export function commitLayout(gesture?: symbol): void {
  const boxes = new Map(useFlow.getState().nodes.map((node) => [node.id, boxOf(node)]));
  const placed = <Part extends GraphNode | Annotation>(part: Part): Part => {
    const box = boxes.get(part.id);
    if (!box) return part;
    const position = [box.x, box.y].map(Math.round);
    const size = [box.width, box.height].map(Math.round);
    const resized = !('type' in part) && size.join() !== part.size.join();
    return resized || position.join() !== part.position.join() ? { ...part, position, ...(resized && { size }) } : part;
  };
  edit((graph) => {
    const nodes = graph.nodes.map(placed);
    const annotations = graph.annotations?.map(placed);
    const same =
      nodes.every((node, i) => node === graph.nodes[i]) &&
      annotations?.every((part, i) => part === graph.annotations?.[i]) !== false;
    return same ? graph : { ...graph, nodes, annotations };
  }, gesture);
}

/** The current move: its undo gesture, and the contents of each moved frame when it began. */
let move: { gesture: symbol; contents: Map<string, string[]> } | undefined;
let lastGesture: symbol | undefined;

/** The gesture of the last move, for an edit that must undo together with it. */
export function moveGesture(): symbol | undefined {
  return lastGesture;
}

export function changeNodes(changes: NodeChangeset<FlowNode>): void {
  const before = useFlow.getState().nodes;
  // Resizing a frame can change its position, but must not move its contents.
  const resizing = changes.getByType('dimensions').some((change) => change.resizing);
  const moves = resizing ? [] : changes.getByType('position');
  const moving = new Set(moves.map(({ id }) => id));
  if (moves.length > 0) {
    const frames = before.filter(({ id, type }) => type === 'annotation' && moving.has(id));
    move ??= { gesture: Symbol('move'), contents: new Map(frames.map(({ id }) => [id, framedBy(id)])) };
  }
  for (const { id, position } of moves) {
    const content = move?.contents.get(id);
    const from = content && before.find((node) => node.id === id)?.position;
    if (!position || !from) continue;
    for (const node of before.filter((other) => content.includes(other.id) && !moving.has(other.id))) {
      moving.add(node.id);
      const to = { x: node.position.x + position.x - from.x, y: node.position.y + position.y - from.y };
      changes.add({ type: 'position', id: node.id, position: to });
    }
  }
  const ended = moves.length > 0 && !moves.some(({ dragging }) => dragging);
  useFlow.setState({ nodes: changes.applyTo(before) });
  if (changes.getByType('select').length > 0) showSelection();
  if (!ended) return;
  lastGesture = move?.gesture;
  move = undefined;
  commitLayout(lastGesture);
}

export function changeEdges(changes: EdgeChangeset): void {
  useFlow.setState(({ edges }) => ({ edges: changes.applyTo(edges) }));
}
