// Checks, stores and decodes incoming files. A file that fails gets a notice and is left out.
import { sha256 } from 'hash-wasm';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { identify } from '../../ops/formats/identify.ts';
import { withoutMetadata } from '../../ops/formats/metadata.ts';
import { engine } from '../engine/engine.ts';
import type { Photo } from '../photo/photo-nodes.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { addAsset, storeAssets } from './asset-store.ts';
import { pickFiles } from './file-dialogs.ts';
import { type AssetKind, type IncomingFile, mapFiles, readFiles } from './identify-file.ts';

export const PHOTO_FILES = 'image/*,.tif,.tiff,.tga,.hdr,.pic,.exr,.pgm,.ppm,.pbm,.pnm';

async function register({ name, bytes }: IncomingFile): Promise<AssetRef> {
  const hash = await sha256(bytes);
  addAsset(hash, bytes);
  return { hash, name };
}

/**
 * Runs before the edit that uses the asset, so that a killed tab leaves no document without it. Autosave reports failures.
 * The embedded view stores nothing.
 */
function store(asset: Pick<AssetRef, 'hash'>): Promise<void> {
  if (useWorkspace.getState().embedded) return Promise.resolve();
  return storeAssets([asset]).catch(() => undefined);
}

/** Makes files readable by their hashes, and stores them. */
export async function keepAssets(assets: ReadonlyMap<string, Uint8Array>): Promise<void> {
  for (const [hash, bytes] of assets) addAsset(hash, bytes);
  await Promise.all([...assets.keys()].map((hash) => store({ hash })));
}

/** Has the worker decode a photo. The worker caches the pixels for the nodes that read it. */
export async function decodePhoto(asset: AssetRef): Promise<Photo> {
  return { asset, ...(await (await engine()).photoSize(asset.hash)) };
}

export function loadPhotos(files: IncomingFile[]): Promise<Photo[]> {
  return mapFiles(files, async (file) => {
    identify(file.bytes);
    // Without metadata from the start, so that a saved copy of the document has the same cache keys.
    const asset = await register({ ...file, bytes: withoutMetadata(file.bytes) });
    const [photo] = await Promise.all([decodePhoto(asset), store(asset)]);
    return photo;
  });
}

export function loadModels(files: IncomingFile[]): Promise<AssetRef[]> {
  return mapFiles(files, async (file) => {
    await (await engine()).checkModel(file.bytes);
    const asset = await register(file);
    await store(asset);
    return asset;
  });
}

/** Opens the file picker and loads the chosen photos. */
export async function choosePhotos(multiple = true): Promise<Photo[]> {
  return loadPhotos(await readFiles(await pickFiles(PHOTO_FILES, multiple)));
}

/** Opens the file picker and loads one file. */
export async function chooseAsset(kind: AssetKind): Promise<AssetRef | undefined> {
  if (kind === 'image') return (await choosePhotos(false)).at(0)?.asset;
  return (await loadModels(await readFiles(await pickFiles('.json', false)))).at(0);
}
