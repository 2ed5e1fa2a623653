import type { Raster } from '../../image/bitmap.ts';
import { ignoreEmptyAlpha, type Reading, unpremultiply } from '../reading.ts';
import { damaged } from '../refusals.ts';
import { ATTRIBUTES, readTgaHeader, type TgaHeader, walkPixels } from './header.ts';

function hasAlpha({ kind, depth, palette, alphaBits, attributes }: TgaHeader, reading: Reading): boolean {
  const bits = kind === 'palette' ? palette.depth : depth;
  const disowned = attributes === ATTRIBUTES.none || attributes === ATTRIBUTES.ignored;
  // Many programs write an alpha byte without declaring it. A spare bit counts only if it is declared.
  if (bits === (kind === 'grey' ? 16 : 32)) return !disowned || (reading === 'data' && alphaBits > 0);
  return bits === 16 && alphaBits > 0 && !disowned;
}

export function decodeTga(bytes: Uint8Array, reading: Reading): Raster {
  const header = readTgaHeader(bytes);
  const { width, height, kind, depth, palette, data, attributes } = header;
  const alpha = hasAlpha(header, reading);
  const rgba = new Uint8Array(width * height * 4);
  const putColour = (source: Uint8Array, at: number, bits: number, out: number): void => {
    if (bits > 16) {
      for (let c = 0; c < 3; c++) rgba[out + c] = source[at + 2 - c];
      rgba[out + 3] = alpha ? source[at + 3] : 255;
      return;
    }
    const word = source[at] | (source[at + 1] << 8);
    for (let c = 0; c < 3; c++) rgba[out + c] = Math.round((((word >> (10 - 5 * c)) & 31) * 255) / 31);
    rgba[out + 3] = alpha && word < 0x8000 ? 0 : 255;
  };
  let x = 0;
  let y = 0;
  walkPixels(header, (at) => {
    const out = 4 * ((header.topDown ? y : height - 1 - y) * width + (header.rightToLeft ? width - 1 - x : x));
    if (kind === 'colour') putColour(data, at, depth, out);
    else if (kind === 'grey') {
      rgba[out] = rgba[out + 1] = rgba[out + 2] = data[at];
      rgba[out + 3] = alpha ? data[at + 1] : 255;
    } else {
      const entry = (data[at] + (depth > 8 ? 256 * data[at + 1] : 0) - palette.first) * Math.ceil(palette.depth / 8);
      if (entry < 0 || entry >= palette.entries.length) throw damaged('TGA', 'a pixel is not in its palette');
      putColour(palette.entries, entry, palette.depth, out);
    }
    if (++x === width) [x, y] = [0, y + 1];
  });
  const raster = { width, height, rgba };
  if (attributes === ATTRIBUTES.premultiplied) return reading === 'colour' ? unpremultiply(raster) : raster;
  const isDeclared = attributes === ATTRIBUTES.alpha || (reading === 'data' && header.alphaBits > 0);
  return isDeclared ? raster : ignoreEmptyAlpha(raster);
}
