// Writes a ZIP of uncompressed files as pieces, so that no file is copied. fflate's `zipSync` copies them all, and its
// stream puts each size after the data, which some readers refuse for stored files.
import { crc32 } from 'hash-wasm';

const VERSION = 20;
const UTF8_NAMES = 0x800;
/** 1 January 2000 in MS-DOS form. A fixed date makes equal contents give equal files. */
const DATE = (20 << 9) | (1 << 5) | 1;

/** A 32-bit number as two 16-bit words. */
function long(value: number): number[] {
  return [value & 0xffff, value >>> 16];
}

function record(words: number[]): Uint8Array {
  return Uint8Array.from(words.flatMap((word) => [word & 0xff, word >> 8]));
}

/** There is no ZIP64, so the files must take less than 4 GiB in all. */
export async function storedZip(files: Record<string, Uint8Array>): Promise<Uint8Array[]> {
  const entries: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  const lengthOf = (pieces: Uint8Array[]): number => pieces.reduce((sum, { length }) => sum + length, 0);
  for (const [path, bytes] of Object.entries(files)) {
    const name = new TextEncoder().encode(path);
    const checksum = long(parseInt(await crc32(bytes), 16));
    const size = long(bytes.length);
    const common = [VERSION, UTF8_NAMES, 0, 0, DATE, ...checksum, ...size, ...size, name.length, 0];
    directory.push(record([...long(0x02014b50), VERSION, ...common, 0, 0, 0, 0, 0, ...long(lengthOf(entries))]), name);
    entries.push(record([...long(0x04034b50), ...common]), name, bytes);
  }
  const count = Object.keys(files).length;
  const end = [...long(0x06054b50), 0, 0, count, count, ...long(lengthOf(directory)), ...long(lengthOf(entries)), 0];
  return [...entries, ...directory, record(end)];
}
