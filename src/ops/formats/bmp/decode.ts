// Windows bitmaps, which the command line's image library lacks.
import type { Raster } from '../../image/bitmap.ts';
import { ignoreEmptyAlpha, type Reading } from '../reading.ts';
import { damaged } from '../refusals.ts';
import { type BmpHeader, readBmpHeader, unpackRuns } from './header.ts';

function paletteRow(row: Uint8Array, bits: number, { palette, entryBytes }: BmpHeader, rgba: Uint8Array): void {
  for (let out = 0, bit = 0; out < rgba.length; bit += bits) {
    const entry = entryBytes * ((row[bit >>> 3] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1));
    if (entry + 3 > palette.length) throw damaged('BMP', 'a pixel is not in its palette');
    rgba[out++] = palette[entry + 2];
    rgba[out++] = palette[entry + 1];
    rgba[out++] = palette[entry];
    rgba[out++] = 255;
  }
}

function maskedRow(row: Uint8Array, bits: number, { masks }: BmpHeader, rgba: Uint8Array): void {
  for (let out = 0, at = 0; out < rgba.length;) {
    let colour = 0;
    for (let shift = 0; shift < bits; shift += 8) colour |= row[at++] << shift;
    for (let c = 0; c < 4; c++) rgba[out++] = masks[c] ? (255 * ((colour & masks[c]) >>> 0)) / masks[c] + 0.5 : 255;
  }
}

export function decodeBmp(bytes: Uint8Array, reading: Reading): Raster {
  const header = readBmpHeader(bytes);
  const { width, height, depth, runs } = header;
  const data = runs ? new Uint8Array(width * height) : header.data;
  if (runs) unpackRuns(header, data);
  const rowBytes = runs ? width : header.rowBytes;
  const readRow = depth <= 8 ? paletteRow : maskedRow;
  const rgba = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    const row = data.subarray((header.topDown ? y : height - 1 - y) * rowBytes);
    readRow(row, runs ? 8 : depth, header, rgba.subarray(4 * width * y, 4 * width * (y + 1)));
  }
  const raster = { width, height, rgba };
  return reading === 'colour' ? ignoreEmptyAlpha(raster) : raster;
}
