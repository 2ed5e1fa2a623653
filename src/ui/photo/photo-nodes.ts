// The nodes of a graph that hold photos.
import { withSettings } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { branchOf, OF_ONE_PHOTO } from '../../graph-runtime/document/several-files.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { type Catalog, paramValues } from '../../graph-runtime/node-api/spec.ts';
import type { Size } from '../../ops/image/bitmap.ts';

/** The parameter that holds a node's window, and the side that the node scales a larger window down to. */
export function windowOf(node: GraphNode, catalog: Catalog): { param: string; maxSize: number } | undefined {
  const spec = catalog.get(node.type);
  const [param] =
    Object.entries(spec?.params ?? {}).find(([, other]) => other.kind === 'points' && other.shape === 'rectangle') ??
    [];
  return spec && param ? { param, maxSize: Number(paramValues(spec, node).maxSize) } : undefined;
}

/** Whether it is a Material node, which has a list of files. */
export function holdsSet(node: GraphNode | undefined): boolean {
  return node?.type === 'material';
}

export function photoNodes({ nodes }: GraphDocument, catalog: Catalog): GraphNode[] {
  return nodes.filter((node) => windowOf(node, catalog));
}

/** Clears the files, windows, points and strokes in a photo's branch. */
export function withoutPhotoEdits(document: GraphDocument, id: string, catalog: Catalog): GraphDocument {
  const settings = branchOf(document, id, catalog).branch.flatMap((node) =>
    Object.entries(catalog.get(node.type)?.params ?? {})
      .filter(([, { kind }]) => OF_ONE_PHOTO.includes(kind))
      .map(([param, spec]) => ({ node: node.id, param, value: spec.default })),
  );
  return withSettings(document, settings);
}

export interface Photo extends Size {
  asset: AssetRef;
}
