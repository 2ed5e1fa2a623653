// Files that are dropped, pasted or chosen: what each is, and where it goes.
import { sha256 } from 'hash-wasm';
import { addNode, freeId, setParam } from '../../graph-runtime/document/edit.ts';
import { DocumentError } from '../../graph-runtime/document/errors.ts';
import { isPng, readEmbeddedText } from '../../graph-runtime/document/png-chunk.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { edit } from '../documents/document.ts';
import { openFile } from '../documents/open.ts';
import { useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { titleOf } from '../graph/nodes.ts';
import type { Position } from '../graph/placement.ts';
import { windowOf } from '../photo/photo-nodes.ts';
import { makeTexture, placePhotos, replacing, replacingAll } from '../photo/place-photos.ts';
import { PHOTO_FILES, readPhotos } from '../photo/read-photo.ts';
import { currentLayout } from '../shell/layout.ts';
import { attempt, notify } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { addAsset, storeAssets } from './asset-store.ts';
import { pickFile } from './file-dialogs.ts';

/** Between the nodes that several photos become. */
const NODE_PITCH = 200;

function carriesGraph(bytes: Uint8Array): boolean {
  try {
    return isPng(bytes) && readEmbeddedText(bytes) !== undefined;
  } catch {
    // The pixels are good, and they are what was asked for.
    return false;
  }
}

type Kind = 'image' | 'model';

/** Checks that the file is a model before anything changes. */
function withModel(file: File, use: (asset: AssetRef) => void): Promise<void> {
  return attempt(`${file.name} could not be used`, async () => {
    const bytes = new Uint8Array(await file.arrayBuffer());
    await (await engine()).checkModel(bytes);
    const asset = { hash: await sha256(bytes), name: file.name };
    addAsset(asset.hash, bytes);
    // Before the edit, so that a killed tab leaves no document without its model. If it fails, autosave says so.
    await storeAssets([asset]).catch(() => undefined);
    use(asset);
  });
}

export async function chooseAsset(kind: Kind, onChosen: (asset: AssetRef) => void): Promise<void> {
  const file = await pickFile(kind === 'model' ? '.json' : PHOTO_FILES);
  if (file && kind === 'model') await withModel(file, onChosen);
  else if (file) for (const { asset } of await readPhotos([file])) onChosen(asset);
}

function receiver(kind: Kind, pointedAt: string | undefined): GraphNode | undefined {
  const { graph, catalog } = useScope.getState();
  const takers = graph.nodes.filter(({ type }) => {
    const param = catalog.get(type)?.params.file;
    return param?.kind === 'file' && (param.holds ?? 'image') === kind;
  });
  // A mask takes a file only when it is dropped right on it.
  const sources = takers.filter(({ type }) => catalog.get(type)?.category === 'Sources');
  const preferred = [useWorkspace.getState().selected, 'exemplar'].flatMap(
    (id) => sources.find((node) => node.id === id) ?? [],
  );
  return (
    takers.find(({ id }) => id === pointedAt) ?? preferred.at(0) ?? (sources.length === 1 ? sources[0] : undefined)
  );
}

async function kindOf(file: File): Promise<Kind | 'document'> {
  if (!/\.json$/i.test(file.name)) return 'image';
  // Dropping the zero bytes reads UTF-16 too.
  const text = (await file.text()).replaceAll('\0', '');
  return /"format"\s*:\s*"texloom-model"|"model_names"\s*:/.test(text) ? 'model' : 'document';
}

function withNewNodes(graph: GraphDocument, kind: Kind, assets: AssetRef[], [x, y]: Position): GraphDocument {
  const spec = useScope.getState().catalog.get(kind);
  return assets.reduce((next, asset, i) => {
    const id = freeId(next, kind);
    return spec ? setParam(addNode(next, spec, id, [x + i * NODE_PITCH, y]), id, 'file', asset) : next;
  }, graph);
}

async function receiveModel(file: File, position: Position, pointedAt?: string): Promise<void> {
  if (currentLayout() === 'start' || currentLayout() === 'texture')
    return notify({
      kind: 'problem',
      message: `${file.name} is a model. Drop it on a graph, such as the preset nca-player.`,
    });
  await withModel(file, (asset) => {
    const target = receiver('model', pointedAt);
    edit((graph) =>
      target ? setParam(graph, target.id, 'file', asset) : withNewNodes(graph, 'model', [asset], position),
    );
  });
}

async function receivePhotos(files: File[], position: Position, pointedAt?: string): Promise<void> {
  const layout = currentLayout();
  useWorkspace.setState({ reading: true });
  const photos = await readPhotos(files);
  useWorkspace.setState({ reading: false });
  if (photos.length === 0) return;
  if (layout === 'start') return makeTexture(photos);
  if (layout === 'texture' && !pointedAt) return placePhotos(photos, replacingAll(photos));
  const target = receiver('image', pointedAt);
  const { catalog } = useScope.getState();
  const assets = photos.map(({ asset }) => asset);
  return placePhotos(photos, (graph) => {
    if (!target) return withNewNodes(graph, 'image', assets, position);
    if (windowOf(target, catalog)) return replacing(target.id, photos)(graph);
    if (assets.length > 1) throw new DocumentError(`"${titleOf(target, catalog)}" takes only one file.`);
    return setParam(graph, target.id, 'file', assets[0]);
  });
}

/**
 * A document opens. Photos on the start page become a texture. Elsewhere photos or a model go to the node under them,
 * the selected one or the exemplar; failing those, to new ones. A single PNG that carries a graph can do either, so
 * the user is asked.
 */
export async function receiveFiles(files: File[], position: Position = [0, 0], pointedAt?: string): Promise<void> {
  const [file] = files;
  const kinds = await Promise.all(files.map(kindOf));
  const place = (): Promise<void> => receivePhotos(files, position, pointedAt);
  if (files.length !== 1) {
    const other = files.find((_, i) => kinds[i] !== 'image');
    const message = `Nothing was changed: only photos can come several at a time, and ${other?.name} is not one.`;
    return other ? notify({ kind: 'problem', message }) : place();
  }
  if (kinds[0] === 'document') return openFile(file);
  if (kinds[0] === 'model') return receiveModel(file, position, pointedAt);
  if (!/\.png$/i.test(file.name) || !carriesGraph(new Uint8Array(await file.arrayBuffer()))) return place();
  const pngChoice = { name: file.name, openGraph: () => void openFile(file), usePicture: () => void place() };
  useWorkspace.setState({ pngChoice });
}
