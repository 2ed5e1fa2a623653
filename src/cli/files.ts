import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { attempt } from './errors.ts';
import { renameWithRetry } from './rename.ts';

const PARTIAL = /^\.texloom-[\da-f-]{36}\.partial$/;
/** A temporary file older than this was left by a killed process. */
const ABANDONED_MS = 600_000;

/** Writes atomically: even after a kill, the file or folder is complete or absent. */
export async function makeWhole(path: string, make: (partial: string) => Promise<void>): Promise<void> {
  const partial = join(dirname(path), `.texloom-${randomUUID()}.partial`);
  try {
    await make(partial);
    await renameWithRetry(partial, path);
  } catch (error) {
    // If another program still holds it, a later run removes it.
    await rm(partial, { force: true, recursive: true }).catch(() => undefined);
    throw error;
  }
}

export function writeWhole(path: string, bytes: Uint8Array | Uint8Array[] | string): Promise<void> {
  return makeWhole(path, (partial) => writeFile(partial, bytes));
}

/** Errors are ignored: another run may be removing the same files, or the folder may be read-only. */
export async function removeAbandoned(folder: string, names: string[]): Promise<void> {
  const remove = async (path: string): Promise<void> => {
    if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS) await rm(path, { recursive: true });
  };
  await Promise.allSettled(names.filter((name) => PARTIAL.test(name)).map((name) => remove(join(folder, name))));
}

/** Fails before any work is done. */
export async function assertFolders(out: string | undefined, weights: string | undefined): Promise<void> {
  if (weights !== undefined) await attempt(`Cannot read the weights folder ${weights}`, () => readdir(weights));
  if (out === undefined) return;
  await attempt(`Cannot write to ${out}`, async () => {
    await mkdir(out, { recursive: true });
    await access(out, constants.W_OK);
    await removeAbandoned(out, await readdir(out));
  });
}
