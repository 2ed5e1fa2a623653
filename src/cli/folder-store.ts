import { mkdir, readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ByteStore } from '../graph-runtime/cache/byte-store.ts';
import { codeOf } from './errors.ts';
import { removeAbandoned, writeWhole } from './files.ts';

/** Eviction touches only files with this ending, whatever else the folder holds. */
const ENDING = '.texloom-cache';

export function defaultCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'texloom');
}

export function defaultWeightsFolder(): string {
  return join(defaultCacheFolder(), 'weights');
}

/** Another run may evict a file at any moment. */
function unlessGone(error: unknown): undefined {
  if (codeOf(error) === 'ENOENT') return undefined;
  throw error;
}

export function folderStore(folder: string): ByteStore {
  const pathOf = (key: string): string => join(folder, key + ENDING);
  return {
    async read(key) {
      const bytes = await readFile(pathOf(key)).catch(unlessGone);
      // Only the order of eviction depends on this, so a read-only cache still serves.
      if (bytes) await utimes(pathOf(key), new Date(), new Date()).catch(() => undefined);
      return bytes;
    },
    async write(key, bytes) {
      await mkdir(folder, { recursive: true });
      await writeWhole(pathOf(key), bytes);
    },
    delete: (key) => rm(pathOf(key), { force: true }),
    async list() {
      const all = (await readdir(folder).catch(unlessGone)) ?? [];
      await removeAbandoned(folder, all);
      const names = all.filter((name) => name.endsWith(ENDING));
      const entries = names.map(async (name) => {
        const info = await stat(join(folder, name)).catch(unlessGone);
        return info ? [{ key: name.slice(0, -ENDING.length), bytes: info.size, usedAt: info.mtimeMs }] : [];
      });
      return (await Promise.all(entries)).flat();
    },
  };
}
