// A document travels inside a PNG as a compressed iTXt chunk with the keyword "texloom".
import { strFromU8, strToU8 } from 'fflate';
import { crc32 } from 'hash-wasm';
import { pack, unpack } from './packing.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** The chunk type, the keyword, "compressed with zlib", and an empty language and translation. */
const PREFIX = strToU8('iTXttexloom\0\x01\0\0\0');
const END_CHUNK_BYTES = 12;

export function isPng(bytes: Uint8Array): boolean {
  return SIGNATURE.every((byte, i) => bytes[i] === byte);
}

/** The picture may still be being encoded, while the text is packed. */
export async function embedText(
  picture: Uint8Array | Promise<Uint8Array>,
  text: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const packed = pack(text);
  const png = await picture;
  const start = png.length - END_CHUNK_BYTES;
  const end = start + 4 + PREFIX.length + packed.length;
  const result = new Uint8Array(end + 4 + END_CHUNK_BYTES);
  const view = new DataView(result.buffer);
  result.set(png.subarray(0, start));
  view.setUint32(start, end - start - 8);
  result.set(PREFIX, start + 4);
  result.set(packed, start + 4 + PREFIX.length);
  view.setUint32(end, Number.parseInt(await crc32(result.subarray(start + 4, end)), 16));
  result.set(png.subarray(start), end + 4);
  return result;
}

export function readEmbeddedText(png: Uint8Array): string | undefined {
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  for (let at = SIGNATURE.length; at + END_CHUNK_BYTES <= png.length; at += END_CHUNK_BYTES + view.getUint32(at)) {
    const chunk = png.subarray(at + 4, at + 8 + view.getUint32(at));
    if (strFromU8(chunk.subarray(0, PREFIX.length)) === strFromU8(PREFIX))
      return unpack(chunk.subarray(PREFIX.length), 'PNG');
  }
  return undefined;
}
