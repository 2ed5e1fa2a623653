import { LRUCache } from 'lru-cache';
import { bytesOf, release, retain } from '../values/tensor-tree.ts';

/** Counted for every entry, so that values without tensors are evicted too. */
const OVERHEAD = 256;
/** A value over this size may be in no store, or slow to read from one. */
export const LARGE_BYTES = 4e6;

interface Entry {
  value: unknown;
  size: number;
}

/** Values in memory, within a budget of bytes. It owns its tensor handles, so eviction never frees data that is in use. */
export class MemoryTier {
  private readonly recent: LRUCache<string, Entry>;
  private readonly pinned = new Map<string, Entry>();
  private pinnedKeys: ReadonlySet<string> = new Set();

  constructor(private readonly budget: number) {
    this.recent = new LRUCache({
      maxSize: Math.max(1, budget),
      sizeCalculation: ({ size }) => size,
      dispose: ({ value }) => release(value),
    });
  }

  /** Of the entries that are not pinned. */
  get bytes(): number {
    return this.recent.calculatedSize;
  }

  /** The value, retained for the caller. */
  get(key: string): unknown {
    return retain((this.pinned.get(key) ?? this.recent.get(key))?.value);
  }

  /** Returns whether the value is kept. */
  set(key: string, value: unknown, bytes = bytesOf(value)): boolean {
    this.delete(key);
    const size = bytes + OVERHEAD;
    if (bytes > LARGE_BYTES && this.pinnedKeys.has(key)) this.pinned.set(key, { value: retain(value), size });
    else if (size <= this.budget) this.recent.set(key, { value: retain(value), size });
    else return false;
    return true;
  }

  /** Until the next call, large values that are set under these keys are kept, and do not count against the budget. */
  pin(keys: Iterable<string>): void {
    this.pinnedKeys = new Set(keys);
    const moving = [...this.pinnedKeys].filter((key) => (this.recent.peek(key)?.size ?? 0) > LARGE_BYTES + OVERHEAD);
    for (const key of [...moving, ...[...this.pinned.keys()].filter((key) => !this.pinnedKeys.has(key))]) {
      const { value, size } = retain(this.pinned.get(key) ?? (this.recent.peek(key) as Entry));
      this.set(key, value, size - OVERHEAD);
      release(value);
    }
  }

  delete(key: string): void {
    release(this.pinned.get(key));
    this.pinned.delete(key);
    this.recent.delete(key);
  }

  clear(): void {
    for (const key of this.pinned.keys()) this.delete(key);
    this.recent.clear();
  }
}
