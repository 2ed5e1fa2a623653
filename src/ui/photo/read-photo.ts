import { sha256 } from 'hash-wasm';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { identify } from '../../ops/formats/identify.ts';
import { engine } from '../engine/engine.ts';
import { addAsset, storeAssets } from '../files/asset-store.ts';
import { attempt } from '../shell/notify.ts';
import type { Photo } from './photo-nodes.ts';

export const PHOTO_FILES = 'image/*,.tif,.tiff,.pgm,.ppm,.pbm,.pnm';

export async function photoOf(asset: AssetRef): Promise<Photo> {
  return { asset, ...(await (await engine()).photoSize(asset.hash)) };
}

async function readPhoto(file: File): Promise<Photo> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  identify(bytes);
  const asset = { hash: await sha256(bytes), name: file.name };
  addAsset(asset.hash, bytes);
  // It is stored while the worker decodes it, and before any edit, so that a killed tab leaves no document without its
  // photo. If storing fails, autosave says so.
  const [photo] = await Promise.all([photoOf(asset), storeAssets([asset]).catch(() => undefined)]);
  return photo;
}

/** Checks and stores the files. Each that is not a photo gets a notice and is left out. */
export async function readPhotos(files: File[]): Promise<Photo[]> {
  const photos: Photo[] = [];
  for (const file of files)
    await attempt(`${file.name} could not be used`, async () => photos.push(await readPhoto(file)));
  return photos;
}
