export interface EntryInfo {
  key: string;
  bytes: number;
  usedAt: number;
}

/** Where entries outlast the program. Keys are letters, digits and hyphens. Others may use the same store meanwhile. */
export interface ByteStore {
  /** Also marks the entry as used. */
  read(key: string): Promise<unknown>;
  write(key: string, bytes: Uint8Array): Promise<void>;
  delete(key: string): Promise<void>;
  list(): Promise<EntryInfo[]>;
}

/** Eviction frees this share of the budget more than it must, so that it does not list the store on every write. */
const HEADROOM = 0.1;

/** Keeps a store within a byte budget by evicting the least recently used entries. */
export class StoredTier {
  /** An upper bound, as far as this program's own writes go. */
  private bytes: number | undefined;

  constructor(
    readonly store: ByteStore,
    public budget: number,
  ) {}

  /** One entry may take half of the budget at most. */
  admits(bytes: number): boolean {
    return bytes <= this.budget / 2;
  }

  async write(key: string, bytes: Uint8Array): Promise<void> {
    if (!this.admits(bytes.length)) return;
    if (this.bytes === undefined || this.bytes + bytes.length > this.budget) {
      await this.shrinkTo(this.budget * (1 - HEADROOM) - bytes.length);
    }
    await this.store.write(key, bytes);
    this.bytes = (this.bytes ?? 0) + bytes.length;
  }

  async shrinkTo(limit: number): Promise<void> {
    const entries = (await this.store.list()).sort((a, b) => a.usedAt - b.usedAt);
    let bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    for (const entry of entries) {
      if (bytes <= limit) break;
      await this.store.delete(entry.key);
      bytes -= entry.bytes;
    }
    this.bytes = bytes;
  }
}
