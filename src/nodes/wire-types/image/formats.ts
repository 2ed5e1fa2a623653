import type { ParamValue } from '../../../graph-runtime/node-api/params.ts';
import type { Size } from '../../../ops/image/bitmap.ts';

export const PICTURE_FORMATS = {
  png: 'PNG',
  png16: 'PNG, 16 bit',
  jpeg: 'JPEG',
  webp: 'WebP',
  tga: 'TGA',
  exr: 'EXR',
  exrData: 'EXR, as data',
};
export type PictureFormat = keyof typeof PICTURE_FORMATS;

export const DEFAULT_QUALITY = 92;

export interface ExportOptions {
  format: PictureFormat;
  quality: number;
}

/** How a node's picture is saved. Only an Output has a say. */
export function exportOptionsOf({ format, quality }: Record<string, ParamValue>): ExportOptions {
  return {
    format: typeof format === 'string' && Object.hasOwn(PICTURE_FORMATS, format) ? (format as PictureFormat) : 'png',
    quality: typeof quality === 'number' ? quality : DEFAULT_QUALITY,
  };
}

/** RGB or RGBA bytes, not premultiplied. */
export type Levels = Size & { channels: 3 | 4; data: Uint8ClampedArray };

/** Turns them into a file of a format that each platform writes in its own way. */
export type PictureEncoder = (
  levels: Levels,
  options: { format: 'png' | 'jpeg' | 'webp'; quality: number },
) => Promise<Uint8Array>;
