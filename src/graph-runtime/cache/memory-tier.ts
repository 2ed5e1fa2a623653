import { bytesOf, release, retain } from '../values/tensor-tree.ts';

/** Counted for every entry, so that values without tensors are evicted too. */
const OVERHEAD = 256;
/** A value over this size may be in no store, or slow to read from one. */
export const LARGE_BYTES = 4e6;

/** Values in memory, least recently used first. It owns its handles, so eviction never frees data that is in use. */
export class MemoryTier {
  /** Of the entries that are not pinned. */
  bytes = 0;
  private pinned: ReadonlySet<string> = new Set();
  private readonly entries = new Map<string, { value: unknown; bytes: number }>();

  constructor(readonly budget: number) {}

  /** The value, retained for the caller. */
  get(key: string): unknown {
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    this.entries.delete(key);
    this.entries.set(key, entry);
    return retain(entry.value);
  }

  set(key: string, value: unknown): void {
    this.delete(key);
    const bytes = bytesOf(value) + OVERHEAD;
    if (bytes > this.budget && !this.isPinned(key, bytes)) return;
    this.entries.set(key, { value: retain(value), bytes });
    if (!this.isPinned(key, bytes)) this.bytes += bytes;
    this.evict();
  }

  /** Until the next call, large values under these keys are kept, and do not count against the budget. */
  pin(keys: Iterable<string>): void {
    this.pinned = new Set(keys);
    const unpinned = [...this.entries].filter(([key, { bytes }]) => !this.isPinned(key, bytes));
    this.bytes = unpinned.reduce((sum, [, { bytes }]) => sum + bytes, 0);
    for (const [key, { bytes }] of unpinned) if (bytes > this.budget) this.delete(key);
    this.evict();
  }

  delete(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    release(entry.value);
    if (!this.isPinned(key, entry.bytes)) this.bytes -= entry.bytes;
    this.entries.delete(key);
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key);
  }

  private isPinned(key: string, bytes: number): boolean {
    return bytes > LARGE_BYTES && this.pinned.has(key);
  }

  private evict(): void {
    for (const [oldest, { bytes }] of this.entries) {
      if (this.bytes <= this.budget) break;
      if (!this.isPinned(oldest, bytes)) this.delete(oldest);
    }
  }
}
