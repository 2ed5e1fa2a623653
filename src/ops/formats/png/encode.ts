// Writes a PNG of 8 or 16 bits. Rows are filtered in strips, and each platform compresses those in its own way.
import { createCRC32 } from 'hash-wasm';
import type { Size } from '../../image/bitmap.ts';

/** Grey, RGB or RGBA, not premultiplied. */
export type Samples = Size & { channels: 1 | 3 | 4; data: Uint8Array | Uint8ClampedArray | Uint16Array };

/** Gives the pieces of one zlib stream. A strip is computed when it is asked for. */
export type Deflater = (strips: Iterable<Uint8Array<ArrayBuffer>>) => Promise<Uint8Array[]>;

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const STRIP_BYTES = 1 << 20;
/** PNG filter type 3: each byte minus the mean of its left and upper neighbours. It suits photographs. */
const AVERAGE_FILTER = 3;
/** By the number of channels. */
const COLOUR_TYPES = { 1: 0, 3: 2, 4: 6 };

/** A row's bytes, with the high byte of a 16-bit sample first. */
function rowOf({ width, channels, data }: Samples, y: number): Uint8Array {
  const row = data.subarray(y * width * channels, (y + 1) * width * channels);
  if (!(row instanceof Uint16Array)) return new Uint8Array(row.buffer, row.byteOffset, row.length);
  const bytes = new Uint8Array(row.byteLength);
  for (let i = 0; i < row.length; i++) {
    bytes[2 * i] = row[i] >> 8;
    bytes[2 * i + 1] = row[i];
  }
  return bytes;
}

function filteredRows(levels: Samples, first: number, count: number): Uint8Array<ArrayBuffer> {
  const pixelBytes = levels.channels * levels.data.BYTES_PER_ELEMENT;
  const length = pixelBytes * levels.width;
  const strip = new Uint8Array(count * (length + 1));
  let above = first > 0 ? rowOf(levels, first - 1) : new Uint8Array(length);
  for (let y = first, at = 0; y < first + count; y++) {
    const row = rowOf(levels, y);
    strip[at++] = AVERAGE_FILTER;
    for (let i = 0; i < pixelBytes; i++) strip[at++] = row[i] - (above[i] >> 1);
    for (let i = pixelBytes; i < length; i++) strip[at++] = row[i] - ((row[i - pixelBytes] + above[i]) >> 1);
    above = row;
  }
  return strip;
}

function* stripsOf(levels: Samples): Generator<Uint8Array<ArrayBuffer>> {
  const rows = Math.ceil(STRIP_BYTES / (levels.channels * levels.width));
  for (let first = 0; first < levels.height; first += rows)
    yield filteredRows(levels, first, Math.min(rows, levels.height - first));
}

export async function encodePngWith(deflate: Deflater, levels: Samples): Promise<Uint8Array> {
  const bits = 8 * levels.data.BYTES_PER_ELEMENT;
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, bits, COLOUR_TYPES[levels.channels], 0, 0, 0);
  new DataView(header.buffer).setUint32(0, levels.width);
  new DataView(header.buffer).setUint32(4, levels.height);
  const chunks = [
    { type: 'IHDR', pieces: [header] },
    { type: 'IDAT', pieces: await deflate(stripsOf(levels)) },
    { type: 'IEND', pieces: [] },
  ];
  const length = chunks.flatMap(({ pieces }) => pieces).reduce((sum, piece) => sum + piece.length, 0);
  const file = new Uint8Array(SIGNATURE.length + 12 * chunks.length + length);
  const view = new DataView(file.buffer);
  const crc = await createCRC32();
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const { type, pieces } of chunks) {
    let end = at + 4;
    for (const piece of [new TextEncoder().encode(type), ...pieces]) {
      file.set(piece, end);
      end += piece.length;
    }
    view.setUint32(at, end - at - 8);
    crc.init().update(file.subarray(at + 4, end));
    file.set(crc.digest('binary'), end);
    at = end + 4;
  }
  return file;
}
