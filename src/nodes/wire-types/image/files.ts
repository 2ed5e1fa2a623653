import * as tf from '@tensorflow/tfjs-core';
import { encode as encodePng } from 'fast-png';
import { yieldToEvents } from '../../../graph-runtime/evaluation/long-task.ts';
import type { ExportedFile } from '../../../graph-runtime/values/wire-type.ts';
import type { ExrPicture } from '../../../ops/formats/exr/encode.ts';
import { encodeTga } from '../../../ops/formats/tga/encode.ts';
import { mainMap, roleOf } from '../../../ops/image/channels.ts';
import { withPixels } from '../../../ops/image/kernel-bitmaps.ts';
import { readAlpha, sizeOfImage } from '../../../ops/image/tensors.ts';
import type { Image } from '../../../ops/values.ts';
import type { ExportOptions, PictureEncoder } from './formats.ts';

export interface ImageFileOptions extends ExportOptions {
  encode: PictureEncoder;
}

function toBytes(data: Float32Array): Uint8ClampedArray {
  const levels = new Uint8ClampedArray(data.length);
  for (let i = 0; i < data.length; i++) levels[i] = data[i] * 255;
  return levels;
}

function toWords(data: Float32Array): Uint16Array {
  const levels = new Uint16Array(data.length);
  for (let i = 0; i < data.length; i++) levels[i] = Math.max(0, Math.min(1, data[i])) * 65535 + 0.5;
  return levels;
}

export function interleaved(rgb: Float32Array, alpha: Float32Array): Float32Array {
  const rgba = new Float32Array(4 * alpha.length);
  for (let i = 0; i < rgba.length; i++) rgba[i] = i % 4 === 3 ? alpha[i >> 2] : rgb[i - (i >> 2)];
  return rgba;
}

/** Colour in another space than sRGB or linear RGB is no light, so it is stored as data. */
function exrContent(image: Image, { format }: ExportOptions): ExrPicture['content'] {
  if (format === 'exrData' || roleOf(image) !== 'colour') return 'data';
  const { encoding = 'rgb' } = image;
  if (encoding === 'rgb') return 'srgb';
  return encoding === 'linear' ? 'linear' : 'data';
}

/** The file has the main map, and the alpha too unless it is a JPEG. */
export async function imageFile(image: Image, options: ImageFileOptions): Promise<ExportedFile> {
  const { format, quality, encode } = options;
  const alpha = format === 'jpeg' ? undefined : await readAlpha(image);
  const layout = { ...sizeOfImage(image), channels: alpha ? 4 : 3 } as const;
  const pixels = tf.tidy(() => tf.keep(tf.clone(mainMap(image).pixels)));
  const withSamples = <T>(use: (samples: Float32Array) => T | Promise<T>): Promise<T> =>
    withPixels({ pixels, tiles: false }, ({ data }) => use(alpha ? interleaved(data, alpha) : data)).finally(() =>
      pixels.dispose(),
    );
  if (format === 'exr' || format === 'exrData') {
    const content = exrContent(image, options);
    const bytes = await withSamples(async (data) =>
      (await import('../../../ops/formats/exr/encode.ts')).encodeExr({ ...layout, data, content }, yieldToEvents),
    );
    return { ending: 'exr', type: 'image/x-exr', bytes };
  }
  if (format === 'tga')
    return { ending: 'tga', type: 'image/x-tga', bytes: encodeTga({ ...layout, data: await withSamples(toBytes) }) };
  const bytes =
    format === 'png16'
      ? encodePng({ ...layout, data: await withSamples(toWords), depth: 16 })
      : encode({ ...layout, data: await withSamples(toBytes) }, { format, quality });
  if (format === 'jpeg' || format === 'webp')
    return { ending: format === 'jpeg' ? 'jpg' : format, type: `image/${format}`, bytes: await bytes };
  return { ending: 'png', type: 'image/png', bytes: await bytes };
}
