import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { filesOf, MATERIAL_NODE, setNameOf } from '../sources/material/with-set.ts';

export interface SourceName {
  name: string;
  /** It is a built-in sample, and no file of the user's. */
  sample: boolean;
}

/** The Image and Material nodes that a node's result is made from: `exemplar`, and then the nearest first. */
export function sourceNodes({ nodes }: GraphDocument, id: string): GraphNode[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const upstream = new Set([id]);
  for (const other of upstream)
    for (const wire of Object.values(byId.get(other)?.inputs ?? {})) upstream.add(wire.node);
  return [...new Set([...(upstream.has('exemplar') ? ['exemplar'] : []), ...upstream])]
    .flatMap((other) => byId.get(other) ?? [])
    .filter(({ type }) => type === 'image' || type === MATERIAL_NODE);
}

function nameOf(node: GraphNode): SourceName {
  const { file, sample } = node.params;
  if (filesOf(node).length > 0) return { name: setNameOf(node) ?? 'material', sample: false };
  if (isAsset(file)) return { name: file.name.replace(/(?<=.)\.\w{2,5}$/, ''), sample: false };
  return { name: typeof sample === 'string' ? sample : 'sample', sample: true };
}

/** The name of the photo or the set that a node's result is made from. A user's file comes before a sample. */
export function sourceName(document: GraphDocument, id: string): SourceName | undefined {
  const names = sourceNodes(document, id).map(nameOf);
  return names.find(({ sample }) => !sample) ?? names.at(0);
}
