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
