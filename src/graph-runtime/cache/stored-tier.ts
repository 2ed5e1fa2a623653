import type { ByteStore } from './byte-store.ts';
import { hashIn, isPinList, type Pin, pinnedHashes, readPins } from './pins.ts';

/** Eviction frees this share of the budget more than it must, so that it does not list the store on every write. */
const HEADROOM = 0.1;

/** Keeps a store within a byte budget by evicting the least recently used entries. Pinned entries do not count. */
export class StoredTier {
  /** Hashes that this program pins for the work under way, by purpose. Documents' pins are in the store. */
  readonly inUse = new Map<string, readonly string[]>();
  /** An upper bound, as far as this program's own writes go. */
  private bytes: number | undefined;

  constructor(
    readonly store: ByteStore,
    public budget: number,
  ) {}

  /** An entry that is not pinned may take half of the budget at most. */
  admits(key: string, bytes: number): boolean {
    return bytes <= this.budget / 2 || this.isInUse(key);
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    const added = this.isInUse(key) ? 0 : bytes.length;
    if (this.bytes === undefined || this.bytes + added > this.budget)
      await this.shrinkTo(this.budget * (1 - HEADROOM) - added);
    await this.store.write(key, bytes);
    this.bytes = (this.bytes ?? 0) + bytes.length;
  }

  async shrinkTo(limit: number): Promise<void> {
    const all = await this.store.list();
    const lists: Pin[][] = await Promise.all(
      all.filter(({ key }) => isPinList(key)).map(({ key }) => readPins(this.store, key)),
    );
    const pinned = new Set(lists.flat().flatMap(pinnedHashes));
    const entries = all.filter(({ key }) => !isPinList(key) && !pinned.has(hashIn(key)) && !this.isInUse(key));
    let bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    for (const entry of entries.sort((a, b) => a.usedAt - b.usedAt)) {
      if (bytes <= limit) break;
      await this.store.delete(entry.key);
      bytes -= entry.bytes;
    }
    this.bytes = bytes;
  }

  private isInUse(key: string): boolean {
    return [...this.inUse.values()].some((hashes) => hashes.includes(hashIn(key)));
  }
}
