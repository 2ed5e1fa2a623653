// From the files that a user gives, which may be zips, to a Material node's files.
import { sha256 } from 'hash-wasm';
import { listZip, startsAsZip } from '../../../graph-runtime/document/zip.ts';
import { messageOf } from '../../../graph-runtime/node-api/errors.ts';
import { type ListedFile, MAX_LISTED_FILES } from '../../../graph-runtime/node-api/params.ts';
import { formatBytes, InputError } from '../../../ops/errors.ts';
import { isImageFile } from '../../../ops/formats/identify.ts';
import { withoutMetadata } from '../../../ops/formats/metadata.ts';
import { readProperties } from '../../../ops/formats/properties.ts';
import { assignMaps } from '../../../ops/materials/reading/assign-maps.ts';
import { baseName, hasImageEnding } from '../../../ops/materials/reading/file-names.ts';

/** The images of a set may take this much, unpacked. */
export const MAX_SET_BYTES = 2e9;
const MAX_NAMED = 12;
const HIDDEN = /(^|\/)(\.(?!\.?\/)|__MACOSX\/|(thumbs\.db|desktop\.ini)$)/i;
const UNREADABLE_IMAGE = /\.(psd|psb|dds|ktx2?|basis|tx|heic|jxl|xcf|kra)$/i;

/** `path` has forward slashes. A file that is read on demand need not be read at all if it is no image. */
export type GivenFile = { path: string } & ({ bytes: Uint8Array } | { size: number; read: () => Promise<Uint8Array> });

export interface MaterialSet {
  /** From the files' names, or else their folder's or zip's. It may be empty. */
  name: string;
  params: { files: ListedFile[] };
  assets: Map<string, Uint8Array>;
  /** On the files that were left out. The node itself reports on the others. */
  notes: string[];
}

const sizeOf = (file: GivenFile): number => ('bytes' in file ? file.bytes.length : file.size);
const bytesOf = async (file: GivenFile): Promise<Uint8Array> => ('bytes' in file ? file.bytes : file.read());

function listed(files: GivenFile[]): string {
  const names = files.slice(0, MAX_NAMED).map(({ path }) => baseName(path));
  return names.join(', ') + (files.length > MAX_NAMED ? ` and ${files.length - MAX_NAMED} more` : '');
}

function isZip(file: GivenFile): boolean {
  return /\.zip$/i.test(file.path) || ('bytes' in file && !/\.\w+$/.test(file.path) && startsAsZip(file.bytes));
}

/** Zips are opened unless they lie beside images, as one does that was unpacked in place. */
async function unpacked(files: GivenFile[]): Promise<GivenFile[]> {
  if (files.some(({ path }) => hasImageEnding(path))) return files;
  const all: GivenFile[] = [];
  for (const file of files) {
    if (!isZip(file)) all.push(file);
    else {
      const folder = file.path.replace(/\.zip$/i, '');
      try {
        all.push(...listZip(await bytesOf(file)).map((entry) => ({ ...entry, path: `${folder}/${entry.path}` })));
      } catch (cause) {
        throw files.length > 1 ? new InputError(`${baseName(file.path)}: ${messageOf(cause)}`, { cause }) : cause;
      }
    }
  }
  return all;
}

/** The folders that all the paths start with. */
function commonFolders(paths: string[]): string[] {
  const [first, ...others] = paths.map((path) => path.split('/').slice(0, -1));
  const end = first.findIndex((folder, i) => others.some((other) => other[i] !== folder));
  return end < 0 ? first : first.slice(0, end);
}

/**
 * Checks the files' headers, and removes their metadata. Throws an InputError or a DocumentError if there is no image, or
 * if a file that would give a map is damaged.
 */
export async function readSet(given: GivenFile[]): Promise<MaterialSet> {
  const opened = await unpacked(given);
  const root = commonFolders(opened.length > 0 ? opened.map(({ path }) => path) : ['']).join('/').length;
  const visible = opened.filter(({ path }) => opened.length === 1 || !HIDDEN.test(path.slice(root)));
  const isImage = (file: GivenFile): boolean =>
    hasImageEnding(file.path) || (visible.length === 1 && 'bytes' in file && isImageFile(file.bytes));
  const images = visible.filter(isImage).sort((a, b) => (a.path < b.path ? -1 : 1));
  const unreadable = visible.filter(({ path }) => UNREADABLE_IMAGE.test(path));
  const others = visible.filter((file) => !images.includes(file) && !unreadable.includes(file));
  const notes = [
    ...(others.length > 0 ? [`Passed over, as no image: ${listed(others)}.`] : []),
    ...(unreadable.length > 0 ? [`In a format that cannot be read: ${listed(unreadable)}. Save as PNG or EXR.`] : []),
  ];
  if (images.length === 0) throw new InputError(['It holds no image.', ...notes].join(' '));
  if (images.length > MAX_LISTED_FILES)
    throw new InputError(
      `It holds ${images.length} images, and a set may have ${MAX_LISTED_FILES}. Give one set at a time.`,
    );
  const total = images.reduce((sum, file) => sum + sizeOf(file), 0);
  if (total > MAX_SET_BYTES)
    throw new InputError(`Its images take ${formatBytes(total)}, and a set may take ${formatBytes(MAX_SET_BYTES)}.`);

  const folders = commonFolders(images.map(({ path }) => path));
  const names = images.map(({ path }) => path.split('/').slice(folders.length).join('/'));
  const { unused } = assignMaps(names.map((name) => ({ name })));
  const files: ListedFile[] = [];
  const assets = new Map<string, Uint8Array>();
  for (const [index, image] of images.entries()) {
    const name = names[index];
    try {
      const original = await bytesOf(image);
      const properties = readProperties(original);
      const bytes = withoutMetadata(original);
      const hash = await sha256(bytes);
      assets.set(hash, bytes);
      if (!files.some((file) => file.name === name && file.hash === hash))
        files.push({ hash, name: freeFileName(name, files), ...properties });
    } catch (cause) {
      const kind = unused.get(index)?.kind;
      if (kind !== 'preview' && kind !== 'other-map' && kind !== 'unclear')
        throw new InputError(images.length > 1 ? `${name}: ${messageOf(cause)}` : messageOf(cause), { cause });
      notes.push(`${name} is passed over: ${messageOf(cause)}`);
    }
  }
  if (files.length === 0) throw new InputError(['It holds no image that can be read.', ...notes].join(' '));
  const folder = folders.findLast((name) => !/^(textures?|maps?|\.*)$/i.test(name)) ?? '';
  const { name, sets } = assignMaps(files);
  // Where only its folder names the set, the files keep that folder, so that the node knows the name too.
  const prefix = name || sets.length > 0 || !folder ? '' : `${folder}/`;
  const named = files.map((file) => ({ ...file, name: prefix + file.name }));
  return { name: name || folder, params: { files: named }, assets, notes };
}

/** Corrections refer to files by name, so two files of one name get numbers. */
function freeFileName(name: string, files: readonly ListedFile[]): string {
  let free = name;
  for (let n = 2; files.some((file) => file.name === free); n++) free = name.replace(/(\.\w+)?$/, ` (${n})$1`);
  return free;
}
