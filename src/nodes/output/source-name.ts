import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';

export interface SourceName {
  name: string;
  /** It is a built-in sample, and no file of the user's. */
  sample: boolean;
}

function nameOf({ type, params }: GraphNode): SourceName | undefined {
  if (type !== 'image' && type !== 'material') return undefined;
  if (isAsset(params.file)) return { name: params.file.name.replace(/(?<=.)\.\w{2,5}$/, ''), sample: false };
  return typeof params.sample === 'string' ? { name: params.sample, sample: true } : undefined;
}

/** The name of the photo or the set that a node's result is made from: that of `exemplar`, or else of the nearest. */
export function sourceName({ nodes }: GraphDocument, id: string): SourceName | undefined {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const upstream = new Set([id]);
  for (const other of upstream)
    for (const wire of Object.values(byId.get(other)?.inputs ?? {})) upstream.add(wire.node);
  const names = [...(upstream.has('exemplar') ? ['exemplar'] : []), ...upstream].flatMap((other) => {
    const node = byId.get(other);
    return (node && nameOf(node)) ?? [];
  });
  return names.find(({ sample }) => !sample) ?? names.at(0);
}
