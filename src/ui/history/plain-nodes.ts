// A document's nodes with its groups opened, in the form in which two documents are compared.
import type { Graph, GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { groupsByType } from '../../graph-runtime/groups/definitions.ts';
import { unfold } from '../../graph-runtime/groups/unfold.ts';
import type { Catalog } from '../../graph-runtime/node-api/spec.ts';

export interface PlainNode extends GraphNode {
  /** Its title, after those of the groups around it. No two are equal. */
  label: string;
  /** It is bypassed, or lies in a group that is. */
  bypassed: boolean;
}

/** Unlike for a run, bypassed nodes stay, and sweeps are not unfolded. */
export function plainNodes(document: GraphDocument, catalog: Catalog): PlainNode[] {
  const active = <G extends Graph>(graph: G): G => ({
    ...graph,
    nodes: graph.nodes.map((node) => ({ ...node, bypassed: false })),
  });
  const withoutSweeps = new Map([...catalog].map(([id, spec]) => [id, { ...spec, sweeps: undefined }]));
  const { nodes } = unfold({ ...active(document), groups: document.groups?.map(active) }, withoutSweeps).document;
  const groups = groupsByType(document);
  const titleOf = ({ title, type }: GraphNode): string =>
    title || (groups.get(type) ?? catalog.get(type))?.title || type;
  const plain = nodes.map((node) => {
    const chain: GraphNode[] = [];
    for (const id of node.id.split('/')) {
      const graph = chain.length === 0 ? document : groups.get(chain[chain.length - 1].type);
      chain.push(graph?.nodes.find((other) => other.id === id) ?? node);
    }
    return { ...node, label: chain.map(titleOf).join(' › '), bypassed: chain.some(({ bypassed }) => bypassed) };
  });
  const uses = new Map<string, number>();
  for (const { label } of plain) uses.set(label, (uses.get(label) ?? 0) + 1);
  return plain.map((node) => (uses.get(node.label) === 1 ? node : { ...node, label: `${node.label} (${node.id})` }));
}

/** From the surest sign that two nodes of one type are the same node to the weakest. Grouping changes an id's path. */
const IDENTITIES: ((node: PlainNode) => unknown)[] = [
  ({ id }) => id,
  ({ id }) => id.split('/').at(-1),
  ({ label }) => label,
  ({ params }) => Object.entries(params).sort(([a], [b]) => (a < b ? -1 : 1)),
  () => '',
];

/** For each node of `before` that is still there, by id, the node that it has become. */
export function matchNodes(before: PlainNode[], after: PlainNode[]): Map<string, PlainNode> {
  const matches = new Map<string, PlainNode>();
  for (const identityOf of IDENTITIES) {
    const keyOf = (node: PlainNode): string => JSON.stringify([node.type, identityOf(node)]);
    const taken = new Set(matches.values());
    const free = new Map<string, PlainNode[]>();
    for (const node of after.filter((other) => !taken.has(other)))
      free.set(keyOf(node), [...(free.get(keyOf(node)) ?? []), node]);
    for (const node of before.filter(({ id }) => !matches.has(id))) {
      const match = free.get(keyOf(node))?.shift();
      if (match) matches.set(node.id, match);
    }
  }
  return matches;
}
