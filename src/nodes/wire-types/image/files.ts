import * as tf from '@tensorflow/tfjs-core';
import { encode as encodePng } from 'fast-png';
import { embedText } from '../../../graph-runtime/document/png-chunk.ts';
import type { ExportedFile } from '../../../graph-runtime/values/wire-type.ts';
import { mainMap } from '../../../ops/image/channels.ts';
import { withPixels } from '../../../ops/image/kernel-bitmaps.ts';
import { readAlpha, sizeOfImage } from '../../../ops/image/tensors.ts';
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

function interleaved(rgb: Float32Array, alpha: Float32Array): Float32Array {
  const rgba = new Float32Array(4 * alpha.length);
  for (let i = 0; i < rgba.length; i++) rgba[i] = i % 4 === 3 ? alpha[i >> 2] : rgb[i - (i >> 2)];
  return rgba;
}

/** The file has the main map, and the alpha too unless it is a JPEG. */
export async function imageFile(image: Image, options: ImageFileOptions): Promise<ExportedFile> {
  const { format, document, encode } = options;
  const alpha = format === 'jpeg' ? undefined : await readAlpha(image);
  const layout = { ...sizeOfImage(image), channels: alpha ? 4 : 3 } as const;
  const pixels = tf.tidy(() => tf.keep(tf.clone(mainMap(image).pixels)));
  const levels = await withPixels({ pixels, tiles: false }, ({ data }) =>
    quantized(alpha ? interleaved(data, alpha) : data, format === 'png16'),
  ).finally(() => pixels.dispose());
  const bytes =
    levels instanceof Uint8ClampedArray
      ? encode({ ...layout, data: levels }, options)
      : encodePng({ ...layout, data: levels, depth: 16 });
  if (format === 'jpeg' || format === 'webp')
    return { ending: format === 'jpeg' ? 'jpg' : format, type: `image/${format}`, bytes: await bytes };
  return {
    ending: 'png',
    type: 'image/png',
    bytes: await (document === undefined ? bytes : embedText(bytes, document)),
  };
}
