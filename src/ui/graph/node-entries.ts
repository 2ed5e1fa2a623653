// The nodes that can be added: built in, the document's groups, and the user's library.
import { addNode, freeId } from '../../graph-runtime/document/edit.ts';
import { insertPiece } from '../../graph-runtime/document/pieces.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { catalogOf, typesFit } from '../../graph-runtime/groups/catalog.ts';
import { GROUP_INPUT, GROUP_OUTPUT } from '../../graph-runtime/groups/definitions.ts';
import { inputsOf, type NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { useLibrary } from '../library/library.ts';
import { notify } from '../shell/notify.ts';
import type { LooseEnd } from '../shell/workspace.ts';
import { select, useFlow } from './flow-state.ts';
import { keepClear } from './keep-clear.ts';
import { HEADER, type Position } from './placement.ts';
import { spliceIntoWireUnder } from './splicing.ts';
import { joined, portAt } from './wiring.ts';

/** The drag data type that holds an entry's key. */
export const NODE_DRAG = 'application/x-texloom-node';

export interface NodeEntry {
  key: string;
  spec: NodeSpec;
  /** Set for a library entry. */
  piece?: GraphDocument;
}

export function allNodeEntries(): NodeEntry[] {
  const { catalog, path } = useScope.getState();
  const library = useLibrary.getState().pieces.flatMap((piece): NodeEntry[] => {
    const spec = catalogOf(piece, builtInCatalog()).get(piece.nodes.at(0)?.type ?? '');
    return spec ? [{ key: `library:${piece.title}`, spec: { ...spec, category: 'My library' }, piece }] : [];
  });
  const specs = [...catalog.values()].filter(
    ({ id }) => path.length > 0 || (id !== GROUP_INPUT && id !== GROUP_OUTPUT),
  );
  return [...library, ...specs.map((spec) => ({ key: spec.id, spec }))];
}

function withNodeEntry({ spec, piece }: NodeEntry, position: Position): { graph: GraphDocument; id: string } {
  const { graph } = useScope.getState();
  if (piece) {
    const inserted = insertPiece(graph, piece, position);
    return { graph: inserted.graph, id: inserted.renamed.get(piece.nodes[0].id) ?? '' };
  }
  const id = freeId(graph, spec.id);
  return { graph: addNode(graph, spec, id, position), id };
}

/** The entries that have a port that can connect to `end`. */
export function nodeEntriesFor(end: LooseEnd): NodeEntry[] {
  const { graph, catalog } = useScope.getState();
  const loose = portAt(graph, end, catalog);
  const fits = ({ spec }: NodeEntry): boolean =>
    loose !== undefined &&
    (end.side === 'source'
      ? Object.values(inputsOf(spec, { inputs: {} })).some((port) => typesFit(loose, port))
      : spec.role !== 'output' && Object.values(spec.outputs).some((port) => typesFit(port, loose)));
  // Validating each connection is too slow in a large graph, so there only the types are checked.
  const works = (entry: NodeEntry): boolean => {
    const added = withNodeEntry(entry, [0, 0]);
    return useFlow.getState().nodes.length > 100 || joined(added.graph, end, added.id) !== undefined;
  };
  return allNodeEntries().filter((entry) => fits(entry) && works(entry));
}

function commitNew(graph: GraphDocument, id: string): void {
  const gesture = Symbol('add');
  edit(() => graph, gesture);
  select(id);
  keepClear(id, gesture);
}

export function addNodeEntry(entry: NodeEntry, position: Position, end?: LooseEnd): void {
  const { graph, id } = withNodeEntry(entry, position);
  const wired = end && joined(graph, end, id);
  if (end && !wired)
    notify({ kind: 'hint', message: `${entry.spec.title} cannot take that wire, so it is added without.` });
  commitNew(wired ?? graph, id);
}

/** Adds a node. If its header lands on a wire, the node is inserted into that wire. */
export function dropNodeEntry(key: string, position: Position): void {
  const entry = allNodeEntries().find((other) => other.key === key);
  if (!entry) return;
  const { graph, id } = withNodeEntry(entry, position);
  const title = { x: position[0] + HEADER.x / 2, y: position[1], width: HEADER.x, height: 2 * HEADER.y };
  commitNew(spliceIntoWireUnder(graph, id, title)?.graph ?? graph, id);
}
