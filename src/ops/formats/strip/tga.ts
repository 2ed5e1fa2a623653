import { concatOrSame, totalLength } from '../bytes.ts';
import { HEADER_BYTES, readTgaHeader, tgaEnding, walkPixels } from '../tga/header.ts';

export function stripTga(bytes: Uint8Array): Uint8Array {
  const header = readTgaHeader(bytes);
  const pixels = header.data.subarray(0, walkPixels(header));
  // The first byte is the length of the free text that follows the header.
  const parts = [Uint8Array.of(0), bytes.subarray(1, HEADER_BYTES), header.palette.entries, pixels];
  if (header.attributes !== undefined) parts.push(tgaEnding(totalLength(parts), header.attributes));
  return concatOrSame(parts, bytes);
}
