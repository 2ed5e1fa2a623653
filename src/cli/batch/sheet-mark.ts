// A contact sheet ends with a text chunk that holds the hash of the rest. So a sheet is known as Texloom's own wherever
// it lies, and stops being so once it is edited.
import { crc32, sha256 } from 'hash-wasm';

const PREFIX = 'tEXtSoftware\0Texloom contact sheet ';
/** Length, type and text, hash in hexadecimal, checksum. */
const MARK_BYTES = 4 + PREFIX.length + 64 + 4;
const END_CHUNK_BYTES = 12;

export async function withMark(png: Buffer): Promise<Buffer> {
  const chunk = Buffer.alloc(MARK_BYTES);
  chunk.writeUInt32BE(MARK_BYTES - 12);
  chunk.write(PREFIX + (await sha256(png)), 4, 'latin1');
  chunk.write(await crc32(chunk.subarray(4, -4)), MARK_BYTES - 4, 'hex');
  return Buffer.concat([png.subarray(0, -END_CHUNK_BYTES), chunk, png.subarray(-END_CHUNK_BYTES)]);
}

export async function hasMark(file: Buffer): Promise<boolean> {
  const rest = Buffer.concat([file.subarray(0, -END_CHUNK_BYTES - MARK_BYTES), file.subarray(-END_CHUNK_BYTES)]);
  return file.equals(await withMark(rest));
}
