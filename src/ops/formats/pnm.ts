// PBM, PGM and PPM, in text or in binary.
import { InputError } from '../errors.ts';
import type { Raster } from '../image/bitmap.ts';
import { cutOff, assertPixelCount } from './identify.ts';

const ZERO = 48;
const HASH = 35;
const SPACE = 32;
const LINE_FEED = 10;
const RETURN = 13;

export function decodePnm(bytes: Uint8Array): Raster {
  const kind = bytes[1] - ZERO;
  const binary = kind > 3;
  const bitmap = kind % 3 === 1;
  const channels = kind % 3 === 0 ? 3 : 1;
  let at = 2;
  const nextNumber = (digits = Infinity): number => {
    for (let comment = false; at < bytes.length && (comment || bytes[at] <= SPACE || bytes[at] === HASH); at++)
      comment = bytes[at] === HASH || (comment && bytes[at] !== LINE_FEED && bytes[at] !== RETURN);
    if (at >= bytes.length) throw cutOff('PNM');
    let value = 0;
    let count = 0;
    for (; count < digits && bytes[at] >= ZERO && bytes[at] < ZERO + 10; count++)
      value = 10 * value + bytes[at++] - ZERO;
    if (count === 0) throw new InputError(`This PNM file is damaged: byte ${at} should start a number.`);
    return value;
  };
  const width = nextNumber();
  const height = nextNumber();
  const top = bitmap ? 1 : nextNumber();
  assertPixelCount(width, height);
  if (top < 1 || top > 65535) throw new InputError(`This PNM file is damaged: its largest value is given as ${top}.`);
  const start = at + 1;
  const rowBytes = bitmap && binary ? Math.ceil(width / 8) : width * channels * (binary && top > 255 ? 2 : 1);
  if (start + rowBytes * height > bytes.length) throw cutOff('PNM');
  const sample = (i: number): number => {
    if (!binary) return nextNumber(bitmap ? 1 : Infinity);
    if (bitmap)
      return (bytes[start + Math.floor(i / width) * rowBytes + ((i % width) >> 3)] >> (7 - ((i % width) & 7))) & 1;
    return top > 255 ? 256 * bytes[start + 2 * i] + bytes[start + 2 * i + 1] : bytes[start + i];
  };
  const full = top > 255 ? 65535 : 255;
  const rgba = new (top > 255 ? Uint16Array : Uint8Array)(width * height * 4).fill(full);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) {
      const value = c < channels ? Math.min(top, sample(pixel * channels + c)) : undefined;
      // In a bitmap, 1 is black.
      rgba[4 * pixel + c] =
        value === undefined ? rgba[4 * pixel] : Math.round(((bitmap ? 1 - value : value) * full) / top);
    }
  }
  return { width, height, rgba };
}
