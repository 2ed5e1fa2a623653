// Writes a PNG of 8 or 16 bits. Rows are filtered in strips, and each platform compresses those in its own way.
import { createCRC32 } from 'hash-wasm';
import type { Size } from '../../image/bitmap.ts';

/** Grey, RGB or RGBA, not premultiplied. */
export interface PngRows extends Size {
  channels: 1 | 3 | 4;
  bits: 8 | 16;
  /** A row's samples. They need to stay valid only until the next call. */
  rowAt: (y: number) => Uint8Array | Uint8ClampedArray | Uint16Array;
}

/** Gives the pieces of one zlib stream. A strip is computed when it is asked for. */
export type Deflater = (strips: Iterable<Uint8Array<ArrayBuffer>>) => Promise<Uint8Array[]>;

/** In bytes: a row, the distance to the next in the working copy, and a pixel. */
type RowLayout = Record<'length' | 'pitch' | 'pixel', number>;

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const STRIP_BYTES = 1 << 20;
/** PNG filter type 3: each byte minus the mean of its left and upper neighbours. It suits photographs. */
const AVERAGE_FILTER = 3;
/** By the number of channels. */
const COLOUR_TYPES = { 1: 0, 3: 2, 4: 6 };

/** The top bit of each byte of a word. */
const TOP_BITS = 0x80808080 | 0;

/**
 * Filters the row at `from`, four bytes at a time. `rows` holds the row above it, and zeros before each row. It may read
 * and write three bytes too many.
 */
function filterRow(
  rows: DataView,
  from: number,
  strip: DataView,
  to: number,
  { length, pitch, pixel }: RowLayout,
): void {
  for (let i = 0; i < length; i += 4) {
    const value = rows.getInt32(from + i, true);
    const left = rows.getInt32(from + i - pixel, true);
    const above = rows.getInt32(from + i - pitch, true);
    const mean = ((left & above) + (((left ^ above) >>> 1) & ~TOP_BITS)) | 0;
    strip.setInt32(to + i, ((value | TOP_BITS) - (mean & ~TOP_BITS)) ^ ((value ^ ~mean) & TOP_BITS), true);
  }
}

/** A 16-bit sample has its high byte first. */
function copyRow({ rowAt }: PngRows, y: number, rows: Uint8Array, at: number): void {
  const row = rowAt(y);
  if (!(row instanceof Uint16Array)) return rows.set(row, at);
  const view = new DataView(rows.buffer, at);
  for (let i = 0; i < row.length; i++) view.setUint16(2 * i, row[i]);
}

function filteredRows(picture: PngRows, first: number, count: number): Uint8Array<ArrayBuffer> {
  const pixel = (picture.channels * picture.bits) / 8;
  const length = pixel * picture.width;
  const layout = { length, pitch: pixel + length, pixel };
  const rows = new Uint8Array(2 * layout.pitch + 3);
  const strip = new Uint8Array(count * (length + 1) + 3);
  const [rowsView, stripView] = [rows, strip].map(({ buffer }) => new DataView(buffer));
  const current = layout.pitch + pixel;
  if (first > 0) copyRow(picture, first - 1, rows, current);
  for (let y = first, at = 0; y < first + count; y++, at += length + 1) {
    rows.copyWithin(0, layout.pitch, 2 * layout.pitch);
    copyRow(picture, y, rows, current);
    strip[at] = AVERAGE_FILTER;
    filterRow(rowsView, current, stripView, at + 1, layout);
  }
  return strip.subarray(0, -3);
}

function* stripsOf(picture: PngRows): Generator<Uint8Array<ArrayBuffer>> {
  const rows = Math.ceil(STRIP_BYTES / (picture.channels * picture.width));
  for (let first = 0; first < picture.height; first += rows)
    yield filteredRows(picture, first, Math.min(rows, picture.height - first));
}

export async function encodePngWith(deflate: Deflater, picture: PngRows): Promise<Uint8Array> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, picture.bits, COLOUR_TYPES[picture.channels], 0, 0, 0);
  new DataView(header.buffer).setUint32(0, picture.width);
  new DataView(header.buffer).setUint32(4, picture.height);
  const chunks = [
    { type: 'IHDR', pieces: [header] },
    { type: 'IDAT', pieces: await deflate(stripsOf(picture)) },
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
