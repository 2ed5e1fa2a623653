// Photos by the SHA-256 of their bytes. They have a database of their own, which the cache's eviction cannot touch.
import { createStore, get, set } from 'idb-keyval';
import { assetsOf } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { warnNotSaved } from '../state/notices.ts';

const store = createStore('texloom-assets', 'assets');
/** Those that could not be stored, so that work can go on and be saved to a file. */
const unsaved = new Map<string, Uint8Array>();

export async function writeAsset(hash: string, bytes: Uint8Array): Promise<void> {
  try {
    await set(hash, bytes, store);
  } catch (error) {
    unsaved.set(hash, bytes);
    warnNotSaved(error);
  }
}

export async function readAsset(hash: string): Promise<Uint8Array | undefined> {
  return unsaved.get(hash) ?? get<Uint8Array>(hash, store);
}

export async function readAssetsOf(document: GraphDocument): Promise<Map<string, Uint8Array>> {
  const assets = new Map<string, Uint8Array>();
  for (const { hash } of assetsOf(document)) {
    const bytes = await readAsset(hash);
    if (bytes) assets.set(hash, bytes);
  }
  return assets;
}
