import * as tf from '@tensorflow/tfjs-core';
import { asRgb } from '../tensor/basics.ts';
import { resize } from '../tensor/resample.ts';
import type { ResizeFilter } from '../tensor/taps.ts';
import { edgesOf, type Image, type Tiling } from '../values.ts';
import { type Bitmap, type Picture, type Size, toRaster } from './bitmap.ts';
import { mainMap, mapNames, mapOf } from './channels.ts';

export function toImage({ width, height, data }: Bitmap, tiles: Tiling): Image {
  return { pixels: tf.tensor4d(data, [1, height, width, 3]), tiles };
}

/** Computes a tensor, reads it and frees it. Safe while another computation's scope is open. */
export async function readOnce<T extends tf.Tensor>(
  compute: () => T,
): Promise<{ data: Float32Array; shape: T['shape'] }> {
  const tensor = tf.tidy(() => tf.keep(tf.clone(compute())));
  try {
    return { data: await tensor.data<'float32'>(), shape: tensor.shape };
  } finally {
    tensor.dispose();
  }
}

export function zoomedSize({ width, height }: Size, zoom: number): Size {
  return { width: Math.max(1, Math.round(width * zoom)), height: Math.max(1, Math.round(height * zoom)) };
}

export function sizeOfImage({ pixels: { shape } }: Pick<Image, 'pixels'>): Size {
  return { width: shape[2], height: shape[1] };
}

/** The largest size with the same proportions that fits in a box. */
export function fitInside(size: Size, box: Size): Size {
  return zoomedSize(size, Math.min(box.width / size.width, box.height / size.height));
}

/** The size with the same proportions whose longer side is at most `limit`. */
export function fitWithin(width: number, height: number, limit: number): Size {
  return zoomedSize({ width, height }, Math.min(1, limit / Math.max(width, height)));
}

export function resizeImage(image: Image, { width, height }: Size, filter: ResizeFilter): Image {
  if (width === image.pixels.shape[2] && height === image.pixels.shape[1]) return image;
  const pixels = resize(image.pixels, height, width, filter, edgesOf(image));
  // Only the cubic filter overshoots.
  return { ...image, pixels: filter === 'cubic' ? tf.clipByValue(pixels, 0, 1) : pixels };
}

/** The main map of the batch's first image, scaled down to `limit` if it is larger. */
export async function toBitmap(image: Image, limit = Infinity): Promise<Bitmap> {
  const size = fitWithin(image.pixels.shape[2], image.pixels.shape[1], limit);
  const { data } = await readOnce(() => asRgb(mainMap(resizeImage(image, size, 'linear')).pixels));
  return { ...size, data: data.subarray(0, size.width * size.height * 3) };
}

/** The image's alpha, if it has one beside its main map. */
export async function readAlpha(image: Image, limit = Infinity): Promise<Float32Array | undefined> {
  if (!mapNames(image).includes('alpha', 1)) return undefined;
  const size = fitWithin(image.pixels.shape[2], image.pixels.shape[1], limit);
  return (await readOnce(() => resizeImage(mapOf(image, 'alpha') as Image, size, 'linear').pixels)).data;
}

export async function toPicture(image: Image, limit = Infinity): Promise<Picture> {
  const picture = toRaster(await toBitmap(image, limit));
  (await readAlpha(image, limit))?.forEach((alpha, pixel) => (picture.rgba[4 * pixel + 3] = 255 * alpha));
  return picture;
}
