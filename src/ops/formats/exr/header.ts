// The header of an OpenEXR file, and where its chunks of pixels are.
import { textAt, viewOf } from '../bytes.ts';
import { assertHolds, assertPixelCount, cutOff, damaged, unsupported } from '../refusals.ts';

export const COMPRESSIONS = ['none', 'RLE', 'ZIPS', 'ZIP', 'PIZ', 'PXR24', 'B44', 'B44A', 'DWAA', 'DWAB'] as const;
export type Compression = (typeof COMPRESSIONS)[number];
/** In one chunk, in the order of `COMPRESSIONS`. */
const CHUNK_ROWS = [1, 1, 1, 16, 32, 16, 32, 32, 32, 256];

export const PIXEL_TYPES = ['uint', 'half', 'float'] as const;

const TILED = 2;
const LONG_NAMES = 4;
const DEEP = 8;
const MULTI_PART = 16;
const MAX_NAME = 255;
const MAX_CHANNELS = 1024;

export interface ExrChannel {
  name: string;
  type: (typeof PIXEL_TYPES)[number];
  /** Of one sample, in bytes. */
  size: number;
  /** The values are perceptually even, which changes how B44 and DWA store them. */
  perceptual: boolean;
}

export interface Attribute {
  value: Uint8Array;
  /** With its name, type and length. */
  whole: Uint8Array;
}

export interface ExrHeader {
  /** Of the data window. */
  width: number;
  height: number;
  /** The number of its first row. */
  top: number;
  channels: ExrChannel[];
  compression: Compression;
  attributes: Map<string, Attribute>;
  tiled: boolean;
  chunkWidth: number;
  chunkHeight: number;
  /** Each starts with its position and length. Those of the full-size picture come first. */
  chunks: Uint8Array[];
}

/** A name that ends in a zero byte. */
export function nameAt(bytes: Uint8Array, at: number): string {
  const length = bytes.subarray(at, at + MAX_NAME + 1).indexOf(0);
  if (length < 0) throw at + MAX_NAME < bytes.length ? damaged('EXR', 'a name has no end') : cutOff('EXR');
  return textAt(bytes, at, length);
}

function readChannels(list: Uint8Array): ExrChannel[] {
  const view = viewOf(list);
  const channels: ExrChannel[] = [];
  for (let at = 0, name; (name = nameAt(list, at)); at += 16) {
    at += name.length + 1;
    const type = PIXEL_TYPES.at(view.getUint32(at, true));
    if (!type) throw damaged('EXR', 'a channel has an unknown type');
    if (view.getInt32(at + 8, true) !== 1 || view.getInt32(at + 12, true) !== 1)
      throw unsupported('EXR', 'subsampled channels, as for luminance and chroma');
    channels.push({ name, type, size: type === 'half' ? 2 : 4, perceptual: list[at + 4] > 0 });
    if (channels.length > MAX_CHANNELS) throw unsupported('EXR', `more than ${MAX_CHANNELS} channels`);
  }
  if (channels.length === 0) throw damaged('EXR', 'it has no channels');
  return channels;
}

/** With those of its mipmap or ripmap levels. The low bits of `mode` say which it has, and the high ones how sizes round. */
function countTiles(width: number, height: number, tileWidth: number, tileHeight: number, mode: number): number {
  const round = mode >> 4 ? Math.ceil : Math.floor;
  const levels = (side: number): number[] => Array.from({ length: round(Math.log2(side)) + 1 }, (_, level) => level);
  const across = (level: number): number => Math.ceil(Math.max(1, round(width / 2 ** level)) / tileWidth);
  const down = (level: number): number => Math.ceil(Math.max(1, round(height / 2 ** level)) / tileHeight);
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count);
  if ((mode & 15) === 0) return across(0) * down(0);
  if ((mode & 15) === 1) return sum(levels(Math.max(width, height)).map((level) => across(level) * down(level)));
  return sum(levels(width).map(across)) * sum(levels(height).map(down));
}

export function readExrHeader(bytes: Uint8Array): ExrHeader {
  const view = viewOf(bytes);
  const flags = view.getUint32(4, true) >>> 8;
  if (flags & DEEP) throw unsupported('EXR', 'deep pixels');
  if (flags & MULTI_PART) throw unsupported('EXR', 'several parts (it is a multi-part file)');
  if (bytes[4] !== 2 || flags & ~(TILED | LONG_NAMES)) throw unsupported('EXR', 'an unknown version');
  const attributes = new Map<string, Attribute>();
  let at = 8;
  for (let name; (name = nameAt(bytes, at));) {
    const start = at;
    at += name.length + 1;
    at += nameAt(bytes, at).length + 5;
    const end = at + view.getUint32(at - 4, true);
    attributes.set(name, { value: bytes.subarray(at, end), whole: bytes.subarray(start, end) });
    at = end;
  }
  const table = at + 1;
  const required = (name: string, least: number): Uint8Array => {
    const value = attributes.get(name)?.value;
    if (!value || value.length < least) throw damaged('EXR', `its header lacks "${name}"`);
    return value;
  };
  const [left, top, right, bottom] = [0, 4, 8, 12].map((i) => viewOf(required('dataWindow', 16)).getInt32(i, true));
  const width = right - left + 1;
  const height = bottom - top + 1;
  assertPixelCount(width, height);
  const channels = readChannels(required('channels', 1));
  const [code] = required('compression', 1);
  const compression = COMPRESSIONS.at(code);
  if (!compression)
    throw unsupported('EXR', code === 10 || code === 11 ? 'HTJ2K compression' : `compression type ${code}`);
  const tiles = flags & TILED ? viewOf(required('tiles', 9)) : undefined;
  const chunkWidth = tiles?.getUint32(0, true) ?? width;
  const chunkHeight = tiles?.getUint32(4, true) ?? CHUNK_ROWS[code];
  if (chunkWidth * chunkHeight === 0) throw damaged('EXR', 'its tiles have no size');
  const count = countTiles(width, height, chunkWidth, chunkHeight, tiles?.getUint8(8) ?? 0);
  const prefix = tiles ? 20 : 8;
  assertHolds('EXR', { width, height }, count * (8 + prefix), bytes.length - table);
  let unclaimed = bytes.length;
  const chunks = Array.from({ length: count }, (_, i) => {
    const start = Number(view.getBigUint64(table + 8 * i, true));
    if (start < table || start + prefix > bytes.length) throw cutOff('EXR');
    const end = start + prefix + view.getUint32(start + prefix - 4, true);
    if (end > bytes.length) throw cutOff('EXR');
    if ((unclaimed -= end - start) < 0) throw damaged('EXR', 'its chunks overlap');
    return bytes.subarray(start, end);
  });
  return {
    width,
    height,
    top,
    channels,
    compression,
    attributes,
    tiled: Boolean(tiles),
    chunkWidth,
    chunkHeight,
    chunks,
  };
}
