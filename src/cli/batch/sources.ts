// What a path gives a batch's node in turn: files, and sets of maps.
import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../ops/errors.ts';
import { hasImageEnding, namesASet, readFileNames } from '../../ops/materials/reading/file-names.ts';
import { filesOfEarlierRuns } from '../earlier-maps.ts';
import { say } from '../progress.ts';
import { entriesOf, setFilesAt, withForwardSlashes } from '../set-files.ts';
import { isOwnReport } from './own-files.ts';

/** Files that lie in folders of photos and are known not to be any. Every other file is tried. */
const NOT_IMAGES = /^\.|^(thumbs\.db|desktop\.ini)$|\.(txt|md|csv|tsv|xmp)$/i;
const JOB_FOLDER = /-[\da-f]{10}$/;

export interface BatchSource {
  /** For a set among the other files of a folder, it is the folder and the set's name, which is no file. */
  path: string;
  /** If it is a set: its folder, its zip or its files. */
  set?: string[];
}

/** What a node takes. An Image node takes photos, and also sets. */
export type Takes = 'models' | 'files' | 'photos' | 'sets';

const isZip = (path: string): boolean => /\.zip$/i.test(path);

/** JSON files count only for a node that takes models. */
async function filesIn(folder: string, takes: Takes): Promise<string[]> {
  const entries = (await readdir(folder, { withFileTypes: true })).filter(({ name }) => !NOT_IMAGES.test(name));
  const files: string[] = [];
  for (const entry of entries) {
    const file = join(folder, entry.name);
    if (entry.isDirectory() || (takes !== 'models' && /\.json$/i.test(entry.name))) continue;
    if (!(await isOwnReport(file))) files.push(file);
  }
  return files.sort();
}

/** The sets that a folder's own images make, and the images that are of none. A folder of mostly photos has no set. */
function setsAmong(folder: string, images: string[]): { sets: BatchSource[]; photos: string[] } {
  const names = readFileNames(images.map((path) => basename(path)));
  const groups = new Map<string, { name: string; files: string[] }>();
  for (const [i, { key, set }] of names.entries()) {
    const group = groups.get(key) ?? { name: set, files: [] };
    groups.set(key, group).get(key)?.files.push(images[i]);
  }
  const found = [...groups.values()].filter(({ files }) => namesASet(files.map((path) => basename(path))));
  const members = new Set(found.flatMap(({ files }) => files));
  if (members.size <= images.length / 2) return { sets: [], photos: images };
  // A lone set's colour or preview may be named unlike its other maps.
  if (found.length === 1)
    return { sets: [{ path: found[0].name ? join(folder, found[0].name) : resolve(folder), set: images }], photos: [] };
  return {
    sets: found.map(({ name, files }) => ({ path: join(folder, name), set: files })),
    photos: images.filter((path) => !members.has(path)),
  };
}

/** For a Material node any subfolder with an image or a zip counts, so that one with unclear names fails and is seen. */
async function setFoldersIn(folder: string, takes: Takes, out: string): Promise<string[]> {
  const found: string[] = [];
  for (const inner of (await entriesOf(folder)).folders) {
    const isResult = resolve(inner) === resolve(out) || (await isOwnReport(join(inner, 'manifest.json')));
    if (isResult || (JOB_FOLDER.test(inner) && resolve(folder) === resolve(out))) continue;
    const { paths } = await setFilesAt([inner]).catch(() => ({ paths: undefined }));
    const counts =
      takes === 'sets'
        ? !paths || paths.some((path) => hasImageEnding(path) || isZip(path))
        : paths && namesASet(paths.map(withForwardSlashes));
    if (counts) found.push(inner);
  }
  return found;
}

async function photosAndSetsIn(folder: string, takes: Takes, out: string): Promise<BatchSource[]> {
  const all = await filesIn(folder, takes);
  const earlier = new Set(await filesOfEarlierRuns(all));
  const own = all.filter((path) => !earlier.has(path));
  const files = own.length > 0 ? own : all;
  const { sets, photos } = setsAmong(folder, files.filter(hasImageEnding));
  const ofPhotos = takes === 'photos' && sets.length === 0 && photos.length > 0;
  const folders = await setFoldersIn(folder, takes, out);
  if (ofPhotos && folders.length > 0)
    say(
      `${folder} holds photos, so the sets in its subfolders are left out: ${folders.map((path) => basename(path)).join(', ')}.`,
    );
  const packed = [...(ofPhotos ? [] : folders), ...files.filter(isZip)].map((path) => ({ path, set: [path] }));
  // Beside sets, other files are a download's scenes and previews. Among photos, each is tried.
  const others = files.filter((path) => !hasImageEnding(path) && !isZip(path));
  const tried = ofPhotos || sets.length + packed.length === 0;
  if (!tried && others.length > 0) say(`Passed over, as no image: ${others.map((path) => basename(path)).join(', ')}.`);
  const single = [...photos, ...(tried ? others : [])].map((path) => ({ path }));
  return [...sets, ...packed, ...single].sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** `out` is the batch's own folder, which is never taken for a set. */
export async function sourcesAt(path: string, takes: Takes, out: string): Promise<BatchSource[]> {
  const takesSets = takes === 'photos' || takes === 'sets';
  if (!(await stat(path)).isDirectory()) return [takesSets && isZip(path) ? { path, set: [path] } : { path }];
  const sources = takesSets
    ? await photosAndSetsIn(path, takes, out)
    : (await filesIn(path, takes)).map((file) => ({ path: file }));
  if (sources.length === 0) throw new InputError('there are no files in it.');
  return sources;
}
