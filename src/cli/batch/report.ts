// A batch's manifest and contact sheets.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import sharp from 'sharp';
import { type Bitmap, fromRaster } from '../../ops/image/bitmap.ts';
import { contactSheet } from '../../ops/image/contact-sheet.ts';
import { sharpOf } from '../decode-image.ts';
import { writeWhole } from '../files.ts';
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

export function writeManifest(out: string, entries: Entry[]): Promise<void> {
  const jobs = entries.map(({ task, ...rest }) => ({
    inputs: Object.fromEntries(task.inputs),
    settings: Object.fromEntries(task.settings),
    ...rest,
  }));
  return writeWhole(
    join(out, 'manifest.json'),
    `${JSON.stringify({ format: 'texloom-batch', version: 1, jobs }, undefined, 2)}\n`,
  );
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

/** `sheet.png`, then `sheet-2.png` and so on. */
export async function writeSheets(out: string, entries: Entry[]): Promise<void> {
  const nothing = { width: 1, height: 1, data: new Float32Array(3) };
  for (let first = 0; first < entries.length; first += CELLS_PER_SHEET) {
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
    await writeWhole(join(out, first === 0 ? 'sheet.png' : `sheet-${first / CELLS_PER_SHEET + 1}.png`), png);
  }
}
