import { addNode, freeId, setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { holdsFile } from '../graph/nodes.ts';
import type { Position } from '../graph/placement.ts';
import type { AssetKind } from './identify-file.ts';

/** The horizontal distance between the nodes that are created for several photos. */
const NODE_SPACING = 200;
/** From the top of the lowest node to a row below it. */
const ROW_SPACING = 440;

/** Adds a row of source nodes, one for each asset. */
export function withNewNodes(
  graph: GraphDocument,
  kind: AssetKind,
  assets: AssetRef[],
  [x, y]: Position,
): GraphDocument {
  const spec = [...builtInCatalog().values()].find((other) => other.category === 'Sources' && holdsFile(other, kind));
  if (!spec) return graph;
  return assets.reduce((next, asset, i) => {
    const id = freeId(next, spec.id);
    return setParam(addNode(next, spec, id, [x + i * NODE_SPACING, y]), id, 'file', asset);
  }, graph);
}

/** Where a new row starts under all the nodes of a graph that has some. */
export function belowGraph({ nodes }: GraphDocument): Position {
  const left = Math.min(...nodes.map(({ position }) => position[0]));
  return [left, Math.max(...nodes.map(({ position }) => position[1])) + ROW_SPACING];
}
