import { rename, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from './errors.ts';

/** What Windows, and its disks under other systems, answer while a virus scanner or an indexer has the file open. */
const LOCKED = new Set(['EPERM', 'EBUSY', 'EACCES']);
/** About ten seconds in all. */
const DELAYS_MS = [10, 20, 50, 100, 200, 400, 800, ...Array<number>(8).fill(1000)];

export async function renameWithRetry(from: string, to: string, delays = DELAYS_MS): Promise<void> {
  for (const delay of delays) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!LOCKED.has(codeOf(error) ?? '')) throw error;
      // Windows also answers EPERM if a folder is in the way, and waiting does not change that.
      if ((await stat(to).catch(() => undefined))?.isDirectory()) throw error;
    }
    await sleep(delay);
  }
  await rename(from, to);
}
