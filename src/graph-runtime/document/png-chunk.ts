// A document travels inside a PNG as an iTXt chunk with the keyword "texloom".
import { strFromU8, strToU8 } from 'fflate';
import { crc32 } from 'hash-wasm';
import { pack, unpack } from './packing.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** The chunk type, the keyword, whether it is compressed with zlib, and an empty language and translation. */
const PLAIN = 'iTXttexloom\0\0\0\0\0';
const COMPRESSED = 'iTXttexloom\0\x01\0\0\0';
/** Pillow refuses the whole file if a compressed text unpacks to this many bytes or more. */
const LEAST_PLAIN_BYTES = 2 ** 20;
const END_CHUNK_BYTES = 12;

export function isPng(bytes: Uint8Array): boolean {
  return SIGNATURE.every((byte, i) => bytes[i] === byte);
}

/** The picture may still be being encoded, while the text is packed. */
export async function embedText(
  picture: Uint8Array | Promise<Uint8Array>,
  text: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = strToU8(text);
  const [prefix, packed] = bytes.length < LEAST_PLAIN_BYTES ? [COMPRESSED, pack(text)] : [PLAIN, bytes];
  const png = await picture;
  const start = png.length - END_CHUNK_BYTES;
  const end = start + 4 + prefix.length + packed.length;
  const result = new Uint8Array(end + 4 + END_CHUNK_BYTES);
  const view = new DataView(result.buffer);
  result.set(png.subarray(0, start));
  view.setUint32(start, end - start - 8);
  result.set(strToU8(prefix), start + 4);
  result.set(packed, start + 4 + prefix.length);
  view.setUint32(end, Number.parseInt(await crc32(result.subarray(start + 4, end)), 16));
  result.set(png.subarray(start), end + 4);
  return result;
}

export function readEmbeddedText(png: Uint8Array): string | undefined {
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  for (let at = SIGNATURE.length; at + END_CHUNK_BYTES <= png.length; at += END_CHUNK_BYTES + view.getUint32(at)) {
    const chunk = png.subarray(at + 4, at + 8 + view.getUint32(at));
    const prefix = strFromU8(chunk.subarray(0, PLAIN.length));
    const content = chunk.subarray(PLAIN.length);
    if (prefix === COMPRESSED) return unpack(content, 'PNG');
    if (prefix === PLAIN) return strFromU8(content);
  }
  return undefined;
}
