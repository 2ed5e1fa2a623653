import { createStore, delMany, get, promisifyRequest, set, setMany } from 'idb-keyval';
import type { ByteStore, EntryInfo } from './byte-store.ts';

/** Each entry is two records, so that listing reads no data. */
export function indexedDbStore(name: string): ByteStore {
  const store = createStore(name, 'entries');
  const info = (key: string, bytes: Uint8Array): EntryInfo => ({ key, bytes: bytes.length, usedAt: Date.now() });
  return {
    async read(key) {
      const bytes = await get<unknown>(`data/${key}`, store);
      // Only the order of eviction depends on this, so a read does not wait for it or fail with it.
      if (bytes instanceof Uint8Array) set(`info/${key}`, info(key, bytes), store).catch(() => undefined);
      return bytes;
    },
    write: async (key, bytes) =>
      setMany(
        [
          [`data/${key}`, bytes],
          [`info/${key}`, info(key, bytes)],
        ],
        store,
      ),
    delete: (key) => delMany([`data/${key}`, `info/${key}`], store),
    list: async () =>
      store('readonly', (records) =>
        promisifyRequest(records.getAll(IDBKeyRange.bound('info/', 'info0')) as IDBRequest<EntryInfo[]>),
      ),
  };
}
