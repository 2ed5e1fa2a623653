// PBM, PGM and PPM, in text or in binary.
import type { Raster } from '../../image/bitmap.ts';
import { damaged } from '../refusals.ts';
import { readPnmHeader } from './header.ts';

export function decodePnm(bytes: Uint8Array): Raster {
  const { width, height, channels, top, binary, bitmap, reader, rowBytes } = readPnmHeader(bytes);
  const start = reader.at;
  const sample = (i: number): number => {
    if (!binary) return reader.next(bitmap ? 1 : Infinity);
    if (bitmap)
      return (bytes[start + Math.floor(i / width) * rowBytes + ((i % width) >> 3)] >> (7 - ((i % width) & 7))) & 1;
    return top > 255 ? 256 * bytes[start + 2 * i] + bytes[start + 2 * i + 1] : bytes[start + i];
  };
  const full = top > 255 ? 65535 : 255;
  const rgba = new (top > 255 ? Uint16Array : Uint8Array)(width * height * 4).fill(full);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < channels; c++) {
      const value = sample(pixel * channels + c);
      if (value > top) throw damaged('PNM', `it holds ${value}, but its largest value is given as ${top}`);
      // In a bitmap, 1 is black.
      rgba[4 * pixel + c] = Math.round(((bitmap ? 1 - value : value) * full) / top);
    }
    if (channels === 1) rgba[4 * pixel + 1] = rgba[4 * pixel + 2] = rgba[4 * pixel];
  }
  return { width, height, rgba };
}
