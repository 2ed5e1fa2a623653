// Edits that put photos into a graph. The user confirms a crop window before any photo is scaled down.
import { removeNodes, setParam } from '../../graph-runtime/document/edit.ts';
import { DocumentError } from '../../graph-runtime/document/errors.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { branchOf, takesSeveralFiles, withFiles } from '../../graph-runtime/document/several-files.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { accepts, type AssetRef, isAsset } from '../../graph-runtime/node-api/params.ts';
import { paramSpec } from '../../graph-runtime/node-api/spec.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { type Change, edit, useDocument } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { choosePhotos, decodePhoto } from '../files/load-assets.ts';
import { belowGraph, withNewNodes } from '../files/source-nodes.ts';
import { titleOf } from '../graph/nodes.ts';
import { fitGraph } from '../graph/placement.ts';
import { attempt, notify } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';
import { makeDraft } from '../texture/draft.ts';
import { isTextureGraph, photoName, TEXTURE_NODES, TEXTURE_PRESET } from '../texture/texture-graph.ts';
import { askWindow, wouldShrink } from './ask-window.ts';
import { holdsSet, type Photo, photoNodes, windowOf, withoutPhotoEdits } from './photo-nodes.ts';
import type { Alternative } from './window-question.ts';

const assetsIn = (photos: Photo[]): AssetRef[] => photos.map(({ asset }) => asset);

const namesOf = (photos: Photo[]): string => photos.map(({ asset }) => asset.name).join(', ');

/** Closing one photo's crop dialog cancels all that came with it, which the user may not expect. */
function reportCancelled(photos: Photo[]): void {
  if (photos.length > 1) notify({ kind: 'hint', message: `Cancelled: none of ${namesOf(photos)} was added.` });
}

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
    if (typeof windows !== 'function') return reportCancelled(photos);
    useSettings.setState({ textureView: true });
    const document = { ...windows(filled), title: photoName(filled) ?? preset.title };
    const draft = photos.length === 1 ? (): Promise<void> => makeDraft(document, photos[0]) : undefined;
    await openDocument({ document, assets }, 'follow', 'edited', draft);
  });
}

/**
 * Asks for any crop windows of the photos in `cropped`, then applies them and `change` as one undo step. Resolves to
 * whether it did.
 */
export async function editWithPhotos(photos: Photo[], change: Change, cropped = photos): Promise<boolean> {
  if (photos.length === 0) return false;
  const { graph } = useScope.getState();
  try {
    const windows = await askWindows(change(graph), cropped);
    if (windows === 'texture') await makeTexture(photos);
    else if (typeof windows === 'function') edit((now) => windows(change(now)));
    else reportCancelled(photos);
    return typeof windows === 'function';
  } catch (error) {
    const action = isTextureGraph(graph) ? undefined : { label: 'Make a texture', run: () => void makeTexture(photos) };
    notify({ kind: 'problem', message: `${namesOf(photos)} could not be used: ${messageOf(error)}`, action });
    return false;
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

/** Where the graph can use only one photo at that node, the others become Image nodes without wires. */
export async function givePhotosTo(id: string, photos: Photo[]): Promise<void> {
  const { graph, catalog } = useScope.getState();
  const node = graph.nodes.find((other) => other.id === id);
  if (!node || photos.length === 0) return;
  if (holdsSet(node))
    return attempt(`${namesOf(photos)} could not be used`, async () => {
      await (await import('../material-files/edit-set.ts')).giveImages(id, assetsIn(photos));
    });
  const windowed = windowOf(node, catalog) !== undefined;
  const used = windowed && takesSeveralFiles(graph, id, catalog) ? photos : photos.slice(0, 1);
  const others = photos.slice(used.length);
  const title = titleOf(node, catalog);
  const change: Change = (now) => {
    // The texture view would list an Image node without wires as one of the texture's photos.
    if (others.length > 0 && isTextureGraph(now)) throw new DocumentError(`"${title}" takes only one file.`);
    const filled = windowed ? replacing(id, used)(now) : setParam(now, id, 'file', used[0].asset);
    return withNewNodes(filled, 'image', assetsIn(others), belowGraph(filled));
  };
  if (!(await editWithPhotos(photos, change, used)) || others.length === 0) return;
  fitGraph();
  const placed = others.length === 1 ? 'A new Image node below the graph has' : 'New Image nodes below the graph have';
  notify({
    kind: 'problem',
    message: `"${title}" takes one file, and got ${namesOf(used)}. ${placed} ${namesOf(others)}.`,
    action: { label: 'Make a texture', run: () => void makeTexture(photos) },
  });
}

export async function choosePhotosFor(id: string): Promise<void> {
  await givePhotosTo(id, await choosePhotos());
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
