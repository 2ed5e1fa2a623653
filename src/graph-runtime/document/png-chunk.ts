// A document travels inside a PNG as an iTXt chunk with the keyword "texloom", and its files as private chunks.
import { strFromU8, strToU8 } from 'fflate';
import { crc32 } from 'hash-wasm';
import { usedAssets } from './assets.ts';
import { pack, unpack } from './packing.ts';
import { saveDocument } from './save.ts';
import type { Bundle } from './schema.ts';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** The chunk type, the keyword, whether it is compressed with zlib, and an empty language and translation. */
const PLAIN = 'iTXttexloom\0\0\0\0\0';
const COMPRESSED = 'iTXttexloom\0\x01\0\0\0';
/** Ancillary, private and unsafe to copy, so an image editor drops it. It holds a file's hash, then a part of the file. */
const ASSET = 'txLM';
const HASH_LENGTH = 64;
/** Pillow refuses a compressed text that unpacks to this many bytes, and libpng much larger chunks. */
const MEBIBYTE = 2 ** 20;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;

export function isPng(bytes: Uint8Array): boolean {
  return SIGNATURE.every((byte, i) => bytes[i] === byte);
}

/** Inserts chunks before the last. A `prefix` is the chunk's type and the start of its data. */
async function withChunks(
  png: Uint8Array,
  chunks: { prefix: string; content: Uint8Array }[],
): Promise<Uint8Array<ArrayBuffer>> {
  const added = chunks.reduce((sum, { prefix, content }) => sum + 8 + prefix.length + content.length, 0);
  const result = new Uint8Array(png.length + added);
  const view = new DataView(result.buffer);
  let start = png.length - FRAME_BYTES;
  result.set(png.subarray(0, start));
  result.set(png.subarray(start), start + added);
  for (const { prefix, content } of chunks) {
    const end = start + 4 + prefix.length + content.length;
    view.setUint32(start, end - start - 8);
    result.set(strToU8(prefix), start + 4);
    result.set(content, start + 4 + prefix.length);
    view.setUint32(end, Number.parseInt(await crc32(result.subarray(start + 4, end)), 16));
    start = end + 4;
  }
  return result;
}

export function embedText(
  png: Uint8Array,
  text: string,
  assets: ReadonlyMap<string, Uint8Array> = new Map(),
): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = strToU8(text);
  const chunks = [
    bytes.length < MEBIBYTE ? { prefix: COMPRESSED, content: pack(text) } : { prefix: PLAIN, content: bytes },
  ];
  for (const [hash, file] of assets)
    for (let at = 0; at < file.length; at += MEBIBYTE)
      chunks.push({ prefix: ASSET + hash, content: file.subarray(at, at + MEBIBYTE) });
  return withChunks(png, chunks);
}

export function embedBundle(png: Uint8Array, bundle: Bundle): Promise<Uint8Array<ArrayBuffer>> {
  return embedText(png, saveDocument(bundle.document), usedAssets(bundle));
}

/** Each chunk's type and data. */
function* chunksOf(png: Uint8Array): Generator<Uint8Array> {
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  for (let at = SIGNATURE.length; at + FRAME_BYTES <= png.length; at += FRAME_BYTES + view.getUint32(at))
    yield png.subarray(at + 4, at + 8 + view.getUint32(at));
}

export function readEmbeddedText(png: Uint8Array): string | undefined {
  for (const chunk of chunksOf(png)) {
    const prefix = strFromU8(chunk.subarray(0, PLAIN.length));
    const content = chunk.subarray(PLAIN.length);
    if (prefix === COMPRESSED) return unpack(content, 'PNG');
    if (prefix === PLAIN) return strFromU8(content);
  }
  return undefined;
}

/** The files by the hashes that the chunks state, which the caller must check. */
export function readEmbeddedAssets(png: Uint8Array): Map<string, Uint8Array> {
  const parts = new Map<string, Uint8Array[]>();
  for (const chunk of chunksOf(png)) {
    if (strFromU8(chunk.subarray(0, 4), true) !== ASSET) continue;
    const hash = strFromU8(chunk.subarray(4, 4 + HASH_LENGTH), true);
    if (!parts.has(hash)) parts.set(hash, []);
    parts.get(hash)?.push(chunk.subarray(4 + HASH_LENGTH));
  }
  const joined = (pieces: Uint8Array[]): Uint8Array => {
    const file = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
    pieces.reduce((at, piece) => (file.set(piece, at), at + piece.length), 0);
    return file;
  };
  return new Map([...parts].map(([hash, pieces]) => [hash, joined(pieces)]));
}
