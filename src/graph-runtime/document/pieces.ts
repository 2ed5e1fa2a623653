// Parts of a graph as documents of their own: what the clipboard and the library hold.
import { groupsByType, groupsUsedBy, typeOfGroup } from '../groups/definitions.ts';
import { freeName } from './edit.ts';
import { freeTitle, withoutNumber } from './library-entry.ts';
import type { GraphDocument, GraphNode, Group } from './schema.ts';

type Position = [number, number];

/** The nodes and annotations with the given ids, and the wires among them. */
export function pieceOf(graph: GraphDocument, ids: ReadonlySet<string>): GraphDocument {
  const nodes = graph.nodes
    .filter(({ id }) => ids.has(id))
    .map((node) => ({
      ...node,
      inputs: Object.fromEntries(Object.entries(node.inputs).filter(([, source]) => ids.has(source.node))),
    }));
  const annotations = graph.annotations?.filter(({ id }) => ids.has(id));
  return { title: graph.title, description: '', controls: [], nodes, annotations, groups: groupsUsedBy(nodes, graph) };
}

/** The same text for the same content, whatever the order of its keys. */
function canonical(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'object' && item !== null && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

/** Whether two groups differ at most in their ids, and in the number that `adoptGroups` adds to a title. */
function isTwin(known: Group, incoming: Group): boolean {
  const titled = withoutNumber(known.title) === withoutNumber(incoming.title);
  const content = (group: Group): string =>
    canonical({ ...group, id: '', title: '', annotations: group.annotations ?? [] });
  return titled && content(known) === content(incoming);
}

/** A group that the graph already has is shared; one that only has the same id or title gets another. */
function adoptGroups(graph: GraphDocument, piece: GraphDocument): { groups: Group[]; nodes: GraphNode[] } {
  const groups = [...(graph.groups ?? [])];
  const incoming = groupsByType(piece);
  const types = new Map<string, string>();
  const retyped = (node: GraphNode): GraphNode => {
    const group = incoming.get(node.type);
    if (group && !types.has(node.type)) {
      const adopted = { ...group, nodes: group.nodes.map(retyped) };
      const twins = groups.filter((other) => isTwin(other, adopted));
      const twin = twins.find((other) => other.title === group.title) ?? twins.at(0);
      const id = twin?.id ?? freeName(group.id, new Set(groups.map((other) => other.id)));
      const title = freeTitle(group.title, new Set(groups.map((other) => other.title)));
      if (!twin) groups.push({ ...adopted, id, title });
      types.set(node.type, typeOfGroup({ id }));
    }
    return { ...node, type: types.get(node.type) ?? node.type };
  };
  return { nodes: piece.nodes.map(retyped), groups };
}

/** Adds a piece with its corner or its centre at a place. `renamed` gives each new id by the old. */
export function insertPiece(
  graph: GraphDocument,
  piece: GraphDocument,
  place: Position,
  anchor: 'corner' | 'centre' = 'corner',
): { graph: GraphDocument; renamed: Map<string, string> } {
  const partsOf = ({ nodes, annotations = [] }: GraphDocument): { id: string; position: Position }[] => [
    ...nodes,
    ...annotations,
  ];
  const taken = new Set(partsOf(graph).map(({ id }) => id));
  const renamed = new Map<string, string>();
  for (const { id } of partsOf(piece)) taken.add(renamed.set(id, freeName(id, taken)).get(id) ?? id);
  const [dx, dy] = [0, 1].map((axis) => {
    const all = partsOf(piece).map(({ position }) => position[axis]);
    const [least, most] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), all[0]));
    return Math.round(place[axis] - (anchor === 'corner' ? least : (least + most) / 2));
  });
  const moved = <Part extends { id: string; position: Position }>(part: Part): Part => ({
    ...part,
    id: renamed.get(part.id) ?? part.id,
    position: [part.position[0] + dx, part.position[1] + dy],
  });
  const { groups, nodes } = adoptGroups(graph, piece);
  const added = nodes.map((node) => {
    const wires = Object.entries(node.inputs).map(
      ([name, source]) => [name, { ...source, node: renamed.get(source.node) ?? source.node }] as const,
    );
    return { ...moved(node), inputs: Object.fromEntries(wires) };
  });
  const annotations = [...(graph.annotations ?? []), ...(piece.annotations ?? []).map(moved)];
  return { graph: { ...graph, nodes: [...graph.nodes, ...added], annotations, groups }, renamed };
}
