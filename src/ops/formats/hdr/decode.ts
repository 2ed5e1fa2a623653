// Radiance pictures, in RGBE or XYZE.
import type { Raster } from '../../image/bitmap.ts';
import { fromLinearLight, settleFloats } from '../floats.ts';
import { orient } from '../orient.ts';
import { XYZ_PRIMARIES } from '../primaries.ts';
import type { Reading } from '../reading.ts';
import { readHdrHeader, walkRows } from './header.ts';

/** By the stored exponent, for mantissas from 0 to 255. */
const SCALES = Float64Array.from({ length: 256 }, (_, exponent) => (exponent ? 2 ** (exponent - 136) : 0));

export function decodeHdr(bytes: Uint8Array, reading: Reading): Raster {
  const header = readHdrHeader(bytes);
  const { width, height } = header;
  const rgba = new Float32Array(4 * width * height);
  // Writers round a mantissa down, so colour takes the middle of its step, as Radiance does. Data keeps 0.5 and 1 exact.
  const offset = reading === 'colour' ? 0.5 : 0;
  walkRows(header, (row, y) => {
    for (let at = 0, out = 4 * width * y; at < row.length; at += 4) {
      for (let c = 0; c < 3; c++) rgba[out++] = row[at + c] && (row[at + c] + offset) * SCALES[row[at + 3]];
      rgba[out++] = 1;
    }
  });
  const stored = { width, height, rgba };
  const primaries = header.xyz ? XYZ_PRIMARIES : header.primaries;
  const raster = reading === 'data' ? settleFloats(stored, reading) : fromLinearLight(stored, primaries);
  return orient(raster, header.orientation);
}
