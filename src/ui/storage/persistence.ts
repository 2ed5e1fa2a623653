// Without persistent storage a browser may delete a site's data: Safari after seven days of use without a visit, and
// any browser when the disk runs low.
import { notify } from '../shell/notify.ts';
import { exportAll } from './backup.ts';
import { local } from './web-storage.ts';

const WARNED_KEY = 'texloom-persistence-warned';

export const EVICTION_WARNING =
  'This browser may delete your documents when the disk runs low, and Safari does after seven days without a visit.';

let requested = false;

/** False where the API is missing, as it is outside a secure context, or refuses the call. */
async function callStorageManager(method: 'persist' | 'persisted'): Promise<boolean> {
  try {
    return await navigator.storage[method]();
  } catch {
    return false;
  }
}

export function isPersistent(): Promise<boolean> {
  return callStorageManager('persisted');
}

export async function makePersistent(): Promise<boolean> {
  return (await isPersistent()) || callStorageManager('persist');
}

/** Call when the user's own work has been stored. Asks once for each page load, and warns once for each browser. */
export async function requestPersistence(): Promise<void> {
  if (requested) return;
  requested = true;
  if ((await makePersistent()) || local.getItem(WARNED_KEY)) return;
  local.setItem(WARNED_KEY, 'true');
  notify({
    kind: 'problem',
    message: `${EVICTION_WARNING} Keep a backup; File › Storage makes and restores one.`,
    action: { label: 'Download a backup', run: () => void exportAll() },
  });
}
