import { indexedDbStore } from '../../graph-runtime/cache/indexed-db-store.ts';
import { StoredTier } from '../../graph-runtime/cache/stored-tier.ts';
import { isFull } from '../../graph-runtime/node-api/errors.ts';

export const resultStore = indexedDbStore('texloom-cache');

/** A browser takes a moment to count deleted data as free. */
const RETRY_DELAYS_MS = [100, 500, 2000];

/** Runs a write of user data. On a quota error, clears the stored cache and retries. */
export async function retryIfFull<T>(write: () => Promise<T>): Promise<T> {
  for (const wait of RETRY_DELAYS_MS) {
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
