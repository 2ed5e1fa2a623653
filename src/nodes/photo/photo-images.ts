// Conversions between Image values and the bitmaps, planes and lattices of photo analysis.
import * as tf from '@tensorflow/tfjs-core';
import { compose, type Homography, IDENTITY, scaling } from '../../ops/geometry/homography.ts';
import { warpInto } from '../../ops/geometry/warp.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { mapNames } from '../../ops/image/channels.ts';
import { newPixels, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import type { Plane } from '../../ops/image/plane.ts';
import { readOnce, sizeOfImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { interleavedOf, newInterleaved, resampleMaps } from '../../ops/materials/synthesis/interleaved.ts';
import { type Grid, slopeMatrices, turnNormals } from '../../ops/materials/synthesis/normals.ts';
import type { Lattice, Pattern } from '../../ops/photo/pattern.ts';
import type { Rectification } from '../../ops/photo/rectify.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';

/**
 * Resamples every map by a function of RGB bitmaps, and turns the normals along. `warp` leads from shares of the new size
 * to shares of the image's.
 */
export async function resampledImage(
  image: Image,
  size: Size,
  warp: Homography,
  resample: (target: Bitmap, source: Bitmap, isMain: boolean) => void,
): Promise<Pick<Image, 'pixels' | 'channels' | 'encoding'>> {
  const { channels, encoding } = image;
  const matrices = (): Grid => slopeMatrices(size, sizeOfImage(image), warp);
  if (mapNames(image).length === 1)
    return withPixels(image, (bitmap, arena) => {
      const target = newPixels(size, arena);
      resample(target.bitmap, bitmap, true);
      if (channels?.length === 3) turnNormals({ ...target.bitmap, channels }, matrices());
      return { pixels: target.finish(), ...(channels?.length !== 1 && { channels, encoding }) };
    });
  const arena = new Arena();
  try {
    const source = await interleavedOf(image, arena);
    const { maps, finish } = newInterleaved(size, source.channels, arena);
    resampleMaps(maps, source, (target, part, { first }) => resample(target, part, first === 0));
    turnNormals(maps, matrices());
    return { pixels: finish(), channels: source.channels, encoding };
  } finally {
    arena.dispose();
  }
}

/** Warps every map. */
export async function warpedImage(image: Image, { warp, ...size }: Rectification): Promise<Image> {
  const warped = await resampledImage(image, size, warp, (target, source) => warpInto(target, source, warp));
  return { ...warped, tiles: false, warp: compose(image.warp ?? IDENTITY, warp) };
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
