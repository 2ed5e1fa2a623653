// It loads no tensor code, so the page can use it.
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { safeStem } from '../../ops/materials/export/parts.ts';
import type { MaterialMapName } from '../../ops/materials/maps.ts';
import { assignMaps } from '../../ops/materials/reading/assign-maps.ts';
import { choicesOf, filesOf } from '../sources/material/with-set.ts';
import { MATERIAL_OUTPUT, type MaterialOptions } from './material-options.ts';
import { sourceName, sourceNodes } from './source-name.ts';

function deepMapsOf(node: GraphNode): MaterialMapName[] {
  const files = filesOf(node);
  const { sources } = assignMaps(files, choicesOf(node));
  return sources.filter(({ file }) => (files[file].bits ?? 8) > 8).map(({ map }) => map);
}

/** `id` may be any node that gives a material. */
export function materialOptionsOf(document: GraphDocument, id: string): MaterialOptions {
  const bitDepth = document.nodes.find((node) => node.id === id && node.type === MATERIAL_OUTPUT)?.params.bitDepth;
  return {
    name: safeStem(sourceName(document, id)?.name ?? ''),
    bitDepth: bitDepth === '8' ? 8 : bitDepth === '16' ? 16 : 'auto',
    deepMaps: sourceNodes(document, id).flatMap(deepMapsOf),
  };
}
