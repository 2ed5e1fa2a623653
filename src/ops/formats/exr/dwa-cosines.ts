// The lossy part of DWA: 8×8 cosine transforms of a perceptual encoding, as in JPEG.
import { fromHalf, toHalf } from '../floats.ts';
import { type Block, wrongLength } from './block.ts';

/** The coefficients of a chunk, as half floats, and how many of each have been read. */
export interface Coefficients {
  dc: Uint16Array;
  ac: Uint16Array;
  dcAt: number;
  acAt: number;
}

/** Among the AC values, this ends a cell. Up to 255 more stands for so many zeros. */
const END_OF_CELL = 0xff00;

const ZIGZAG = Array.from({ length: 64 }, (_, i) => i).sort((a, b) => {
  const diagonal = (a >> 3) + (a & 7);
  return diagonal - (b >> 3) - (b & 7) || (diagonal % 2 ? a - b : b - a);
});

/** By frequency, then position. */
const BASIS = Float64Array.from({ length: 64 }, (_, i) =>
  i < 8 ? Math.SQRT1_2 / 2 : Math.cos(((2 * (i & 7) + 1) * (i >> 3) * Math.PI) / 16) / 2,
);

/** From half floats to half floats: a power of 2.2 up to 1, and an exponential above. */
const TO_LINEAR = Uint16Array.from({ length: 65536 }, (_, bits) => {
  const value = fromHalf(bits);
  const size = Math.abs(value);
  return Number.isFinite(value) ? toHalf(Math.sign(value) * (size <= 1 ? size ** 2.2 : Math.exp(2.2 * (size - 1)))) : 0;
});

const byRow = new Float64Array(64);

function readCell(source: Coefficients, dc: number, cell: Float64Array): void {
  byRow.fill(0).fill(fromHalf(dc) * BASIS[0], 0, 8);
  let rows = 1;
  for (let index = 1; index < 64;) {
    if (source.acAt >= source.ac.length) throw wrongLength();
    const bits = source.ac[source.acAt++];
    if (bits === END_OF_CELL) break;
    if (bits > END_OF_CELL) index += bits - END_OF_CELL;
    else {
      const place = ZIGZAG[index++];
      const value = fromHalf(bits);
      rows = Math.max(rows, (place >> 3) + 1);
      for (let x = 0; x < 8; x++) byRow[(place & 56) + x] += value * BASIS[8 * (place & 7) + x];
    }
  }
  for (let i = 0; i < 64; i++) {
    let sum = 0;
    for (let row = 0; row < rows; row++) sum += byRow[8 * row + (i & 7)] * BASIS[8 * row + (i >> 3)];
    cell[i] = sum;
  }
}

/** Rec. 709 Y, Cb and Cr to R, G and B, in place. */
function toRgb([first, second, third]: Float64Array[]): void {
  for (let i = 0; i < 64; i++) {
    const luma = first[i];
    const blue = second[i];
    first[i] = luma + 1.5747 * third[i];
    second[i] = luma - 0.1873 * blue - 0.4682 * third[i];
    third[i] = luma + 1.8556 * blue;
  }
}

/** The block's channels are one alone, or red, green and blue. */
export function unpackCosines(source: Coefficients, { width, height, channels }: Block): Uint8Array[] {
  const across = Math.ceil(width / 8);
  const count = across * Math.ceil(height / 8);
  if (source.dcAt + count * channels.length > source.dc.length) throw wrongLength();
  const isEncoded = channels.length === 3 || !channels[0].perceptual;
  const cells = channels.map(() => new Float64Array(64));
  const planes = channels.map(({ type }) => new (type === 'half' ? Uint16Array : Float32Array)(width * height));
  for (let index = 0; index < count; index++) {
    cells.forEach((cell, c) => readCell(source, source.dc[source.dcAt + c * count + index], cell));
    if (cells.length === 3) toRgb(cells);
    const left = 8 * (index % across);
    const top = 8 * Math.floor(index / across);
    planes.forEach((plane, c) => {
      for (let y = top; y < Math.min(height, top + 8); y++) {
        for (let x = left; x < Math.min(width, left + 8); x++) {
          const stored = toHalf(cells[c][8 * (y - top) + x - left]);
          const bits = isEncoded ? TO_LINEAR[stored] : stored;
          plane[y * width + x] = plane instanceof Uint16Array ? bits : fromHalf(bits);
        }
      }
    });
  }
  source.dcAt += count * channels.length;
  return planes.map(({ buffer }) => new Uint8Array(buffer));
}
