import { encode as encodePng } from 'fast-png';
import { embedText } from '../../../graph-runtime/document/png-chunk.ts';
import type { ExportedFile } from '../../../graph-runtime/values/wire-type.ts';
import { withPixels } from '../../../ops/image/kernel-bitmaps.ts';
import { sizeOfImage } from '../../../ops/image/tensors.ts';
import type { Image } from '../../../ops/values.ts';
import type { ExportOptions, PictureEncoder } from './formats.ts';

export interface ImageFileOptions extends ExportOptions {
  encode: PictureEncoder;
}

function quantized(data: Float32Array, deep: boolean): Uint8ClampedArray | Uint16Array {
  const levels = deep ? new Uint16Array(data.length) : new Uint8ClampedArray(data.length);
  if (levels instanceof Uint8ClampedArray) for (let i = 0; i < data.length; i++) levels[i] = data[i] * 255;
  else for (let i = 0; i < data.length; i++) levels[i] = Math.max(0, Math.min(1, data[i])) * 65535 + 0.5;
  return levels;
}

export async function imageFile(image: Image, options: ImageFileOptions): Promise<ExportedFile> {
  const { format, document, encode } = options;
  const size = sizeOfImage(image);
  const levels = await withPixels(image, ({ data }) => quantized(data, format === 'png16'));
  const bytes =
    levels instanceof Uint8ClampedArray
      ? encode({ ...size, data: levels }, options)
      : encodePng({ ...size, data: levels, channels: 3, depth: 16 });
  if (format === 'jpeg' || format === 'webp')
    return { ending: format === 'jpeg' ? 'jpg' : format, type: `image/${format}`, bytes: await bytes };
  return {
    ending: 'png',
    type: 'image/png',
    bytes: await (document === undefined ? bytes : embedText(bytes, document)),
  };
}
