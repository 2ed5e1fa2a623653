import { viewOf } from '../bytes.ts';
import { assertHolds, assertPixelCount, cutOff, damaged, unsupported } from '../refusals.ts';

const PLAIN = 0;
const RUNS_8 = 1;
const RUNS_4 = 2;
const MASKED = 3;
const ALPHA_MASKED = 6;
const FILE_HEADER = 14;
const CORE_HEADER = 12;
const HEADER_SIZES = [CORE_HEADER, 16, 40, 52, 56, 64, 108, 124];
const DEPTHS: Record<number, number[] | undefined> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RUNS_8]: [8],
  [RUNS_4]: [4],
  [MASKED]: [16, 32],
  [ALPHA_MASKED]: [16, 32],
};
/** Runs may skip pixels, so a short file may be this much larger than its runs can fill. */
const SKIPPED_PIXELS = 1024 ** 2;

export interface BmpHeader {
  width: number;
  height: number;
  topDown: boolean;
  depth: number;
  runs: boolean;
  /** Of red, green, blue and alpha. */
  masks: number[];
  /** Blue, green and red, in entries of `entryBytes`. */
  palette: Uint8Array;
  entryBytes: number;
  /** The size of the header that follows the file header. */
  infoBytes: number;
  /** Where the headers, masks and palette end. */
  end: number;
  /** From the first pixel to the end of the file. */
  data: Uint8Array;
  rowBytes: number;
}

export function readBmpHeader(bytes: Uint8Array): BmpHeader {
  const view = viewOf(bytes);
  const word = (at: number): number => view.getUint32(at, true);
  const start = word(10);
  const infoBytes = word(FILE_HEADER);
  if (!HEADER_SIZES.includes(infoBytes)) throw unsupported('BMP', `a header of ${infoBytes} bytes`);
  const core = infoBytes === CORE_HEADER;
  const width = core ? view.getUint16(18, true) : word(18) | 0;
  const signed = core ? view.getUint16(20, true) : word(22) | 0;
  const height = Math.abs(signed);
  const depth = view.getUint16(core ? 24 : 28, true);
  const packing = infoBytes < 40 ? PLAIN : word(30);
  assertPixelCount(width, height);
  if (!DEPTHS[packing]?.includes(depth)) throw unsupported('BMP', `${depth} bits with compression ${packing}`);
  const runs = packing === RUNS_8 || packing === RUNS_4;
  const masked = packing === MASKED || packing === ALPHA_MASKED;
  const hasAlpha = packing === ALPHA_MASKED || infoBytes >= 56;
  const defaultMasks = depth === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0];
  const masks = masked ? [word(54), word(58), word(62), hasAlpha ? word(66) : 0] : defaultMasks;
  const paletteStart = Math.max(FILE_HEADER + infoBytes, masked ? (hasAlpha ? 70 : 66) : 0);
  if (start < paletteStart) throw damaged('BMP', 'its pixels start inside its header');
  if (start >= bytes.length) throw cutOff('BMP');
  const entryBytes = core ? 3 : 4;
  const colours = depth > 8 ? 0 : Math.min(2 ** depth, (infoBytes >= 40 && word(46)) || Infinity);
  const end = Math.min(start, paletteStart + colours * entryBytes);
  if (depth <= 8 && end < paletteStart + entryBytes) throw damaged('BMP', 'its palette is missing');
  const data = bytes.subarray(start);
  const rowBytes = 4 * Math.ceil((width * depth) / 32);
  const least = runs ? (width * height - SKIPPED_PIXELS) / 128 : rowBytes * (height - 1) + (width * depth) / 8;
  assertHolds('BMP', { width, height }, least, data.length);
  const palette = bytes.subarray(paletteStart, end);
  return {
    width,
    height,
    topDown: signed < 0,
    depth,
    runs,
    masks,
    palette,
    entryBytes,
    infoBytes,
    end,
    data,
    rowBytes,
  };
}

/** Gives the length of the run-length data. `indices` gets one byte for each pixel, in the file's row order. */
export function unpackRuns({ data, width, height, depth }: BmpHeader, indices?: Uint8Array): number {
  const part = (byte: number, i: number): number => (depth === 8 ? byte : i % 2 ? byte & 15 : byte >> 4);
  let at = 0;
  for (let x = 0, y = 0; y < height;) {
    if (at + 1 >= data.length) throw cutOff('BMP');
    const count = data[at++];
    const code = data[at++];
    const length = count || (code > 2 ? code : 0);
    for (let i = 0; indices && i < length && x < width; i++)
      indices[y * width + x++] = part(count ? code : data[at + ((i * depth) >> 3)], i);
    if (count) continue;
    if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) return at;
    else if (code === 2) [x, y] = [x + data[at++], y + data[at++]];
    else at += 2 * Math.ceil((code * depth) / 16);
  }
  if (at > data.length) throw cutOff('BMP');
  // The mark for the end of the bitmap may follow the last row's.
  return data[at] === 0 && data[at + 1] === 1 ? at + 2 : at;
}
