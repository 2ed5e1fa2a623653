// Where each value of a layer lies on its sheet of maps.
import type { Size } from './bitmap.ts';

/** The maps are in reading order. */
export interface SheetLayout {
  columns: number;
  /** Of one map on the sheet, which may be smaller than the map. */
  cell: Size;
  gap: number;
}

/** All count from 0. */
export interface MapIndex {
  x: number;
  y: number;
  channel: number;
}

/** The value that a pixel of the sheet shows. Undefined between and after the maps. */
export function indexOnSheet(
  { columns, cell, gap }: SheetLayout,
  layer: Size & { channels: number },
  x: number,
  y: number,
): MapIndex | undefined {
  const across = cell.width + gap;
  const down = cell.height + gap;
  const channel = Math.floor((y + 0.5) / down) * columns + Math.floor((x + 0.5) / across);
  const u = ((x + 0.5) % across) / cell.width;
  const v = ((y + 0.5) % down) / cell.height;
  if (u >= 1 || v >= 1 || channel >= layer.channels) return undefined;
  return { x: Math.floor(u * layer.width), y: Math.floor(v * layer.height), channel };
}
