import { bytesOf, release, retain } from '../tensor-tree.ts';

/** Counted for every entry, so that values without tensors are evicted too. */
const OVERHEAD = 256;

/** Values in memory, least recently used first. It owns its handles, so eviction never frees data that is in use. */
export class MemoryTier {
  bytes = 0;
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
    if (bytes > this.budget) return;
    this.entries.set(key, { value: retain(value), bytes });
    this.bytes += bytes;
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= this.budget) break;
      this.delete(oldest);
    }
  }

  delete(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    release(entry.value);
    this.bytes -= entry.bytes;
    this.entries.delete(key);
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key);
  }
}
