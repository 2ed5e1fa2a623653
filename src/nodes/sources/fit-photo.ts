import * as tf from '@tensorflow/tfjs-core';
import { roundInPlace } from '../../ops/image/bit-depth.ts';
import { fromRaster, fullScaleOf, isOpaque, type Raster } from '../../ops/image/bitmap.ts';
import { newPixels, unpackInto } from '../../ops/image/kernel-bitmaps.ts';
import { fitWithin, resizeImage, toImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import type { Image } from '../../ops/values.ts';

/** As `fromRaster`, but an opaque 8-bit photo is unpacked by a kernel, where its tensor is. */
function averaged(photo: Raster, shrink: number, keepsColours: boolean): { image: Image; alpha?: tf.Tensor4D } {
  if (fullScaleOf(photo) !== 255 || !isOpaque(photo)) {
    const { alpha, ...bitmap } = fromRaster(photo, shrink, keepsColours);
    return { image: toImage(bitmap, false), alpha: alpha && tf.tensor4d(alpha, [1, bitmap.height, bitmap.width, 1]) };
  }
  const arena = new Arena();
  try {
    const [width, height] = [photo.width, photo.height].map((side) => Math.floor(side / shrink));
    const { bitmap, finish } = newPixels({ width, height }, arena);
    unpackInto(bitmap, photo, shrink);
    return { image: { pixels: finish(), tiles: false } };
  } finally {
    arena.dispose();
  }
}

/** There is an `alpha` if any of the photo is transparent. */
export function fitPhoto(
  photo: Raster,
  maxSize: number,
  note: (text: string) => void,
  { asData = false, fillClear = true } = {},
): { image: Image; alpha?: Image } {
  const size = fitWithin(photo.width, photo.height, maxSize);
  // Whole blocks are averaged first, leaving a factor of 3 or more for the cubic filter.
  const shrink = Math.max(1, Math.floor(Math.min(photo.width / size.width, photo.height / size.height) / 3));
  const fills = fillClear && !asData;
  const { image: large, alpha } = averaged(photo, shrink, !fills);
  for (const text of photo.notes ?? []) note(text);
  const tooLarge = Math.max(photo.width, photo.height) > maxSize;
  if (tooLarge) note(`Scaled down from ${photo.width}×${photo.height} to ${size.width}×${size.height}.`);
  // The cubic filter clips to 0..1, which floats that are read as data may exceed.
  const filter = asData && photo.rgba instanceof Float32Array ? 'linear' : 'cubic';
  const image = tooLarge ? resizeImage(large, size, filter) : large;
  if (!alpha) return { image };
  if (fills) note('Transparent parts are filled with the mean colour.');
  return { image, alpha: resizeImage({ pixels: alpha, tiles: false }, size, 'linear') };
}

/** Rounds a scaled photo, or its alpha, to the file's own levels. */
export async function atDepthOf(photo: Raster, image: Image): Promise<Image> {
  if (photo.rgba instanceof Float32Array) return image;
  const values = (await image.pixels.data<'float32'>()).slice();
  roundInPlace(values, fullScaleOf(photo));
  return { ...image, pixels: tf.tensor4d(values, image.pixels.shape) };
}
