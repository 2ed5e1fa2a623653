import { InputError } from '../errors.ts';
import type { SheetCell } from '../values.ts';
import type { Bitmap } from './bitmap.ts';
import { drawText, GLYPH_SIZE, wrap } from './lettering.ts';

const GAP = 6;
const BACKGROUND = 0.13;
/** So that a short label fits under a tiny picture. */
const MIN_WIDTH = 72;
const MAX_PIXELS = 40e6;

/** Pictures in reading order at their own size, each over its lines of text. */
export function contactSheet(
  entries: { picture: Bitmap; lines: string[] }[],
  columns: number,
): { sheet: Bitmap; cells: SheetCell[] } {
  const most = (of: (entry: (typeof entries)[number]) => number): number =>
    entries.reduce((top, entry) => Math.max(top, of(entry)), 0);
  const cellWidth = Math.max(
    MIN_WIDTH,
    most(({ picture }) => picture.width),
  );
  const cellHeight = most(({ picture }) => picture.height);
  const scale = 1 + Math.floor(cellWidth / 256);
  const pitch = (GLYPH_SIZE.height + 3) * scale;
  const broken = (lines: string[]): string[] => lines.flatMap((line) => wrap(line, cellWidth, scale));
  const across = cellWidth + GAP;
  const down = cellHeight + most(({ lines }) => broken(lines).length) * pitch + GAP;
  const width = Math.min(columns, entries.length) * across + GAP;
  const height = Math.ceil(entries.length / columns) * down + GAP;
  if (width * height > MAX_PIXELS)
    throw new InputError(
      `The sheet would be ${width}×${height} px, and may have ${MAX_PIXELS / 1e6} million pixels. Use smaller pictures, or fewer.`,
    );
  const sheet = { width, height, data: new Float32Array(width * height * 3).fill(BACKGROUND) };
  const cells = entries.map(({ picture, lines }, i) => {
    const left = GAP + (i % columns) * across;
    const top = GAP + Math.floor(i / columns) * down;
    for (let y = 0; y < picture.height; y++)
      sheet.data.set(
        picture.data.subarray(y * picture.width * 3, (y + 1) * picture.width * 3),
        ((top + y) * width + left) * 3,
      );
    broken(lines).forEach((line, row) =>
      drawText(sheet, line, left, top + cellHeight + 3 * scale + row * pitch, cellWidth, scale),
    );
    return { left, top, width: picture.width, height: picture.height, label: lines.join(', ') };
  });
  return { sheet, cells };
}
