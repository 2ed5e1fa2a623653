// What the history and trials need to know of a graph. This file loads no TensorFlow.js, so the page can use it.
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';

/** Of a larger result or exemplar, the middle square of this side is measured. */
export const MEASURED_SIDE = 512;

/** The top-level nodes that feed a node, and the node itself. `id` may be that of a node within a group. */
export function nodesBehind({ nodes }: GraphDocument, id: string): GraphNode[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const found = new Set([id.split('/')[0]]);
  for (const other of found) for (const { node } of Object.values(byId.get(other)?.inputs ?? {})) found.add(node);
  return nodes.filter((node) => found.has(node.id));
}

/** The Image node called `exemplar`, or else the first one that feeds anything. */
export function exemplarOf({ nodes }: GraphDocument): GraphNode | undefined {
  const wired = new Set(nodes.flatMap(({ inputs }) => Object.values(inputs).map(({ node }) => node)));
  const images = nodes.filter(({ id, type }) => type === 'image' && wired.has(id));
  return images.find(({ id }) => id === 'exemplar') ?? images.at(0);
}

/** The node whose picture is the exemplar at the scale of the result. */
export function referenceOf({ nodes }: GraphDocument, exemplar: GraphNode): GraphNode {
  const isScaled = ({ type, inputs }: GraphNode): boolean =>
    type === 'scale-photo' && Object.values(inputs).some(({ node }) => node === exemplar.id);
  return nodes.find(isScaled) ?? exemplar;
}

/** Whether a node shows several pictures on a sheet, of which measures would mean nothing. */
export function isSheet(document: GraphDocument, id: string): boolean {
  return nodesBehind(document, id).some(({ type, bypassed }) => !bypassed && (type === 'sweep' || type === 'compare'));
}
