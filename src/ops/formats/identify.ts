// Detects an image file's format from its bytes, and checks the file before it is decoded.
import { imageDimensionsFromData } from 'image-dimensions';
import { InputError } from '../errors.ts';
import { textAt, viewOf } from './bytes.ts';
import { assertHolds, assertPixelCount, cutOff, DEFLATE_RATIO } from './refusals.ts';
import { looksLikeTga } from './tga/header.ts';

export type ImageFormat = 'PNG' | 'JPEG' | 'GIF' | 'WebP' | 'AVIF' | 'TIFF' | 'BMP' | 'PNM' | 'TGA' | 'HDR' | 'EXR';

export interface Identity {
  format: ImageFormat;
  /** False if the file is known to be truncated. */
  complete: boolean;
  /** 16-bit PNG, CMYK JPEG or TIFF: a browser would lose precision, or give other colours than the command line. */
  unusual?: boolean;
  /** It stores inks, which must be converted even if it is read as data. */
  cmyk?: boolean;
  /** A PNG, WebP or AVIF that may name a colour space other than sRGB. */
  profiled?: boolean;
}

/** By colour type. */
const PNG_CHANNELS: Record<number, number | undefined> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

function png(bytes: Uint8Array, view: DataView): Identity {
  const chunks = new Set<string>();
  for (let at = 8; at + 12 <= bytes.length && !chunks.has('IEND'); at += 12 + view.getUint32(at))
    chunks.add(textAt(bytes, at + 4, 4));
  return { format: 'PNG', complete: chunks.has('IEND'), unusual: bytes[24] === 16, profiled: chunks.has('iCCP') };
}

function jpeg(bytes: Uint8Array, view: DataView): Identity {
  const identity: Identity = { format: 'JPEG', complete: false };
  for (let at = 2; at >= 0 && at + 1 < bytes.length && !identity.complete; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[at + 1];
    const isFrame = (marker & 0xf0) === 0xc0 && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) identity.unusual = identity.cmyk = bytes[at + 9] === 4;
    identity.complete = marker === 0xd9;
    const standsAlone = marker < 2 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd9);
    at += standsAlone ? 1 : 2 + view.getUint16(at + 2);
  }
  return identity;
}

function gif(bytes: Uint8Array): Identity {
  const palette = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = 13 + palette(bytes[10]);
  while (bytes[at] === 0x21 || bytes[at] === 0x2c) {
    at += bytes[at] === 0x21 ? 2 : 11 + palette(bytes[at + 9]);
    while (bytes[at] > 0) at += 1 + bytes[at];
    at++;
  }
  return { format: 'GIF', complete: at <= bytes.length };
}

function webp(bytes: Uint8Array, view: DataView): Identity {
  const profiled = textAt(bytes, 12, 4) === 'VP8X' && (bytes[20] & 0x20) > 0;
  return { format: 'WebP', complete: 8 + view.getUint32(4, true) <= bytes.length, profiled };
}

function isoMedia(bytes: Uint8Array, view: DataView): Identity {
  const brands = textAt(bytes, 8, Math.min(256, view.getUint32(0)) - 8);
  if (!/avi[fs]/.test(brands)) {
    throw new InputError(
      /hei[cxms]|hev[cx]|mif1/.test(brands)
        ? 'It is a HEIC photo, which cannot be read. Export it as JPEG or PNG.'
        : 'It is not an image: it looks like a video.',
    );
  }
  // Other data may follow the boxes, so only a box of the picture's own can be cut off.
  let complete = true;
  for (let at = 0; at + 8 <= bytes.length && view.getUint32(at) >= 8; at += view.getUint32(at))
    if (at + view.getUint32(at) > bytes.length) complete = !/meta|mdat/.test(textAt(bytes, at + 4, 4));
  return { format: 'AVIF', complete, profiled: true };
}

type Reader = (bytes: Uint8Array, view: DataView) => Identity;

function checkedByDecoder(format: ImageFormat): Reader {
  return () => ({ format, complete: true });
}

const READERS: [signature: RegExp, read: Reader][] = [
  [/^\x89PNG/, png],
  [/^\xff\xd8\xff/, jpeg],
  [/^GIF8[79]a/, gif],
  [/^RIFF....WEBP/s, webp],
  [/^....ftyp/s, isoMedia],
  [/^(II[*+]\0|MM\0[*+])/, (): Identity => ({ format: 'TIFF', complete: true, unusual: true })],
  [/^BM.{13}\0\0\0/s, checkedByDecoder('BMP')],
  [/^P[1-6](\s+\d|\s*#)/, checkedByDecoder('PNM')],
  [/^#\?\w+\s*\n/, checkedByDecoder('HDR')],
  [/^v\/1\cA/, checkedByDecoder('EXR')],
];

function readerOf(bytes: Uint8Array): Reader | undefined {
  const start = textAt(bytes, 0, 32);
  const reader = READERS.find(([signature]) => signature.test(start))?.[1];
  // TGA has no signature, so it comes last.
  return reader ?? (looksLikeTga(bytes) ? checkedByDecoder('TGA') : undefined);
}

/** Whether the bytes start as an image does. It may still be damaged, or of a kind that cannot be read. */
export function isImageFile(bytes: Uint8Array): boolean {
  return readerOf(bytes) !== undefined;
}

/** A lower bound on the size of a file of so many pixels. WebP and AVIF have none. */
function leastBytes(format: ImageFormat, bytes: Uint8Array, pixels: number): number {
  if (format === 'PNG') return (pixels * bytes[24] * (PNG_CHANNELS[bytes[25]] ?? 1)) / 8 / DEFLATE_RATIO;
  // A block of 64 pixels takes at least one bit.
  if (format === 'JPEG') return pixels / 512;
  // A 12-bit code stands for fewer than 4096 pixels, and the frames need not cover a modest canvas.
  return format === 'GIF' ? (pixels - 4096 ** 2) / 4096 : 0;
}

/** Throws an InputError if the file is not an image, is truncated or has too many pixels. */
export function identify(bytes: Uint8Array): Identity {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  const read = readerOf(bytes);
  if (!read)
    throw new InputError(
      'It is not an image in PNG, JPEG, WebP, AVIF, GIF, BMP, TIFF, TGA, Radiance HDR, OpenEXR, PBM, PGM or PPM.',
    );
  try {
    const identity = read(bytes, viewOf(bytes));
    const { format } = identity;
    // The other formats' sizes are checked where their headers are read.
    const size = ['PNG', 'JPEG', 'GIF', 'WebP', 'AVIF'].includes(format) && imageDimensionsFromData(bytes);
    if (size) assertPixelCount(size.width, size.height);
    if (!identity.complete) throw cutOff(format);
    if (size) assertHolds(format, size, leastBytes(format, bytes, size.width * size.height), bytes.length);
    return identity;
  } catch (error) {
    throw error instanceof RangeError ? cutOff('image') : error;
  }
}
