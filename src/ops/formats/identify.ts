// Detects an image file's format from its bytes, and checks the file before it is decoded.
import { imageDimensionsFromData } from 'image-dimensions';
import { InputError } from '../errors.ts';

export const MAX_IMAGE_PIXELS = 150e6;

export interface Identity {
  format: 'PNG' | 'JPEG' | 'GIF' | 'WebP' | 'AVIF' | 'TIFF' | 'BMP' | 'PNM';
  /** False if the file is known to be truncated. */
  complete: boolean;
  /** 16-bit PNG, CMYK JPEG or TIFF: a browser would lose precision, or give other colours than the command line. */
  unusual?: boolean;
}

export function textAt(bytes: Uint8Array, start: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(start, start + length));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function png(bytes: Uint8Array, view: DataView): Identity {
  const chunks = new Set<string>();
  for (let at = 8; at + 12 <= bytes.length; at += 12 + view.getUint32(at)) chunks.add(textAt(bytes, at + 4, 4));
  return { format: 'PNG', complete: chunks.has('IEND'), unusual: bytes[24] === 16 };
}

function jpeg(bytes: Uint8Array, view: DataView): Identity {
  const identity: Identity = { format: 'JPEG', complete: false };
  for (let at = 2; at >= 0 && at + 1 < bytes.length && !identity.complete; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[at + 1];
    const isFrame = (marker & 0xf0) === 0xc0 && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) identity.unusual = bytes[at + 9] === 4;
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
  return { format: 'WebP', complete: 8 + view.getUint32(4, true) <= bytes.length };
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
  let at = 0;
  while (at + 8 <= bytes.length && view.getUint32(at) >= 8) at += view.getUint32(at);
  return { format: 'AVIF', complete: at <= bytes.length };
}

const READERS: [signature: RegExp, read: (bytes: Uint8Array, view: DataView) => Identity][] = [
  [/^\x89PNG/, png],
  [/^\xff\xd8\xff/, jpeg],
  [/^GIF8[79]a/, gif],
  [/^RIFF....WEBP/s, webp],
  [/^....ftyp/s, isoMedia],
  [/^(II[*+]\0|MM\0[*+])/, (): Identity => ({ format: 'TIFF', complete: true, unusual: true })],
  [/^BM.{13}\0\0\0/s, (): Identity => ({ format: 'BMP', complete: true })],
  [/^P[1-6]\s+[#\d]/, (): Identity => ({ format: 'PNM', complete: true })],
];

export function cutOff(format: string): InputError {
  return new InputError(`This ${format} file is cut off: its end is missing.`);
}

export function assertPixelCount(width: number, height: number): void {
  if (width * height > MAX_IMAGE_PIXELS)
    throw new InputError(
      `It is ${width}×${height} px, and an image may have ${MAX_IMAGE_PIXELS / 1e6} million pixels.`,
    );
  if (!(width > 0 && height > 0)) throw new InputError('The image is damaged: its header gives no size.');
}

/** Throws an InputError if the file is not an image, is truncated or has too many pixels. */
export function identify(bytes: Uint8Array): Identity {
  if (bytes.length === 0) throw new InputError('The file is empty.');
  const read = READERS.find(([signature]) => signature.test(textAt(bytes, 0, 32)))?.[1];
  if (!read) throw new InputError('It is not an image in PNG, JPEG, WebP, AVIF, GIF, BMP, TIFF, PGM or PPM.');
  try {
    const identity = read(bytes, viewOf(bytes));
    // The size of a TIFF, BMP or PNM is checked by its decoder.
    const size = imageDimensionsFromData(bytes);
    if (size) assertPixelCount(size.width, size.height);
    if (!identity.complete) throw cutOff(identity.format);
    return identity;
  } catch (error) {
    throw error instanceof RangeError ? cutOff('image') : error;
  }
}

/** Wraps a decoder's error in an InputError. */
export function undecodable({ format }: Identity, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  const detail = cause instanceof Error ? ` (${cause.message.trim().split('\n')[0].replace(/\.$/, '')})` : '';
  return new InputError(`This ${format} file is damaged, cut off or of a kind that cannot be read${detail}.`, {
    cause,
  });
}
