// Pictures of feature maps. Each map is scaled to its own strongest response.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import { resize } from '../tensor/resample.ts';
import type { Bitmap, Size } from './bitmap.ts';
import { writeHeat } from './heat.ts';
import type { SheetLayout } from './sheet-layout.ts';
import { fitWithin, readOnce } from './tensors.ts';

const GAP = 2;
const BACKGROUND = 0.2;
const SHEET_SIDE = 1600;
const THUMBNAIL = { cell: 56, columns: 4, rows: 3 };

interface Stack extends Size {
  data: Float32Array;
  channels: number;
}

async function readStack(map: Tensor4D, size: Size): Promise<Stack> {
  const filter = size.width < map.shape[2] ? 'linear' : 'nearest';
  const { data } = await readOnce(() => resize(map, size.height, size.width, filter, 'mirror'));
  return { ...size, data, channels: map.shape[3] };
}

function blankSheet(cell: Size, columns: number, rows: number): Bitmap {
  const width = columns * (cell.width + GAP) - GAP;
  const height = rows * (cell.height + GAP) - GAP;
  return { width, height, data: new Float32Array(width * height * 3).fill(BACKGROUND) };
}

function paint(
  sheet: Bitmap,
  { width, height, data, channels }: Stack,
  channel: number,
  column: number,
  row: number,
): void {
  let peak = 1e-20;
  for (let pixel = 0; pixel < width * height; pixel++)
    peak = Math.max(peak, Math.abs(data[pixel * channels + channel]));
  for (let y = 0; y < height; y++) {
    let at = ((row * (height + GAP) + y) * sheet.width + column * (width + GAP)) * 3;
    for (let x = 0; x < width; x++, at += 3)
      writeHeat(data[(y * width + x) * channels + channel] / peak, sheet.data, at);
  }
}

export function sheetLayout([, height, width, channels]: Tensor4D['shape']): SheetLayout {
  const columns = Math.ceil(Math.sqrt(channels));
  return { columns, cell: fitWithin(width, height, Math.floor(SHEET_SIDE / columns)), gap: GAP };
}

/** Every channel of one layer, in reading order. */
export async function featureSheet(map: Tensor4D): Promise<Bitmap> {
  const channels = map.shape[3];
  const { columns, cell } = sheetLayout(map.shape);
  const stack = await readStack(map, cell);
  const sheet = blankSheet(stack, columns, Math.ceil(channels / columns));
  for (let channel = 0; channel < channels; channel++)
    paint(sheet, stack, channel, channel % columns, Math.floor(channel / columns));
  return sheet;
}

/** A few channels of a few layers: a column per layer, from shallow to deep. */
export async function featureThumbnail(maps: Tensor4D[]): Promise<Bitmap> {
  const { columns, rows } = THUMBNAIL;
  const cell = { width: THUMBNAIL.cell, height: THUMBNAIL.cell };
  const sheet = blankSheet(cell, columns, rows);
  for (let column = 0; column < columns; column++) {
    const stack = await readStack(maps[Math.floor((column * maps.length) / columns)], cell);
    for (let row = 0; row < rows; row++) paint(sheet, stack, (row * 10 + column * 3 + 2) % stack.channels, column, row);
  }
  return sheet;
}
