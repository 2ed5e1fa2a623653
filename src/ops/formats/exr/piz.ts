// PIZ: the 16-bit values in use are numbered, transformed by a Haar wavelet and Huffman coded.
import type { Size } from '../../image/bitmap.ts';
import { viewOf } from '../bytes.ts';
import { damaged } from '../refusals.ts';
import { rawBytes, type Unpacker } from './block.ts';
import { unpackHuffman } from './huffman.ts';

const BITMAP_BYTES = 8192;

/** Works in place on every `step`th value from `start`. `narrow` says that all values fit in 14 bits. */
function inverseWavelet(
  values: Uint16Array,
  start: number,
  step: number,
  { width, height }: Size,
  narrow: boolean,
): void {
  const unpair = (low: number, high: number): void => {
    if (narrow) {
      const difference = (values[high] << 16) >> 16;
      values[low] += (difference & 1) + (difference >> 1);
      values[high] = values[low] - difference;
    } else {
      const difference = values[high];
      values[high] = values[low] - (difference >> 1);
      values[low] = difference + values[high] - 0x8000;
    }
  };
  for (let span = 1 << (31 - Math.clz32(Math.min(width, height))); span > 1; span >>= 1) {
    const half = span >> 1;
    const right = half * step;
    const below = half * step * width;
    for (let y = 0; y + half <= height; y += span) {
      for (let x = 0; x + half <= width; x += span) {
        const at = start + (y * width + x) * step;
        const hasRight = x + span <= width;
        const hasBelow = y + span <= height;
        if (hasBelow) unpair(at, at + below);
        if (hasBelow && hasRight) unpair(at + right, at + right + below);
        if (hasRight) unpair(at, at + right);
        if (hasBelow && hasRight) unpair(at + below, at + right + below);
      }
    }
  }
}

export const unpackPiz: Unpacker = (packed, block) => {
  const view = viewOf(packed);
  const first = view.getUint16(0, true);
  const last = view.getUint16(2, true);
  if (last >= BITMAP_BYTES) throw damaged('EXR', 'a PIZ bitmap is out of range');
  // Zero is always in use.
  const used = [0];
  let at = 4;
  for (let byte = first; byte <= last; byte++, at++)
    for (let bit = byte === 0 ? 1 : 0; packed[at] >> bit > 0; bit++)
      if ((packed[at] >> bit) & 1) used.push(8 * byte + bit);
  const values = unpackHuffman(packed.subarray(at + 4, at + 4 + view.getUint32(at, true)), rawBytes(block) / 2);
  let start = 0;
  const planes = block.channels.map(({ size }) => {
    for (let part = 0; part < size / 2; part++)
      inverseWavelet(values, start + part, size / 2, block, used.length <= 1 << 14);
    const plane = new Uint8Array(values.buffer, 2 * start, block.width * block.height * size);
    start += plane.length / 2;
    return plane;
  });
  for (let i = 0; i < values.length; i++) values[i] = used[values[i]];
  return planes;
};
