import { concatOrSame } from '../bytes.ts';
import { readPnmHeader } from '../pnm/header.ts';

const SPACE = 32;

export function stripPnm(bytes: Uint8Array): Uint8Array {
  const { width, height, channels, binary, bitmap, reader, rowBytes } = readPnmHeader(bytes);
  if (!binary) for (let i = 0; i < width * height * channels; i++) reader.next(bitmap ? 1 : Infinity);
  let end = reader.at + (binary ? rowBytes * height : 0);
  while (!binary && bytes[end] <= SPACE) end++;
  const parts: Uint8Array[] = [];
  let at = 0;
  for (const [commentStart, commentEnd] of reader.comments) {
    parts.push(bytes.subarray(at, commentStart));
    at = commentEnd;
  }
  parts.push(bytes.subarray(at, end));
  return concatOrSame(parts, bytes);
}
