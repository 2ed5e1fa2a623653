// Photos and models, keyed by the SHA-256 of their bytes. The database is separate from the cache, so they are never
// evicted.
import { sha256 } from 'hash-wasm';
import { createStore, delMany, get, keys, promisifyRequest, set } from 'idb-keyval';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { AssetRef } from '../../graph-runtime/node-api/params.ts';
import { notify, summarize } from '../shell/notify.ts';
import { retryIfFull } from '../storage/quota.ts';

const store = createStore('texloom-assets', 'assets');
/** Assets that are not in the database yet. They stay usable even if storing fails. */
const unsaved = new Map<string, Uint8Array>();
/** Assets that came in and are in no saved document yet, as while the crop dialog is open. */
const unplaced = new Set<string>();
/** The texts of removed documents that an Undo button can bring back. */
const undoable = new Set<{ text: string }>();

type Hashed = Pick<AssetRef, 'hash'>;

/** Makes an asset readable at once. `storeAssets` writes it to the database. */
export function addAsset(hash: string, bytes: Uint8Array): void {
  unsaved.set(hash, bytes);
  unplaced.add(hash);
}

export function isUnsaved({ hash }: Hashed): boolean {
  return unsaved.has(hash);
}

/** Call once a stored document refers to the assets. */
export function markPlaced(assets: Hashed[]): void {
  for (const { hash } of assets) unplaced.delete(hash);
}

/** Keeps the assets that a text refers to until the returned function is called. */
export function holdAssetsIn(text: string): () => void {
  const hold = { text };
  undoable.add(hold);
  return () => void undoable.delete(hold);
}

export function hashesIn(text: string): string[] {
  return text.match(/[0-9a-f]{64}/g) ?? [];
}

/** The assets that this tab needs although no document may refer to them. */
export function heldAssets(): string[] {
  return [...unplaced, ...[...undoable].flatMap(({ text }) => hashesIn(text))];
}

/** Writes share the lock and Tidy up takes it alone, so that it cannot delete an asset that is being added again. */
export async function withAssetLock(mode: LockMode, work: () => Promise<void>): Promise<void> {
  return isSecureContext ? navigator.locks.request('texloom-assets', { mode }, work) : work();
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

export async function storeAssets(assets: Hashed[]): Promise<void> {
  for (const { hash } of assets) {
    const bytes = unsaved.get(hash);
    if (bytes) await withAssetLock('shared', () => retryIfFull(() => put(hash, bytes)));
    unsaved.delete(hash);
  }
}

export async function readAsset(hash: string): Promise<Uint8Array | undefined> {
  return unsaved.get(hash) ?? get<Uint8Array>(hash, store);
}

/** Rejects for a missing or damaged asset. The loader would refuse a whole document that carried a damaged one. */
export async function readIntactAsset(hash: string): Promise<Uint8Array> {
  const bytes = await readAsset(hash);
  if (!bytes) throw new Error('It is not stored in this browser.');
  if (!(bytes instanceof Uint8Array) || (await sha256(bytes)) !== hash) throw new Error('Its stored copy is damaged.');
  return bytes;
}

/** The assets of a document that can be read, and the name and cause for each of the others. */
export async function collectAssets(
  document: GraphDocument,
): Promise<{ assets: Map<string, Uint8Array>; missing: { name: string; cause: string }[] }> {
  const assets = new Map<string, Uint8Array>();
  const missing = [];
  for (const [hash, name] of new Map(assetsOf(document).map((asset) => [asset.hash, asset.name]))) {
    try {
      assets.set(hash, await readIntactAsset(hash));
    } catch (error) {
      missing.push({ name, cause: messageOf(error).replace(/\.?$/, '.') });
    }
  }
  return { assets, missing };
}

/** For a file, link or picture that carries the document. A notice names each asset that has to be left out. */
export async function readAssetsOf(document: GraphDocument): Promise<Map<string, Uint8Array>> {
  const { assets, missing } = await collectAssets(document);
  const lines = missing.map(({ name, cause }) => `${name} is left out: ${cause}`);
  if (lines.length > 0)
    notify({ kind: 'problem', message: `This copy of "${document.title}" is incomplete. ${summarize(lines)}` });
  return assets;
}

export async function assetHashes(): Promise<string[]> {
  return keys<string>(store);
}

/** Of those that can be read. */
export async function assetBytes(): Promise<number> {
  let bytes = 0;
  for (const hash of await assetHashes()) bytes += (await readAsset(hash).catch(() => undefined))?.length ?? 0;
  return bytes;
}

export function removeAssets(hashes: string[]): Promise<void> {
  return delMany(hashes, store);
}
