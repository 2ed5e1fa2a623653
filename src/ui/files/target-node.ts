import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useScope } from '../documents/scope.ts';
import type { Position } from '../graph/placement.ts';
import { useWorkspace } from '../shell/workspace.ts';

export interface DropTarget {
  /** Where new nodes go. */
  position: Position;
  /** The id of the node under the pointer. */
  node?: string;
  /** The id of the Material node whose table of files is under the pointer. */
  table?: string;
  /** A set opens as a new document, whatever is on the canvas. */
  opens?: boolean;
}

/** Of the nodes that take a file: the one under the pointer; else the selected source, the exemplar or the only source. */
export function targetAmong(accepting: GraphNode[], target: DropTarget): GraphNode | undefined {
  const { catalog } = useScope.getState();
  const sources = accepting.filter(({ type }) => catalog.get(type)?.category === 'Sources');
  const preferred = [useWorkspace.getState().selected, 'exemplar'].flatMap(
    (id) => sources.find((node) => node.id === id) ?? [],
  );
  return (
    accepting.find(({ id }) => id === target.node) ?? preferred.at(0) ?? (sources.length === 1 ? sources[0] : undefined)
  );
}
