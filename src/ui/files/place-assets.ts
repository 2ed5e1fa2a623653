// Decides which node gets a loaded photo or model.
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { editWithPhotos, givePhotosTo, makeTexture, replacingAll } from '../photo/edit-photos.ts';
import { holdsSet, type Photo } from '../photo/photo-nodes.ts';
import type { Layout } from '../shell/layout.ts';
import type { AssetKind } from './identify-file.ts';
import { withNewNodes } from './source-nodes.ts';
import { type DropTarget, targetAmong } from './target-node.ts';

/** A Material node takes images too. */
function targetNode(kind: AssetKind, target: DropTarget): GraphNode | undefined {
  const { graph, catalog } = useScope.getState();
  const accepting = graph.nodes.filter(({ type }) => {
    const { file, files } = catalog.get(type)?.params ?? {};
    return file?.kind === 'file' ? (file.holds ?? 'image') === kind : files?.kind === 'files' && kind === 'image';
  });
  return targetAmong(accepting, target);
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
  const node = targetNode('image', target);
  if (layout === 'texture' && !target.node && !holdsSet(node))
    return void (await editWithPhotos(photos, replacingAll(photos)));
  if (node) return givePhotosTo(node.id, photos);
  const assets = photos.map(({ asset }) => asset);
  await editWithPhotos(photos, (graph) => withNewNodes(graph, 'image', assets, target.position));
}
