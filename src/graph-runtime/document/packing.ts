import { strToU8, Unzlib, zlibSync } from 'fflate';
import { DocumentError } from './errors.ts';

export const MAX_UNPACKED_BYTES = 256e6;

export function pack(text: string, level: 6 | 9 = 6): Uint8Array {
  return zlibSync(strToU8(text), { level });
}

/** `holder` is what the graph came in, such as "PNG". */
export function unpack(packed: Uint8Array, holder: string): string {
  const pieces: string[] = [];
  const decoder = new TextDecoder();
  let size = 0;
  const stream = new Unzlib((piece) => {
    size += piece.length;
    pieces.push(decoder.decode(piece, { stream: true }));
  });
  try {
    // Inflating in small chunks detects an oversized stream early.
    for (let at = 0; at < packed.length && size <= MAX_UNPACKED_BYTES; at += 4096) {
      stream.push(packed.subarray(at, at + 4096), at + 4096 >= packed.length);
    }
  } catch {
    throw new DocumentError(`The graph inside this ${holder} is damaged or cut off.`);
  }
  if (size > MAX_UNPACKED_BYTES)
    throw new DocumentError(`The graph inside this ${holder} unpacks to more than ${MAX_UNPACKED_BYTES / 1e6} MB.`);
  return pieces.join('');
}
