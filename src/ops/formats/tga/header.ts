import { textAt, viewOf } from '../bytes.ts';
import { assertHolds, assertPixelCount, cutOff, damaged, unsupported } from '../refusals.ts';

export const HEADER_BYTES = 18;
const EXTENSION_BYTES = 495;
const FOOTER_BYTES = 26;
const SIGNATURE = 'TRUEVISION-XFILE.\0';
const RUN_LENGTH = 8;
const KINDS = { 1: 'palette', 2: 'colour', 3: 'grey' } as const;
const DEPTHS = { palette: [8, 16], colour: [15, 16, 24, 32], grey: [8, 16] };

/** The extension area's values for what the attribute bits hold. */
export const ATTRIBUTES = { none: 0, ignored: 1, alpha: 3, premultiplied: 4 };

export interface TgaHeader {
  width: number;
  height: number;
  kind: keyof typeof DEPTHS;
  runs: boolean;
  depth: number;
  alphaBits: number;
  topDown: boolean;
  rightToLeft: boolean;
  palette: { first: number; depth: number; entries: Uint8Array };
  /** From the first pixel to the end of the file. */
  data: Uint8Array;
  /** One of `ATTRIBUTES`, if the file has an extension area. */
  attributes?: number;
}

export function looksLikeTga(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false;
  const hasPalette = bytes[5] > 0 || bytes[6] > 0;
  const paletteFits = bytes[1] === 1 ? [0, 15, 16, 24, 32].includes(bytes[7]) : bytes[1] === 0 && !hasPalette;
  return paletteFits && (bytes[2] & ~RUN_LENGTH) in KINDS && [1, 8, 15, 16, 24, 32].includes(bytes[16]);
}

function attributesOf(bytes: Uint8Array): number | undefined {
  const footer = bytes.length - FOOTER_BYTES;
  if (footer < HEADER_BYTES || textAt(bytes, footer + 8, SIGNATURE.length) !== SIGNATURE) return undefined;
  const start = viewOf(bytes).getUint32(footer, true);
  return start >= HEADER_BYTES && start + EXTENSION_BYTES <= footer ? bytes[start + EXTENSION_BYTES - 1] : undefined;
}

/** An extension area that says nothing but `attributes`, and the footer, to be put at byte `start` of a file. */
export function tgaEnding(start: number, attributes: number): Uint8Array {
  const ending = new Uint8Array(EXTENSION_BYTES + FOOTER_BYTES);
  viewOf(ending).setUint16(0, EXTENSION_BYTES, true);
  ending[EXTENSION_BYTES - 1] = attributes;
  viewOf(ending).setUint32(EXTENSION_BYTES, start, true);
  ending.set(new TextEncoder().encode(SIGNATURE), EXTENSION_BYTES + 8);
  return ending;
}

export function readTgaHeader(bytes: Uint8Array): TgaHeader {
  const short = (at: number): number => viewOf(bytes).getUint16(at, true);
  const width = short(12);
  const height = short(14);
  const kind = KINDS[(bytes[2] & ~RUN_LENGTH) as keyof typeof KINDS];
  const runs = bytes[2] > RUN_LENGTH;
  const depth = bytes[16];
  const descriptor = bytes[17];
  assertPixelCount(width, height);
  if (!DEPTHS[kind].includes(depth)) throw unsupported('TGA', `${kind} pixels of ${depth} bits`);
  if (descriptor >> 6) throw unsupported('TGA', 'interleaved rows');
  const paletteStart = HEADER_BYTES + bytes[0];
  const start = paletteStart + short(5) * Math.ceil(bytes[7] / 8);
  if (kind === 'palette' && start === paletteStart) throw damaged('TGA', 'its palette is missing');
  const data = bytes.subarray(start);
  const pixelBytes = Math.ceil(depth / 8);
  assertHolds('TGA', { width, height }, width * height * (runs ? (1 + pixelBytes) / 128 : pixelBytes), data.length);
  return {
    width,
    height,
    kind,
    runs,
    depth,
    alphaBits: descriptor & 15,
    topDown: (descriptor & 32) > 0,
    rightToLeft: (descriptor & 16) > 0,
    palette: { first: short(3), depth: bytes[7], entries: bytes.subarray(paletteStart, start) },
    data,
    attributes: attributesOf(bytes),
  };
}

/** Gives the length of the pixel data. `visit` is told where in it each pixel is, in the file's order. */
export function walkPixels({ width, height, depth, runs, data }: TgaHeader, visit?: (at: number) => void): number {
  const pixelBytes = Math.ceil(depth / 8);
  let at = 0;
  for (let left = width * height; left > 0;) {
    const packet = runs ? data[at++] : 0;
    const count = runs ? Math.min(left, (packet & 127) + 1) : left;
    const step = packet > 127 ? 0 : pixelBytes;
    const end = at + (step * count || pixelBytes);
    if (end > data.length) throw cutOff('TGA');
    for (let i = 0; visit && i < count; i++) visit(at + i * step);
    at = end;
    left -= count;
  }
  return at;
}
