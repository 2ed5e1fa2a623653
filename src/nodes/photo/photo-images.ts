// Conversions between Image values and the bitmaps, planes and lattices of photo analysis.
import * as tf from '@tensorflow/tfjs-core';
import { compose, IDENTITY, scaling } from '../../ops/geometry/homography.ts';
import { warpInto } from '../../ops/geometry/warp.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { newPixels } from '../../ops/image/kernel-bitmaps.ts';
import type { Plane } from '../../ops/image/plane.ts';
import { readOnce, sizeOfImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import type { Lattice, Pattern } from '../../ops/photo/pattern.ts';
import type { Rectification } from '../../ops/photo/rectify.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';

/** `bitmap` is the image's pixels. */
export function warpedImage(image: Image, bitmap: Bitmap, { warp, ...size }: Rectification, arena: Arena): Image {
  const target = newPixels(size, arena);
  warpInto(target.bitmap, bitmap, warp);
  return { pixels: target.finish(), tiles: false, warp: compose(image.warp ?? IDENTITY, warp) };
}

/** A plane that covers `over`, at whatever size. */
export function maskImage({ width, height, data }: Plane, over: Image): Image {
  return { pixels: tf.tensor4d(data, [1, height, width, 1]), tiles: false, warp: over.warp };
}

export async function planeOfImage(image: Image): Promise<Plane> {
  return { ...sizeOfImage(image), data: (await readOnce(() => asGrey(image.pixels))).data };
}

/** A pattern's lattice, for a copy of its picture at any size. */
export function latticeOver(pattern: Pattern | undefined, { width, height }: Size): Lattice | undefined {
  if (!pattern?.lattice) return undefined;
  const { kind, cells, jitter } = pattern.lattice;
  const zoom = width / pattern.width;
  return { kind, cells: compose(scaling(zoom, height / pattern.height), cells), jitter: jitter * zoom };
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(Math.abs(share) < 0.1 ? 1 : 0))}%`;
}
