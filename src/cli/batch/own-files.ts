// Tells the manifest and contact sheets that a batch wrote from a user's files of the same names.
import { lstat, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import sharp from 'sharp';
import { z } from 'zod';
import { InputError } from '../../ops/errors.ts';
import { writeWhole } from '../files.ts';
import { hasMark, withMark } from './sheet-mark.ts';

export const MANIFEST = 'manifest.json';
export const MANIFEST_FORMAT = { format: 'texloom-batch', version: 1 } as const;
const SHEET = /^sheet(-\d+)?\.png$/;

const manifestSchema = z.object({
  format: z.literal(MANIFEST_FORMAT.format),
  version: z.literal(MANIFEST_FORMAT.version),
  jobs: z.array(z.unknown()),
  /** Absent in the manifests of 0.1.0, whose sheets have no mark. */
  sheets: z.array(z.string()).optional(),
});

/** The sheets of 0.1.0 have a border of this width in pixels, and of this grey level. */
const BORDER = { width: 6, level: 33 };

/** Undefined for a file that cannot be read, or is no batch's manifest. */
function readManifest(path: string): Promise<z.infer<typeof manifestSchema> | undefined> {
  return readFile(path, 'utf8')
    .then((text) => manifestSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
}

async function hasSheetBorder(png: Buffer): Promise<boolean> {
  const { data, info } = await sharp(png).raw().toBuffer({ resolveWithObject: true });
  const band = BORDER.width * info.width * info.channels;
  return [data.subarray(0, band), data.subarray(-band)].every((rows) => rows.every((level) => level === BORDER.level));
}

async function sheetKind(path: string): Promise<'marked' | 'unmarked' | 'foreign'> {
  const png = await readFile(path).catch(() => undefined);
  if (!png) return 'foreign';
  if (await hasMark(png)) return 'marked';
  if (!(await hasSheetBorder(png).catch(() => false))) return 'foreign';
  const manifest = await readManifest(join(dirname(path), MANIFEST));
  return manifest && !manifest.sheets ? 'unmarked' : 'foreign';
}

export async function isOwnReport(path: string): Promise<boolean> {
  const name = basename(path);
  if (name === MANIFEST) return (await readManifest(path)) !== undefined;
  return SHEET.test(name) && (await sheetKind(path)) !== 'foreign';
}

export async function assertOwnOrAbsent(paths: string[]): Promise<void> {
  for (const path of paths) {
    const exists = await lstat(path).then(Boolean, () => false);
    if (exists && !(await isOwnReport(path)))
      throw new InputError(
        `Cannot write ${path}: it is not as a batch wrote it, and would be replaced. Move it, or give --out another folder.`,
      );
  }
}

/** Marks the sheets of 0.1.0. They are recognized only beside their manifest, so this comes before that is replaced. */
export async function markOldSheets(folder: string, names: string[]): Promise<void> {
  for (const path of names.filter((name) => SHEET.test(name)).map((name) => join(folder, name)))
    if ((await sheetKind(path)) === 'unmarked') await writeWhole(path, await withMark(await readFile(path)));
}
