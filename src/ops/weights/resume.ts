// Keeps what a download has fetched, so that a later one goes on from there.
import { sha256 } from 'hash-wasm';
import { FileChanged, type RangeReader } from './range-reader.ts';

/** A kill loses at most about this much. */
const PIECE_BYTES = 2 ** 20;
/** If the server names no version, this much of what is stored is fetched again and compared. */
const OVERLAP_BYTES = 4096;

/** Pieces of one model's file. A key has only letters, digits and "-". A piece is stored whole or not at all. */
export interface PieceStore {
  read(key: string): Promise<Uint8Array | undefined>;
  write(key: string, bytes: Uint8Array): Promise<void>;
  clear(): Promise<void>;
}

/** Reads start..end: first the stored pieces, then the rest from the server. `reader` must have had a response. */
export async function readResuming(
  reader: RangeReader,
  store: PieceStore | undefined,
  { start, end }: { start: number; end: number },
  onBytes: (count: number) => void,
): Promise<Uint8Array> {
  // The version is in the key, so pieces of another version are never found.
  const source = (await sha256(`${reader.url} ${reader.version.id}`)).slice(0, 32);
  const bytes = new Uint8Array(end - start);
  let length = 0;
  while (length < bytes.length) {
    const piece = (await store?.read(`${source}-${start + length}`))?.subarray(0, bytes.length - length);
    if (!piece?.length) break;
    bytes.set(piece, length);
    length += piece.length;
  }
  if (length > 0 && !reader.version.validated) {
    const from = Math.max(0, length - OVERLAP_BYTES);
    const overlap = await reader.read(start + from, start + length);
    if (overlap.some((byte, i) => byte !== bytes[from + i])) throw new FileChanged();
  }
  if (length > 0) onBytes(length);
  let stored = length;
  const storeRest = async (): Promise<void> => {
    const from = stored;
    stored = length;
    if (length > from) await store?.write(`${source}-${start + from}`, bytes.slice(from, length));
  };
  try {
    for await (const chunk of reader.chunks(start + length, end)) {
      bytes.set(chunk, length);
      length += chunk.length;
      onBytes(chunk.length);
      if (length - stored >= PIECE_BYTES) await storeRest();
    }
  } finally {
    await storeRest();
  }
  return bytes;
}
