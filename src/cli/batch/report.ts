// A batch's manifest and contact sheets.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { type Bitmap, fromRaster } from '../../ops/image/bitmap.ts';
import { contactSheet } from '../../ops/image/contact-sheet.ts';
import { sharpOf } from '../decode-image.ts';
import { attempt } from '../errors.ts';
import { writeWhole } from '../files.ts';
import { assertOwnOrAbsent, MANIFEST, MANIFEST_FORMAT, markOldSheets } from './own-files.ts';
import { withMark } from './sheet-mark.ts';
import { labelsOf, type Task } from './tasks.ts';

const CELL = 192;
const CELLS_PER_SHEET = 100;

export interface Entry {
  task: Task;
  status: 'done' | 'skipped' | 'failed' | 'waiting';
  /** Within the batch's folder. */
  outputs: string[];
  notes?: string[];
  ms?: number;
  error?: string;
}

/** `sheet.png`, then `sheet-2.png` and so on. */
function sheetNames(jobs: number): string[] {
  return Array.from({ length: Math.ceil(jobs / CELLS_PER_SHEET) }, (_, i) => (i ? `sheet-${i + 1}.png` : 'sheet.png'));
}

/** The files that a batch of this many jobs writes beside their folders. */
export function reportPaths(out: string, jobs: number): string[] {
  return [MANIFEST, ...sheetNames(jobs)].map((name) => join(out, name));
}

function writeManifest(out: string, entries: Entry[], sheets: string[]): Promise<void> {
  const jobs = entries.map(({ task, ...rest }) => ({
    inputs: Object.fromEntries(task.inputs.map(([node, { path }]) => [node, path])),
    settings: Object.fromEntries(task.settings),
    ...rest,
  }));
  return writeWhole(join(out, MANIFEST), `${JSON.stringify({ ...MANIFEST_FORMAT, sheets, jobs }, undefined, 2)}\n`);
}

async function thumbnail(out: string, { outputs }: Entry): Promise<Bitmap | undefined> {
  const pictures = outputs.filter((path) => /\.(png|jpg|webp|gif|tga|exr)$/.test(path));
  const path = pictures.find((other) => /\/result\.\w+$/.test(other)) ?? pictures.at(0);
  if (!path) return undefined;
  const image = (await sharpOf(await readFile(join(out, path)))).resize(CELL, CELL, {
    fit: 'inside',
    withoutEnlargement: true,
  });
  const { data, info } = await image.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return fromRaster({ ...info, rgba: data }, 1);
}

async function writeSheets(out: string, entries: Entry[], names: string[]): Promise<void> {
  const nothing = { width: 1, height: 1, data: new Float32Array(3) };
  for (const [i, name] of names.entries()) {
    const first = i * CELLS_PER_SHEET;
    const cells = entries.slice(first, first + CELLS_PER_SHEET).map(async (entry) => {
      const picture = await thumbnail(out, entry).catch(() => undefined);
      return {
        picture: picture ?? nothing,
        lines: [...labelsOf(entry.task), ...(picture ? [] : [entry.error ? 'failed' : 'no picture'])],
      };
    });
    const { width, height, data } = contactSheet(await Promise.all(cells), Math.ceil(Math.sqrt(cells.length))).sheet;
    const png = await sharp(
      Uint8ClampedArray.from(data, (value) => 255 * value),
      { raw: { width, height, channels: 3 } },
    )
      .png()
      .toBuffer();
    await writeWhole(join(out, name), await withMark(png));
  }
}

/** A batch that did not reach its end gets only the manifest. */
export async function writeReport(out: string, entries: Entry[], finished: boolean): Promise<void> {
  const sheets = finished ? sheetNames(entries.length) : [];
  // A file of the user's may have appeared while the jobs ran.
  await assertOwnOrAbsent([MANIFEST, ...sheets].map((name) => join(out, name)));
  await attempt(`Cannot write to ${out}`, async () => {
    await markOldSheets(out, await readdir(out));
    await writeManifest(out, entries, sheets);
    await writeSheets(out, entries, sheets);
  });
}
