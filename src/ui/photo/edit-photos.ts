// Edits that put photos into a graph. The user confirms a crop window before any photo is scaled down.
import { removeNodes, setParam } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { branchOf, withFiles } from '../../graph-runtime/document/several-files.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { accepts, type AssetRef, isAsset } from '../../graph-runtime/node-api/params.ts';
import { paramSpec } from '../../graph-runtime/node-api/spec.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { type Change, edit, useDocument } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { choosePhotos, decodePhoto } from '../files/load-assets.ts';
import { attempt, notify } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';
import { makeDraft } from '../texture/draft.ts';
import { isTextureGraph, photoName, TEXTURE_NODES, TEXTURE_PRESET } from '../texture/texture-graph.ts';
import { askWindow, wouldShrink } from './ask-window.ts';
import { type Photo, photoNodes, windowOf, withoutPhotoEdits } from './photo-nodes.ts';
import type { Alternative } from './window-question.ts';

const assetsIn = (photos: Photo[]): AssetRef[] => photos.map(({ asset }) => asset);

function alternativesIn(graph: GraphDocument): Alternative[] {
  return isTextureGraph(graph) ? [] : ['texture'];
}

/**
 * Asks for a crop window for each photo that its node would scale down. Returns the change that sets the windows, the
 * alternative that the user chose, or undefined if they cancelled.
 */
export async function askWindows(
  graph: GraphDocument,
  photos: Photo[],
  alternatives = alternativesIn(graph),
): Promise<Change | Alternative | undefined> {
  const changes: Change[] = [];
  for (const node of graph.nodes) {
    const photo = photos.find(({ asset }) => asset === node.params.file);
    const limit = windowOf(node, builtInCatalog());
    if (!photo || !limit) continue;
    const { param, maxSize } = limit;
    const corners = wouldShrink(photo, maxSize) ? await askWindow({ photo, maxSize, alternatives }) : [];
    if (!Array.isArray(corners)) return corners;
    changes.push((next) => setParam(next, node.id, param, corners));
  }
  return (next) => changes.reduce((changed, change) => change(changed), next);
}

/** A texture's title follows its photo, unless the user has given it another. */
function titledAfterPhoto(next: GraphDocument, before: GraphDocument): GraphDocument {
  const follows = isTextureGraph(next) && before.title === photoName(before);
  return follows ? { ...next, title: photoName(next) ?? next.title } : next;
}

/** Opens the `texture` preset on the photos, in the texture view, as a new document. */
export function makeTexture(photos: Photo[]): Promise<void> {
  return attempt('The texture could not be made', async () => {
    const { document: preset, assets } = await loadDocument(presets.get(TEXTURE_PRESET) ?? '');
    const filled = withFiles(preset, TEXTURE_NODES.photo, assetsIn(photos), builtInCatalog());
    const windows = await askWindows(filled, photos);
    if (typeof windows !== 'function') return;
    useSettings.setState({ textureView: true });
    const document = { ...windows(filled), title: photoName(filled) ?? preset.title };
    const draft = photos.length === 1 ? (): Promise<void> => makeDraft(document, photos[0]) : undefined;
    await openDocument({ document, assets }, 'follow', 'edited', draft);
  });
}

/** Asks for any crop windows, then applies them and `change` as one undo step. */
export async function editWithPhotos(photos: Photo[], change: Change): Promise<void> {
  if (photos.length === 0) return;
  const { graph } = useScope.getState();
  try {
    const windows = await askWindows(change(graph), photos);
    if (windows === 'texture') await makeTexture(photos);
    else if (typeof windows === 'function') edit((now) => windows(change(now)));
  } catch (error) {
    const names = photos.map(({ asset }) => asset.name).join(', ');
    const action = isTextureGraph(graph) ? undefined : { label: 'Make a texture', run: () => void makeTexture(photos) };
    notify({ kind: 'problem', message: `${names} could not be used: ${messageOf(error)}`, action });
  }
}

/** Replaces a node's photo. In a texture graph, also clears the old photo's masks, points and window. */
export function replacing(id: string, photos: Photo[]): Change {
  return (graph) => {
    const { catalog } = useScope.getState();
    const cleared = isTextureGraph(graph) ? withoutPhotoEdits(graph, id, catalog) : graph;
    return titledAfterPhoto(withFiles(cleared, id, assetsIn(photos), catalog), graph);
  };
}

function withoutBranch(graph: GraphDocument, id: string): GraphDocument {
  return removeNodes(graph, new Set(branchOf(graph, id, useScope.getState().catalog).branch.map((node) => node.id)));
}

export function removePhoto(id: string): void {
  edit((graph) => withoutBranch(graph, id));
}

/** Replaces all photos of a texture graph. */
export function replacingAll(photos: Photo[]): Change {
  return (graph) => {
    const further = photoNodes(graph, useScope.getState().catalog).filter(({ id }) => id !== TEXTURE_NODES.photo);
    return replacing(TEXTURE_NODES.photo, photos)(further.reduce((next, { id }) => withoutBranch(next, id), graph));
  };
}

export async function choosePhotosFor(id: string): Promise<void> {
  const photos = await choosePhotos();
  await editWithPhotos(photos, replacing(id, photos));
}

/** Each added photo gets a copy of the first photo's branch, without its masks, points and window. */
export async function addPhotos(): Promise<void> {
  const photos = await choosePhotos();
  await editWithPhotos(photos, (graph) => {
    const { catalog } = useScope.getState();
    const first = graph.nodes.find(({ id }) => id === TEXTURE_NODES.photo)?.params.file;
    if (!isAsset(first)) return replacing(TEXTURE_NODES.photo, photos)(graph);
    return withFiles(graph, TEXTURE_NODES.photo, [first, ...assetsIn(photos)], catalog);
  });
}

export function chooseWindowAgain(node: GraphNode): Promise<void> {
  return attempt('The window could not be chosen', async () => {
    const limit = windowOf(node, builtInCatalog());
    const { file } = node.params;
    if (!limit || !isAsset(file)) return;
    const photo = await decodePhoto(file);
    const stored = node.params[limit.param];
    const spec = builtInCatalog().get(node.type);
    const param = spec && paramSpec(spec, limit.param);
    const corners = param && accepts(param, stored) ? (stored as number[]) : [];
    const alternatives = alternativesIn(useDocument.getState().document);
    const choice = await askWindow({ photo, maxSize: limit.maxSize, corners, alternatives });
    if (choice === 'texture') await makeTexture([photo]);
    else if (Array.isArray(choice)) edit((graph) => setParam(graph, node.id, limit.param, choice));
  });
}
