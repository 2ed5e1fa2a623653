import type { GraphDocument } from '../graph-runtime/document/schema.ts';
import { paramValues } from '../graph-runtime/node-api/spec.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { wireTypes } from '../nodes/wire-types/registry.ts';
import { outputsOf } from './execute.ts';

/** The names of the files that running a document writes. */
export function outputNames(document: GraphDocument): string[] {
  const ids = new Set(outputsOf(document));
  return document.nodes.flatMap((node) => {
    const definition = registry.get(node.type);
    if (!definition || !ids.has(node.id)) return [];
    const ending = wireTypes.get(Object.values(definition.outputs)[0].type)?.ending?.(paramValues(definition, node));
    return ending === undefined ? [] : [`${node.id}.${ending}`];
  });
}
