import { indexedDbStore } from '../../graph-runtime/cache/indexed-db-store.ts';
import { StoredTier } from '../../graph-runtime/cache/stored-tier.ts';
import { isFull } from '../../graph-runtime/node-api/errors.ts';

export const resultStore = indexedDbStore('texloom-cache');

/** A browser takes a moment to count deleted data as free. */
const WAITS_MS = [100, 500, 2000];

/** Stores something of the user's. If there is no room, cached results give way, since they can be made again. */
export async function withRoom<T>(write: () => Promise<T>): Promise<T> {
  for (const wait of WAITS_MS) {
    try {
      return await write();
    } catch (error) {
      if (!isFull(error)) throw error;
      await new StoredTier(resultStore, 0).shrinkTo(0);
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
  }
  return write();
}
