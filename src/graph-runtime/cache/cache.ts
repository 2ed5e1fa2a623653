import { Mutex } from 'async-mutex';
import { messageOf } from '../node-api/errors.ts';
import { decode, encode } from '../values/codec.ts';
import { plainStorage, type ValueStorage } from '../values/wire-type.ts';
import type { ByteStore } from './byte-store.ts';
import { MemoryTier } from './memory-tier.ts';
import { hashIn, type Pin, pinListKey, pinnedHashes, readPins, storeUsage, writePins } from './pins.ts';
import { StoredTier } from './stored-tier.ts';

export const MEMORY_BUDGET = 512e6;
export const STORED_BUDGET = 1e9;

export interface CacheOptions {
  memoryBudget?: number;
  store?: ByteStore;
  storedBudget?: number;
  /** Called once, when the store first fails. Evaluation goes on without it. */
  onStoreError?: (message: string) => void;
  /** Rejects if the backend has failed without throwing, as a GPU can. Nothing is then cached. */
  checkBackend?: () => Promise<void>;
}

/** Two tiers of values by content key. Nothing is ever invalidated: a changed recipe is another key. */
export class Cache {
  readonly memory: MemoryTier;
  private readonly stored: StoredTier | undefined;
  private readonly storeLock = new Mutex();
  private storeFailed = false;

  constructor(private readonly options: CacheOptions = {}) {
    this.memory = new MemoryTier(options.memoryBudget ?? MEMORY_BUDGET);
    this.stored = options.store && new StoredTier(options.store, options.storedBudget ?? STORED_BUDGET);
  }

  /** The value, retained for the caller. The key decides what T is. */
  async get<T>(key: string, storage = plainStorage()): Promise<T | undefined> {
    const held = this.memory.get(key);
    if (held !== undefined || !this.stored) return held as T | undefined;
    const packed = await decode(await this.stored.store.read(key).catch((error: unknown) => this.reportError(error)));
    if (packed === undefined) return undefined;
    const value = storage.unpack(packed);
    this.memory.set(key, value, storage.bytes(value));
    return value as T;
  }

  /** Resolves once the value is copied out, to whether either tier takes it. One write may go on in the background. */
  async set(key: string, value: unknown, storage: ValueStorage<unknown> = plainStorage()): Promise<boolean> {
    const { checkBackend } = this.options;
    if (checkBackend) await checkBackend();
    const size = storage.bytes(value);
    const inMemory = this.memory.set(key, value, size);
    if (!this.stored?.admits(key, size)) return inMemory;
    const bytes = await encode(await storage.pack(value)).catch((error: unknown) => this.reportError(error));
    if (!bytes) return inMemory;
    // Reading the value back can fail in the same way.
    if (checkBackend) await checkBackend();
    const earlier = this.flush();
    void this.changeStore((stored) => stored.write(key, bytes));
    await earlier;
    return true;
  }

  /** Like `set`, for a value that is not worth storing. */
  async setInMemory(key: string, value: unknown, bytes?: number): Promise<void> {
    await this.options.checkBackend?.();
    this.memory.set(key, value, bytes);
  }

  delete(key: string): Promise<void> {
    this.memory.delete(key);
    return this.changeStore(({ store }) => store.delete(key));
  }

  /** Resolves when all that was set so far is in the store. */
  flush(): Promise<void> {
    return this.storeLock.runExclusive(() => undefined);
  }

  /**
   * Until the next call with this purpose, the store takes entries with these keys' hashes at any size, and keeps them.
   * With a budget of 0 it takes no checkpoints.
   */
  markInUse(purpose: 'results' | 'checkpoints', keys: string[]): void {
    if (this.stored?.budget || purpose === 'results') this.stored?.inUse.set(purpose, keys.map(hashIn));
  }

  /** Changes the pins of the document `owner`. */
  updatePins(owner: string, change: (pins: Pin[]) => Pin[]): Promise<void> {
    return this.changeStore(async ({ store }) => {
      const before = await readPins(store, pinListKey(owner));
      const after = change(before);
      if (JSON.stringify(after) !== JSON.stringify(before)) await writePins(store, pinListKey(owner), after);
    });
  }

  /** Removes a pin and, unless another pin holds them, its entries. */
  async removePinned(owner: string, node: string): Promise<void> {
    const hashes = new Set<string>();
    await this.updatePins(owner, (pins) => {
      for (const hash of pins.filter((pin) => pin.node === node).flatMap(pinnedHashes)) hashes.add(hash);
      return pins.filter((pin) => pin.node !== node);
    });
    await this.changeStore(async ({ store }) => {
      for (const hash of (await storeUsage(store)).pinned.flatMap(pinnedHashes)) hashes.delete(hash);
      for (const { key } of (await store.list()).filter(({ key }) => hashes.has(hashIn(key)))) {
        this.memory.delete(key);
        await store.delete(key);
      }
    });
  }

  setStoredBudget(bytes: number): Promise<void> {
    if (this.stored) this.stored.budget = bytes;
    return this.shrinkTo(bytes);
  }

  /** What documents pin stays in the store. */
  clear(): Promise<void> {
    this.memory.clear();
    return this.shrinkTo(0);
  }

  private shrinkTo(bytes: number): Promise<void> {
    return this.changeStore((stored) => {
      stored.inUse.clear();
      return stored.shrinkTo(bytes);
    });
  }

  /** Changes are made one at a time, in order. */
  private async changeStore(change: (stored: StoredTier) => Promise<void>): Promise<void> {
    const { stored } = this;
    if (stored)
      await this.storeLock.runExclusive(() => change(stored)).catch((error: unknown) => this.reportError(error));
  }

  private reportError(error: unknown): undefined {
    const message = `The cache cannot be stored, so results may have to be computed again: ${messageOf(error)}`;
    if (!this.storeFailed) this.options.onStoreError?.(message);
    this.storeFailed = true;
  }
}
