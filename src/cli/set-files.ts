// Lists the files of a set of maps on disk.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import type { GivenFile } from '../nodes/sources/material/read-set.ts';
import { InputError } from '../ops/errors.ts';
import { hasImageEnding } from '../ops/materials/reading/file-names.ts';
import { filesOfEarlierRuns } from './earlier-maps.ts';

/** A download keeps its maps a folder or two down, as in `textures/4k`. The limit also ends a cycle of links. */
const MAX_DEPTH = 3;
const MAX_FILES = 10_000;

export interface SetFiles {
  paths: string[];
  /** What earlier runs wrote beside the set's own files. */
  earlier: string[];
}

/** A folder's files and subfolders, through links, and without hidden ones. */
export async function entriesOf(folder: string): Promise<{ files: string[]; folders: string[] }> {
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (/^(\.|__MACOSX$)/.test(entry.name)) continue;
    const path = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry;
    if (target.isDirectory()) folders.push(path);
    else if (target.isFile() || target.isSymbolicLink()) files.push(path);
  }
  return { files: files.sort(), folders: folders.sort() };
}

/** Files stay as they are, and a folder gives its files. An earlier result counts only if there is no other image. */
export async function setFilesAt(given: string[]): Promise<SetFiles> {
  const all: string[] = [];
  const earlier = new Set<string>();
  const walk = async (folder: string, depth: number): Promise<void> => {
    const { files, folders } = await entriesOf(folder);
    if (all.length + files.length > MAX_FILES) throw new InputError(`It holds over ${MAX_FILES} files.`);
    all.push(...files);
    for (const path of await filesOfEarlierRuns(files)) earlier.add(path);
    for (const inner of depth < MAX_DEPTH ? folders : []) await walk(inner, depth + 1);
  };
  for (const path of given) {
    if ((await stat(path)).isDirectory()) await walk(path, 0);
    else all.push(path);
  }
  const paths = all.filter((path) => !earlier.has(path));
  const holdsSet = paths.some((path) => hasImageEnding(path) || /\.zip$/i.test(path));
  return holdsSet ? { paths, earlier: [...earlier] } : { paths: all, earlier: [] };
}

export function withForwardSlashes(path: string): string {
  return resolve(path).replaceAll(sep, '/');
}

/** A file is read only if it is an image or a zip that is used. One file alone may be either, whatever its name. */
export function givenFiles(paths: string[]): Promise<GivenFile[]> {
  return Promise.all(
    paths.map(async (file): Promise<GivenFile> => {
      const path = withForwardSlashes(file);
      if (paths.length === 1) return { path, bytes: await readFile(file) };
      // A link that leads nowhere fails when it is read.
      const size = (await stat(file).catch(() => undefined))?.size ?? 0;
      return { path, size, read: () => readFile(file) };
    }),
  );
}
