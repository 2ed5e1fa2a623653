import { concatOrSame, littleEndian, totalLength } from '../bytes.ts';
import { readExrHeader } from '../exr/header.ts';

/** The attributes that the format requires, and the colour space. */
const KEPT = new Set([
  'channels',
  'chromaticities',
  'compression',
  'dataWindow',
  'displayWindow',
  'lineOrder',
  'pixelAspectRatio',
  'screenWindowCenter',
  'screenWindowWidth',
  'tiles',
]);

export function stripExr(bytes: Uint8Array): Uint8Array {
  const { attributes, chunks } = readExrHeader(bytes);
  const kept = [...attributes].filter(([name]) => KEPT.has(name)).map(([, { whole }]) => whole);
  const header = [bytes.subarray(0, 8), ...kept, Uint8Array.of(0)];
  // The chunks stay in their order in the file, which `lineOrder` describes.
  const stored = chunks.toSorted((a, b) => a.byteOffset - b.byteOffset);
  let at = totalLength(header) + 8 * chunks.length;
  const offsets = new Map(stored.map((chunk) => [chunk, (at += chunk.length) - chunk.length]));
  return concatOrSame(
    [...header, ...chunks.map((chunk) => littleEndian(offsets.get(chunk) ?? 0, 8)), ...stored],
    bytes,
  );
}
