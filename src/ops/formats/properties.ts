// What an image file's header says of its pixels.
import { imageDimensionsFromData } from 'image-dimensions';
import type { Size } from '../image/bitmap.ts';
import { readBmpHeader } from './bmp/header.ts';
import { textAt, viewOf } from './bytes.ts';
import { readExrHeader } from './exr/header.ts';
import { readHdrHeader } from './hdr/header.ts';
import { identify, type ImageFormat } from './identify.ts';
import { readPnmHeader } from './pnm/header.ts';
import { assertPixelCount, undecodable } from './refusals.ts';
import { readTgaHeader } from './tga/header.ts';
import { TAGS } from './tiff/directory.ts';
import { readLayout } from './tiff/layout.ts';

/** The size is as stored, before any orientation is applied. */
export interface ImageProperties extends Size {
  /** For each sample; at least 8. */
  bits: number;
  /** False if the file is known to have no alpha channel. */
  alpha: boolean;
}

function pngHasAlpha(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  for (let at = 8; at + 12 <= bytes.length; at += 12 + view.getUint32(at))
    if (textAt(bytes, at + 4, 4) === 'tRNS') return true;
  return (bytes[25] & 4) > 0;
}

function read(bytes: Uint8Array, format: ImageFormat): ImageProperties {
  const sized = ({ width, height }: Size, bits: number, alpha: boolean): ImageProperties => {
    assertPixelCount(width, height);
    return { width, height, bits: Math.max(8, bits), alpha };
  };
  switch (format) {
    case 'BMP': {
      const header = readBmpHeader(bytes);
      return sized(header, 8, header.depth === 32 || header.depth === 16);
    }
    case 'TGA': {
      const header = readTgaHeader(bytes);
      return sized(header, 8, header.depth === 32 || header.alphaBits > 0);
    }
    case 'PNM': {
      const header = readPnmHeader(bytes);
      return sized(header, header.top > 255 ? 16 : 8, false);
    }
    case 'HDR':
      return sized(readHdrHeader(bytes), 8, false);
    case 'EXR': {
      const header = readExrHeader(bytes);
      const bits = 8 * Math.max(...header.channels.map(({ size }) => size));
      const alpha = header.channels.some(({ name }) => /(^|\.)A(LPHA)?$/i.test(name));
      return sized(header, bits, alpha);
    }
    case 'TIFF': {
      const layout = readLayout(bytes);
      return sized(layout, layout.value(TAGS.bits, 1), layout.samples !== 1 && layout.samples !== 3);
    }
    default: {
      const size = imageDimensionsFromData(bytes) ?? { width: 0, height: 0 };
      return format === 'PNG' ? sized(size, bytes[24], pngHasAlpha(bytes)) : sized(size, 8, format !== 'JPEG');
    }
  }
}

/** Throws an InputError if the file is no image, or its header is damaged. */
export function readProperties(bytes: Uint8Array): ImageProperties {
  const { format } = identify(bytes);
  try {
    return read(bytes, format);
  } catch (cause) {
    throw undecodable(format, cause);
  }
}
