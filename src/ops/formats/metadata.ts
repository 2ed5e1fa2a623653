// Removes from an image file all that does not determine its pixels. Nothing is recompressed.
import { identify, type ImageFormat, isImageFile } from './identify.ts';
import { cutOff } from './refusals.ts';
import { stripAvif } from './strip/avif.ts';
import { stripBmp } from './strip/bmp.ts';
import { stripExr } from './strip/exr.ts';
import { stripGif } from './strip/gif.ts';
import { stripHdr } from './strip/hdr.ts';
import { stripJpeg } from './strip/jpeg.ts';
import type { Stripped } from './strip/orientation-tag.ts';
import { stripPng } from './strip/png.ts';
import { stripPnm } from './strip/pnm.ts';
import { stripTga } from './strip/tga.ts';
import { stripTiff } from './strip/tiff.ts';
import { stripWebp } from './strip/webp.ts';

const STRIPPERS: Record<ImageFormat, (bytes: Uint8Array) => Stripped> = {
  PNG: stripPng,
  JPEG: stripJpeg,
  WebP: stripWebp,
  GIF: (bytes) => ({ bytes: stripGif(bytes) }),
  AVIF: (bytes) => ({ bytes: stripAvif(bytes) }),
  TIFF: (bytes) => ({ bytes: stripTiff(bytes) }),
  BMP: (bytes) => ({ bytes: stripBmp(bytes) }),
  PNM: (bytes) => ({ bytes: stripPnm(bytes) }),
  TGA: (bytes) => ({ bytes: stripTga(bytes) }),
  HDR: (bytes) => ({ bytes: stripHdr(bytes) }),
  EXR: (bytes) => ({ bytes: stripExr(bytes) }),
};

export function strip(bytes: Uint8Array, format: ImageFormat): Stripped {
  try {
    return STRIPPERS[format](bytes);
  } catch (error) {
    // A DataView throws this for a read past the end.
    throw error instanceof RangeError ? cutOff(format) : error;
  }
}

/**
 * The file without EXIF, XMP, IPTC, comments, thumbnails and trailing bytes. It keeps its colour profile, and decodes
 * to the same pixels. The same array is returned if there is nothing to remove, or if it is not an image. Throws an
 * InputError for an image that cannot be parsed.
 */
export function withoutMetadata(bytes: Uint8Array): Uint8Array {
  return isImageFile(bytes) ? strip(bytes, identify(bytes).format).bytes : bytes;
}
