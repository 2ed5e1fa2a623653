// Reads a ZIP file's directory, and unpacks single files in memory. fflate's own reader checks no CRC, believes any count
// and size, and reads macOS's names as Latin-1.
import { Inflate, strFromU8 } from 'fflate';
import { crc32 } from 'hash-wasm';
import { DocumentError } from './errors.ts';

export const MAX_ZIP_FILES = 10_000;

const SIGNATURES = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, zip64Locator: 0x07064b50 };
const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
/** A field with this value is in the ZIP64 extra field. */
const IN_ZIP64 = 0xffffffff;
const METHODS = { stored: 0, deflate: 8 };
const CHUNK_BYTES = 16_384;

export interface ZipFile {
  /** With forward slashes, in Unicode's composed form. It is only ever compared, never opened. */
  path: string;
  /** Unpacked, as the directory claims. `read` holds the file to it. */
  size: number;
  read: () => Promise<Uint8Array>;
}

export function startsAsZip(bytes: Uint8Array): boolean {
  return ['PK\x03\x04', 'PK\x05\x06'].includes(strFromU8(bytes.subarray(0, 4), true));
}

/** macOS writes UTF-8 without the flag that says so. */
function decodePath(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return strFromU8(bytes, true);
  }
}

/** Undefined if the data is damaged. It stops as soon as there is more than `size`. */
function inflate(packed: Uint8Array, size: number): Uint8Array | undefined {
  const bytes = new Uint8Array(size);
  let length = 0;
  const stream = new Inflate((piece) => {
    bytes.set(piece, length);
    length += piece.length;
  });
  try {
    for (let at = 0; at < packed.length; at += CHUNK_BYTES)
      stream.push(packed.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= packed.length);
  } catch {
    return undefined;
  }
  return bytes.subarray(0, length);
}

/** Throws a RangeError for an offset outside the file. */
function readDirectory(zip: Uint8Array): ZipFile[] {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.byteLength);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const u64 = (at: number): number => Number(view.getBigUint64(at, true));
  let end = zip.length - END_BYTES;
  while (u32(end) !== SIGNATURES.end) if (--end < zip.length - END_BYTES - MAX_COMMENT_BYTES) throw new RangeError();
  const end64 = end >= 20 && u32(end - 20) === SIGNATURES.zip64Locator ? u64(end - 12) : undefined;
  const count = end64 === undefined ? u16(end + 10) : u64(end64 + 32);
  if (count > MAX_ZIP_FILES) throw new DocumentError(`The ZIP file has more than ${MAX_ZIP_FILES} files.`);
  let next = end64 === undefined ? u32(end + 16) : u64(end64 + 48);
  return Array.from({ length: count }, (): ZipFile => {
    const at = next;
    if (u32(at) !== SIGNATURES.central) throw new RangeError();
    const extras = at + 46 + u16(at + 28);
    next = extras + u16(at + 30) + u16(at + 32);
    let wide = extras;
    while (wide < extras + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    const [size, packedSize, local] = [24, 20, 42].map((field) =>
      u32(at + field) === IN_ZIP64 ? u64((wide += 8) - 4) : u32(at + field),
    );
    const read = async (): Promise<Uint8Array> => {
      const method = u16(at + 10);
      if (u16(at + 8) & 1) throw new DocumentError('It is protected by a password.');
      if (method !== METHODS.stored && method !== METHODS.deflate)
        throw new DocumentError('It is compressed by another method than Deflate.');
      const damaged = new DocumentError('Its data in the ZIP file is damaged.');
      if (local + 30 > zip.length || u32(local) !== SIGNATURES.local) throw damaged;
      const start = local + 30 + u16(local + 26) + u16(local + 28);
      const packed = zip.subarray(start, start + packedSize);
      // A copy, since storing a view would store the whole ZIP file.
      const bytes = method === METHODS.deflate ? inflate(packed, size) : new Uint8Array(packed.subarray(0, size));
      if (bytes?.length !== size || Number.parseInt(await crc32(bytes), 16) !== u32(at + 16)) throw damaged;
      return bytes;
    };
    const path = decodePath(zip.subarray(at + 46, extras));
    return { path: path.replaceAll('\\', '/').replace(/^\.\//, '').normalize(), size, read };
  });
}

/** Without folders, and without the hidden files that macOS adds. */
export function listZip(zip: Uint8Array): ZipFile[] {
  try {
    return readDirectory(zip).filter(({ path }) => !/(^|\/)(\._|\.DS_Store$|__MACOSX\/)|\/$/.test(path));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new DocumentError(startsAsZip(zip) ? 'The ZIP file is damaged or cut off.' : 'It is not a ZIP file.');
  }
}
