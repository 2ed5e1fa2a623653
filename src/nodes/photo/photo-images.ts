// Conversions between Image values and the bitmaps, planes and lattices of photo analysis.
import * as tf from '@tensorflow/tfjs-core';
import { compose, type Homography, IDENTITY, scaling } from '../../ops/geometry/homography.ts';
import { warpInto } from '../../ops/geometry/warp.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { changeEachMap } from '../../ops/image/channels.ts';
import { newPixels, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import type { Plane } from '../../ops/image/plane.ts';
import { readOnce, sizeOfImage } from '../../ops/image/tensors.ts';
import { newInterleaved, withInterleaved } from '../../ops/materials/synthesis/interleaved.ts';
import { slopeMatrices, turnNormals } from '../../ops/materials/synthesis/normals.ts';
import type { Lattice, Pattern } from '../../ops/photo/pattern.ts';
import type { Rectification } from '../../ops/photo/rectify.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';
import { isMaterial } from './all-maps.ts';

/**
 * Resamples every map, and turns the normals along. `warp` leads from shares of the new size to shares of the image's.
 * `resample` gets a photo's maps one by one as RGB, and all channels of a material at once.
 */
export async function resampledImage(
  image: Image,
  size: Size,
  warp: Homography,
  resample: (target: Bitmap, source: Bitmap, channels: number) => void,
): Promise<Image> {
  if (!isMaterial(image) || image.pixels.shape[3] < 3)
    return changeEachMap(image, (map) =>
      withPixels(map, (bitmap, arena) => {
        const target = newPixels(size, arena);
        resample(target.bitmap, bitmap, 3);
        return { pixels: target.finish(), tiles: false };
      }),
    );
  return withInterleaved(image, (source, arena) => {
    const { channels } = source;
    const { maps, finish } = newInterleaved(size, channels, arena);
    resample(maps, source, channels.length);
    turnNormals(maps, slopeMatrices(size, source, warp));
    return { pixels: finish(), channels, encoding: image.encoding, tiles: false };
  });
}

/** Warps every map. */
export async function warpedImage(image: Image, { warp, ...size }: Rectification): Promise<Image> {
  const warped = await resampledImage(image, size, warp, (target, source, channels) =>
    warpInto(target, source, warp, undefined, channels),
  );
  return { ...warped, warp: compose(image.warp ?? IDENTITY, warp) };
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
