import { messageOf } from '../node-api/errors.ts';
import { decode, encode } from '../values/codec.ts';
import { bytesOf } from '../values/tensor-tree.ts';
import { LARGE_BYTES, MemoryTier } from './memory-tier.ts';
import { type ByteStore, StoredTier } from './stored-tier.ts';

export const MEMORY_BUDGET = 512e6;
export const STORED_BUDGET = 1e9;

export interface CacheOptions {
  memoryBudget?: number;
  store?: ByteStore;
  storedBudget?: number;
  /** Told, once, that the store failed. Evaluation goes on without it. */
  onTrouble?: (message: string) => void;
}

/** Two tiers of values by content key. Nothing is ever invalidated: a changed recipe is another key. */
export class Cache {
  readonly memory: MemoryTier;
  private readonly stored: StoredTier | undefined;
  private writing: Promise<void> = Promise.resolve();
  private troubled = false;

  constructor(private readonly options: CacheOptions = {}) {
    this.memory = new MemoryTier(options.memoryBudget ?? MEMORY_BUDGET);
    this.stored = options.store && new StoredTier(options.store, options.storedBudget ?? STORED_BUDGET);
  }

  /** The value, retained for the caller. The key decides what T is. */
  async get<T>(key: string): Promise<T | undefined> {
    const held = this.memory.get(key);
    if (held !== undefined || !this.stored) return held as T | undefined;
    const value = await decode(await this.stored.store.read(key).catch((error: unknown) => this.trouble(error)));
    if (value !== undefined) this.memory.set(key, value);
    return value as T | undefined;
  }

  /** Returns once the value is copied out. One write may go on in the background. */
  async set(key: string, value: unknown): Promise<void> {
    this.memory.set(key, value);
    const { stored } = this;
    if (!stored?.admits(bytesOf(value))) return;
    const bytes = await encode(value);
    const earlier = this.writing;
    this.writing = earlier.then(() => stored.write(key, bytes)).catch((error: unknown) => this.trouble(error));
    await earlier;
  }

  /** For a value that is quicker to compute than to store: if it is large, only memory keeps it. */
  async setCheap(key: string, value: unknown): Promise<void> {
    if (bytesOf(value) > LARGE_BYTES) this.memory.set(key, value);
    else await this.set(key, value);
  }

  flush(): Promise<void> {
    return this.writing;
  }

  async setStoredBudget(bytes: number): Promise<void> {
    if (!this.stored) return;
    this.stored.budget = bytes;
    await this.writing;
    await this.stored.shrinkTo(bytes);
  }

  async clear(): Promise<void> {
    this.memory.clear();
    await this.writing;
    await this.stored?.shrinkTo(0);
  }

  private trouble(error: unknown): void {
    if (!this.troubled)
      this.options.onTrouble?.(
        `The cache cannot be stored, so results may have to be computed again: ${messageOf(error)}`,
      );
    this.troubled = true;
  }
}
