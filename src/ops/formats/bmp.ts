// Windows bitmaps, which the command line's image library lacks.
import { InputError } from '../errors.ts';
import type { Raster } from '../image/bitmap.ts';
import { cutOff, assertPixelCount, viewOf } from './identify.ts';

const PLAIN = 0;
const RUNS_8 = 1;
const RUNS_4 = 2;
const MASKED = 3;
const CORE_HEADER = 12;

/** One byte for each pixel, in the file's row order. */
function unpackRuns(data: Uint8Array, width: number, height: number, depth: number): Uint8Array {
  const indices = new Uint8Array(width * height);
  const part = (byte: number, i: number): number => (depth === 8 ? byte : i % 2 ? byte & 15 : byte >> 4);
  for (let at = 0, x = 0, y = 0; y < height;) {
    if (at + 1 >= data.length) throw cutOff('BMP');
    const count = data[at++];
    const code = data[at++];
    const length = count || (code > 2 ? code : 0);
    for (let i = 0; i < length && x < width; i++)
      indices[y * width + x++] = part(count ? code : data[at + ((i * depth) >> 3)], i);
    if (count) continue;
    if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) break;
    else if (code === 2) [x, y] = [x + data[at++], y + data[at++]];
    else at += 2 * Math.ceil((code * depth) / 16);
  }
  return indices;
}

export function decodeBmp(bytes: Uint8Array): Raster {
  if (bytes.length < 30) throw cutOff('BMP');
  const view = viewOf(bytes);
  const word = (at: number): number => (at + 4 <= bytes.length ? view.getUint32(at, true) : 0);
  const start = word(10);
  const header = word(14);
  const core = header === CORE_HEADER;
  const width = core ? view.getUint16(18, true) : word(18) | 0;
  const signed = core ? view.getUint16(20, true) : word(22) | 0;
  const height = Math.abs(signed);
  const depth = view.getUint16(core ? 24 : 28, true);
  const packing = core ? PLAIN : word(30);
  assertPixelCount(width, height);
  const depths = { [PLAIN]: [1, 2, 4, 8, 16, 24, 32], [RUNS_8]: [8], [RUNS_4]: [4], [MASKED]: [16, 32] }[packing];
  if (!depths?.includes(depth))
    throw new InputError(`A BMP of ${depth} bits with compression ${packing} cannot be read. Save it as PNG.`);
  const runs = packing === RUNS_8 || packing === RUNS_4;
  const data = runs ? unpackRuns(bytes.subarray(start), width, height, depth) : bytes.subarray(start);
  const bits = runs ? 8 : depth;
  const rowBytes = runs ? width : 4 * Math.ceil((width * depth) / 32);
  if (data.length < rowBytes * (height - 1) + (width * bits) / 8) throw cutOff('BMP');

  const defaultMasks = depth === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0];
  const masks = packing === MASKED ? [word(54), word(58), word(62), header >= 56 ? word(66) : 0] : defaultMasks;
  const rgba = new Uint8Array(width * height * 4);
  for (let y = 0, out = 0; y < height; y++) {
    const row = (signed < 0 ? y : height - 1 - y) * rowBytes;
    for (let x = 0; x < width; x++) {
      const at = row + Math.floor((x * bits) / 8);
      let colour = 0;
      if (bits <= 8)
        colour = word(14 + header + (core ? 3 : 4) * ((data[at] >> (8 - bits - ((x * bits) % 8))) & (2 ** bits - 1)));
      else for (let i = 0; i < bits / 8; i++) colour |= data[at + i] << (8 * i);
      for (const mask of masks) rgba[out++] = mask ? Math.round((255 * ((colour & mask) >>> 0)) / mask) : 255;
    }
  }
  // Many programs declare an alpha channel and leave it zero.
  if (rgba.every((value, i) => i % 4 < 3 || value === 0)) for (let i = 3; i < rgba.length; i += 4) rgba[i] = 255;
  return { width, height, rgba };
}
