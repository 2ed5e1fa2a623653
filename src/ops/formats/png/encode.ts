// Writes a PNG of 8 or 16 bits. Rows are filtered in strips, and each platform compresses those in its own way.
import { createCRC32 } from 'hash-wasm';
import type { Size } from '../../image/bitmap.ts';

/** Grey, RGB or RGBA, not premultiplied. */
export interface PngRows extends Size {
  channels: 1 | 3 | 4;
  bits: 8 | 16;
  /** A row's bytes, the high one of a sample first. They need to stay valid only until the next call. */
  rowAt: (y: number) => Uint8Array | Uint8ClampedArray;
}

/** Writes one zlib stream, piece by piece. A strip is computed when it is asked for. */
export type Deflater = (strips: Iterable<Uint8Array<ArrayBuffer>>, write: (piece: Uint8Array) => void) => Promise<void>;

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

function filteredRows(picture: PngRows, first: number, count: number): Uint8Array<ArrayBuffer> {
  const pixel = (picture.channels * picture.bits) / 8;
  const length = pixel * picture.width;
  const layout = { length, pitch: pixel + length, pixel };
  const rows = new Uint8Array(2 * layout.pitch + 3);
  const strip = new Uint8Array(count * (length + 1) + 3);
  const [rowsView, stripView] = [rows, strip].map(({ buffer }) => new DataView(buffer));
  const current = layout.pitch + pixel;
  if (first > 0) rows.set(picture.rowAt(first - 1), current);
  for (let y = first, at = 0; y < first + count; y++, at += length + 1) {
    rows.copyWithin(0, layout.pitch, 2 * layout.pitch);
    rows.set(picture.rowAt(y), current);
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

/**
 * The result is a view of a buffer that would hold the picture uncompressed. Its pages take memory only once they are
 * written, and the file is never copied.
 */
export async function encodePngWith(deflate: Deflater, picture: PngRows): Promise<Uint8Array> {
  const { width, height, channels, bits } = picture;
  // Deflate's fixed codes take 9 bits for a byte at worst.
  const file = new Uint8Array(Math.ceil((9 / 8) * height * (1 + (width * channels * bits) / 8)) + 1024);
  const view = new DataView(file.buffer);
  const crc = await createCRC32();
  let end = 0;
  const write = (piece: Uint8Array): void => {
    file.set(piece, end);
    end += piece.length;
  };
  const chunk = async (type: string, writeData?: () => void | Promise<void>): Promise<void> => {
    const start = end;
    end += 4;
    write(new TextEncoder().encode(type));
    await writeData?.();
    view.setUint32(start, end - start - 8);
    crc.init().update(file.subarray(start + 4, end));
    write(crc.digest('binary'));
  };
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, bits, COLOUR_TYPES[channels], 0, 0, 0);
  new DataView(header.buffer).setUint32(0, width);
  new DataView(header.buffer).setUint32(4, height);
  write(SIGNATURE);
  await chunk('IHDR', () => write(header));
  await chunk('IDAT', () => deflate(stripsOf(picture), write));
  await chunk('IEND');
  return file.subarray(0, end);
}
