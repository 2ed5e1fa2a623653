// What a Material output's files depend on beside its image. It loads no tensor code, so the page can use it.
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { safeStem } from '../../ops/materials/export/parts.ts';
import { MATERIAL_OUTPUT } from './ids.ts';
import { sourceName } from './source-name.ts';

export interface MaterialOptions {
  /** The source's name, safe in a file's. */
  name: string;
  bitDepth: 'auto' | 8 | 16;
}

/** `id` may be any node that gives a material. */
export function materialOptionsOf(document: GraphDocument, id: string): MaterialOptions {
  const bitDepth = document.nodes.find((node) => node.id === id && node.type === MATERIAL_OUTPUT)?.params.bitDepth;
  return {
    name: safeStem(sourceName(document, id)?.name ?? ''),
    bitDepth: bitDepth === '8' ? 8 : bitDepth === '16' ? 16 : 'auto',
  };
}
