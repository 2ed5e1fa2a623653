// Photos and models, keyed by the SHA-256 of their bytes. The database is separate from the cache, so they are never
// evicted.
import { createStore, delMany, get, keys, promisifyRequest, set } from 'idb-keyval';
import { assetsOf } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { retryIfFull } from '../storage/quota.ts';

const store = createStore('texloom-assets', 'assets');
/** Assets that are not in the database yet. They stay usable even if storing fails. */
const unsaved = new Map<string, Uint8Array>();

/** Makes an asset readable at once. `storeAssets` writes it to the database. */
export function addAsset(hash: string, bytes: Uint8Array): void {
  unsaved.set(hash, bytes);
}

async function put(hash: string, bytes: Uint8Array): Promise<void> {
  // In a private window, a rejected write may count against the quota until the next write, so make an empty one.
  await store('readwrite', (records) => {
    records.put(0, '');
    records.delete('');
    return promisifyRequest(records.transaction);
  });
  await set(hash, bytes, store);
}

export async function storeAssets(assets: AssetRef[]): Promise<void> {
  for (const { hash } of assets) {
    const bytes = unsaved.get(hash);
    if (bytes) await retryIfFull(() => put(hash, bytes));
    unsaved.delete(hash);
  }
}

export async function readAsset(hash: string): Promise<Uint8Array | undefined> {
  return unsaved.get(hash) ?? get<Uint8Array>(hash, store);
}

export async function readAssetsOf(document: GraphDocument): Promise<Map<string, Uint8Array>> {
  const assets = new Map<string, Uint8Array>();
  for (const { hash } of assetsOf(document)) {
    const bytes = await readAsset(hash).catch(() => undefined);
    if (bytes) assets.set(hash, bytes);
  }
  return assets;
}

export async function assetBytes(): Promise<number> {
  let bytes = 0;
  for (const hash of await keys<string>(store)) bytes += (await readAsset(hash))?.length ?? 0;
  return bytes;
}

/** Removes the assets whose hash occurs in none of the texts. */
export async function removeAssetsNotIn(texts: string[]): Promise<void> {
  const used = new Set(texts.flatMap((text) => text.match(/[0-9a-f]{64}/g) ?? []));
  await delMany(
    (await keys<string>(store)).filter((hash) => !used.has(hash)),
    store,
  );
}
