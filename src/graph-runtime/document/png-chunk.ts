// A document travels inside a PNG as a compressed iTXt chunk with the keyword "texloom".
import { strFromU8, strToU8, Unzlib, zlibSync } from 'fflate';
import { crc32 } from 'hash-wasm';
import { DocumentError } from '../errors.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** The chunk type, the keyword, "compressed with zlib", and an empty language and translation. */
const PREFIX = strToU8('iTXttexloom\0\x01\0\0\0');
const END_CHUNK_BYTES = 12;
export const MAX_EMBEDDED_BYTES = 256e6;

export function isPng(bytes: Uint8Array): boolean {
  return SIGNATURE.every((byte, i) => bytes[i] === byte);
}

/** The picture may still be being encoded, while the text is packed. */
export async function embedText(
  picture: Uint8Array | Promise<Uint8Array>,
  text: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const packed = zlibSync(strToU8(text));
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

function inflate(packed: Uint8Array): string {
  const pieces: string[] = [];
  const decoder = new TextDecoder();
  let size = 0;
  const stream = new Unzlib((piece) => {
    size += piece.length;
    pieces.push(decoder.decode(piece, { stream: true }));
  });
  try {
    // In small pieces, so that the limit is met before much is unpacked.
    for (let at = 0; at < packed.length && size <= MAX_EMBEDDED_BYTES; at += 4096) {
      stream.push(packed.subarray(at, at + 4096), at + 4096 >= packed.length);
    }
  } catch {
    throw new DocumentError('The graph inside this PNG is damaged.');
  }
  if (size > MAX_EMBEDDED_BYTES)
    throw new DocumentError(`The graph inside this PNG unpacks to more than ${MAX_EMBEDDED_BYTES / 1e6} MB.`);
  return pieces.join('');
}

export function readEmbeddedText(png: Uint8Array): string | undefined {
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  for (let at = SIGNATURE.length; at + END_CHUNK_BYTES <= png.length; at += END_CHUNK_BYTES + view.getUint32(at)) {
    const chunk = png.subarray(at + 4, at + 8 + view.getUint32(at));
    if (strFromU8(chunk.subarray(0, PREFIX.length)) === strFromU8(PREFIX))
      return inflate(chunk.subarray(PREFIX.length));
  }
  return undefined;
}
