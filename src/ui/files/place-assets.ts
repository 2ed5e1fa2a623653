// Decides which node gets a loaded photo or model.
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import type { Position } from '../graph/placement.ts';
import { editWithPhotos, givePhotosTo, makeTexture, replacingAll } from '../photo/edit-photos.ts';
import type { Photo } from '../photo/photo-nodes.ts';
import type { Layout } from '../shell/layout.ts';
import { useWorkspace } from '../shell/workspace.ts';
import type { AssetKind } from './identify-file.ts';
import { withNewNodes } from './source-nodes.ts';

export interface DropTarget {
  /** Where new nodes go. */
  position: Position;
  /** The id of the node under the pointer. */
  node?: string;
}

/** The node under the pointer if it takes this kind of file; else the selected source, the exemplar or the only source. */
function targetNode(kind: AssetKind, target: DropTarget): GraphNode | undefined {
  const { graph, catalog } = useScope.getState();
  const accepting = graph.nodes.filter(({ type }) => {
    const param = catalog.get(type)?.params.file;
    return param?.kind === 'file' && (param.holds ?? 'image') === kind;
  });
  const sources = accepting.filter(({ type }) => catalog.get(type)?.category === 'Sources');
  const preferred = [useWorkspace.getState().selected, 'exemplar'].flatMap(
    (id) => sources.find((node) => node.id === id) ?? [],
  );
  return (
    accepting.find(({ id }) => id === target.node) ?? preferred.at(0) ?? (sources.length === 1 ? sources[0] : undefined)
  );
}

export function placeModel(asset: AssetRef, target: DropTarget): void {
  const node = targetNode('model', target);
  edit((graph) =>
    node ? setParam(graph, node.id, 'file', asset) : withNewNodes(graph, 'model', [asset], target.position),
  );
}

/** On the start page photos become a new texture, and in the texture view they replace its photos. */
export async function placePhotos(photos: Photo[], target: DropTarget, layout: Layout): Promise<void> {
  if (photos.length === 0) return;
  if (layout === 'start') return makeTexture(photos);
  if (layout === 'texture' && !target.node) return void (await editWithPhotos(photos, replacingAll(photos)));
  const node = targetNode('image', target);
  if (node) return givePhotosTo(node.id, photos);
  const assets = photos.map(({ asset }) => asset);
  await editWithPhotos(photos, (graph) => withNewNodes(graph, 'image', assets, target.position));
}
