// Windows bitmaps, which the command line's image library lacks.
import type { Raster } from '../../image/bitmap.ts';
import { ignoreEmptyAlpha, type Reading } from '../reading.ts';
import { damaged } from '../refusals.ts';
import { readBmpHeader, unpackRuns } from './header.ts';

export function decodeBmp(bytes: Uint8Array, reading: Reading): Raster {
  const header = readBmpHeader(bytes);
  const { width, height, depth, runs, masks, palette, entryBytes } = header;
  const data = runs ? new Uint8Array(width * height) : header.data;
  if (runs) unpackRuns(header, data);
  const bits = runs ? 8 : depth;
  const rowBytes = runs ? width : header.rowBytes;
  const rgba = new Uint8Array(width * height * 4);
  for (let y = 0, out = 0; y < height; y++) {
    const row = (header.topDown ? y : height - 1 - y) * rowBytes;
    for (let x = 0; x < width; x++) {
      const at = row + Math.floor((x * bits) / 8);
      let colour = 0;
      if (bits <= 8) {
        const entry = entryBytes * ((data[at] >> (8 - bits - ((x * bits) % 8))) & ((1 << bits) - 1));
        if (entry + 3 > palette.length) throw damaged('BMP', 'a pixel is not in its palette');
        colour = palette[entry] | (palette[entry + 1] << 8) | (palette[entry + 2] << 16);
      } else for (let i = 0; i < bits / 8; i++) colour |= data[at + i] << (8 * i);
      for (const mask of masks) rgba[out++] = mask ? Math.round((255 * ((colour & mask) >>> 0)) / mask) : 255;
    }
  }
  const raster = { width, height, rgba };
  return reading === 'colour' ? ignoreEmptyAlpha(raster) : raster;
}
