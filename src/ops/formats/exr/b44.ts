// B44 and B44A: 4×4 half floats in 14 bytes, or in 3 if they are equal. Other types are stored as they are.
import { fromHalf, toHalf } from '../floats.ts';
import { type Unpacker, wrongLength } from './block.ts';

/** A shift of this or more marks a flat cell. */
const FLAT = 13;

/** Fills `cell` with numbers that are ordered as their half floats are. Gives the number of bytes read. */
function readCell(packed: Uint8Array, at: number, cell: Uint16Array): number {
  const field = (index: number): number => {
    const byte = at + 2 + ((6 * index) >> 3);
    return (((packed[byte] << 8) | packed[byte + 1]) >> (10 - ((6 * index) & 7))) & 63;
  };
  const shift = field(0);
  cell.fill((packed[at] << 8) | packed[at + 1]);
  if (shift >= FLAT) return 3;
  // The differences run down the first column, and then from each column to the next.
  for (let index = 1; index < 16; index++) {
    const place = 4 * (index % 4) + (index >> 2);
    cell[place] = cell[index < 4 ? place - 4 : place - 1] + ((field(index) - 32) << shift);
  }
  return 14;
}

function fromExponential(bits: number): number {
  const value = fromHalf(bits);
  return value >= 0 && value < Infinity ? toHalf(8 * Math.log(value)) : 0;
}

export const unpackB44: Unpacker = (packed, { width, height, channels }) => {
  const cell = new Uint16Array(16);
  let at = 0;
  const planes = channels.map(({ type, size, perceptual }) => {
    if (type !== 'half') return packed.subarray(at, (at += width * height * size));
    const plane = new Uint16Array(width * height);
    for (let top = 0; top < height; top += 4) {
      for (let left = 0; left < width; left += 4) {
        at += readCell(packed, at, cell);
        for (let y = top; y < Math.min(height, top + 4); y++) {
          for (let x = left; x < Math.min(width, left + 4); x++) {
            const ordered = cell[4 * (y - top) + x - left];
            const bits = ordered & 0x8000 ? ordered & 0x7fff : ~ordered & 0xffff;
            plane[y * width + x] = perceptual ? fromExponential(bits) : bits;
          }
        }
      }
    }
    return new Uint8Array(plane.buffer);
  });
  if (at !== packed.length) throw wrongLength();
  return planes;
};
