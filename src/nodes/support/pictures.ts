import * as tf from '@tensorflow/tfjs-core';
import { choice, type ChoiceParam } from '../../graph-runtime/params.ts';
import { fromRaster, isOpaque, type Raster, unpackOpaque } from '../../ops/image/bitmap.ts';
import { newPixels } from '../../ops/image/kernel-bitmaps.ts';
import { fitWithin, resizeImage, toImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { drawPattern, type PatternName } from '../../ops/patterns/index.ts';
import type { Image } from '../../ops/values.ts';
import { PATTERN_LABELS } from './params.ts';

export const SAMPLE_SIZE = 256;

export function sample(): ChoiceParam<PatternName> {
  return choice({
    label: 'Sample',
    help: 'The built-in picture to use.',
    options: PATTERN_LABELS,
    default: 'pebbles',
    when: { file: [null] },
    main: true,
  });
}

export function drawSample(name: PatternName, maxSize: number): Image {
  const size = { width: Math.min(maxSize, SAMPLE_SIZE), height: Math.min(maxSize, SAMPLE_SIZE) };
  return toImage({ ...size, data: drawPattern(name, { ...size, seed: 1, scale: 1 }) }, false);
}

function pixelsOfOpaque(photo: Raster): tf.Tensor4D {
  const arena = new Arena();
  try {
    const { bitmap, finish } = newPixels(photo, arena);
    unpackOpaque(photo, bitmap.data);
    return finish();
  } finally {
    arena.dispose();
  }
}

/** There is an `alpha` if any of the photo is transparent. */
export function fitPhoto(
  photo: Raster,
  maxSize: number,
  note: (text: string) => void,
): { image: Image; alpha?: Image } {
  const size = fitWithin(photo.width, photo.height, maxSize);
  if (size.width === photo.width && size.height === photo.height && isOpaque(photo))
    return { image: { pixels: pixelsOfOpaque(photo), tiles: false } };
  // Whole blocks are averaged first, leaving a factor of 3 or more for the cubic filter.
  const bitmap = fromRaster(
    photo,
    Math.max(1, Math.floor(Math.min(photo.width / size.width, photo.height / size.height) / 3)),
  );
  if (Math.max(photo.width, photo.height) > maxSize)
    note(`Scaled down from ${photo.width}×${photo.height} to ${size.width}×${size.height}.`);
  const image = resizeImage(toImage(bitmap, false), size, 'cubic');
  if (!bitmap.alpha) return { image };
  note('Transparent parts are filled with the mean colour.');
  const pixels = tf.tensor4d(bitmap.alpha, [1, bitmap.height, bitmap.width, 1]);
  return { image, alpha: resizeImage({ pixels, tiles: false }, size, 'linear') };
}
