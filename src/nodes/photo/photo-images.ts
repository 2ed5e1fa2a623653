// Conversions between Image values and the bitmaps, planes and lattices of photo analysis.
import * as tf from '@tensorflow/tfjs-core';
import {
  compose,
  type Homography,
  IDENTITY,
  jacobian,
  pixelsToShares,
  scaling,
  sharesToPixels,
} from '../../ops/geometry/homography.ts';
import { warpInto } from '../../ops/geometry/warp.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { changeEachMap, roleOf } from '../../ops/image/channels.ts';
import { newPixels, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import type { Plane } from '../../ops/image/plane.ts';
import { readOnce, sizeOfImage } from '../../ops/image/tensors.ts';
import type { Lattice, Pattern } from '../../ops/photo/pattern.ts';
import type { Rectification } from '../../ops/photo/rectify.ts';
import { asGrey, mixChannels } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';

/** Turns normals by the rotation that a warp has at its centre. */
function turnedNormals(normals: tf.Tensor4D, warp: Homography, source: Size): tf.Tensor4D {
  const size = sizeOfImage({ pixels: normals });
  const [across, down] = jacobian(compose(sharesToPixels(source), warp, pixelsToShares(size)), [
    size.width / 2,
    size.height / 2,
  ]);
  const angle = Math.atan2(across[1] - down[0], across[0] + down[1]);
  const rotation = tf.tensor2d(
    [Math.cos(angle), Math.sin(angle), 0, -Math.sin(angle), Math.cos(angle), 0, 0, 0, 1],
    [3, 3],
  );
  return tf.add(mixChannels(tf.sub(normals, 0.5), rotation), 0.5);
}

/** Warps every map. */
export function warpedImage(image: Image, { warp, ...size }: Rectification): Promise<Image> {
  return changeEachMap(image, (map) =>
    withPixels(map, (bitmap, arena) => {
      const target = newPixels(size, arena);
      warpInto(target.bitmap, bitmap, warp);
      const pixels = roleOf(map) === 'normal' ? turnedNormals(target.finish(), warp, bitmap) : target.finish();
      return { pixels, tiles: false, warp: compose(image.warp ?? IDENTITY, warp) };
    }),
  );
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
