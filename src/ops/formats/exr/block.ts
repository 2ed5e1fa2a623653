// What OpenEXR's compression methods share.
import type { Size } from '../../image/bitmap.ts';
import { inflate } from '../inflate.ts';
import { damaged } from '../refusals.ts';
import type { ExrChannel } from './header.ts';

/** The pixels of one chunk. */
export interface Block extends Size {
  channels: ExrChannel[];
}

/** Gives each channel's samples, row by row, in little-endian order. */
export type Unpacker = (packed: Uint8Array, block: Block) => Uint8Array[];

export function rawBytes({ width, height, channels }: Block): number {
  return width * height * channels.reduce((sum, { size }) => sum + size, 0);
}

export function wrongLength(): Error {
  return damaged('EXR', 'a chunk unpacks to the wrong length');
}

export function inflateExactly(packed: Uint8Array, length: number): Uint8Array {
  const bytes = length > 0 ? inflate(packed, length) : new Uint8Array();
  if (bytes.length !== length) throw wrongLength();
  return bytes;
}

export function unpackRuns(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let out = 0;
  for (let at = 0; at + 1 < packed.length;) {
    const code = packed[at++];
    if (code < 128) bytes.fill(packed[at++], out, (out += code + 1));
    else for (let i = code; i < 256 && at < packed.length; i++) bytes[out++] = packed[at++];
  }
  if (out !== length) throw wrongLength();
  return bytes;
}

/** RLE and ZIP store the even bytes and then the odd ones, each as its difference from the one before. */
export function undoDifferences(stored: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(stored.length);
  const half = Math.ceil(stored.length / 2);
  for (let i = 0, value = 128; i < stored.length; i++) {
    value = (value + stored[i] + 128) & 255;
    bytes[i < half ? 2 * i : 2 * (i - half) + 1] = value;
  }
  return bytes;
}

/** From rows that hold each channel in turn. */
export const splitChannels: Unpacker = (bytes, block) => {
  const { width, height, channels } = block;
  if (bytes.length !== rawBytes(block)) throw wrongLength();
  const planes = channels.map(({ size }) => new Uint8Array(width * height * size));
  for (let y = 0, at = 0; y < height; y++)
    channels.forEach(({ size }, c) => planes[c].set(bytes.subarray(at, (at += width * size)), y * width * size));
  return planes;
};
