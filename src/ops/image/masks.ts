// A mask is a one-channel image: 1 inside, 0 outside.
import * as tf from '@tensorflow/tfjs-core';
import { asGrey, meanAlong, sameSize } from '../tensor/basics.ts';
import { meanOverPositions } from '../tensor/position-sums.ts';
import { resize } from '../tensor/resample.ts';
import { edgesOf, type Image, tilesAlong, type Tiling } from '../values.ts';
import { fullScaleOf, type Raster } from './bitmap.ts';
import { markStrengths, type Samples } from './marks.ts';
import { fitWithin, sizeOfImage } from './tensors.ts';

/** How far out a point is, from 0 to 1 at the picture's edge, for x and y in −1..1. */
const SHAPES = {
  none: (): number => Infinity,
  rectangle: (x: number, y: number): number => Math.max(Math.abs(x), Math.abs(y)),
  ellipse: (x: number, y: number): number => Math.hypot(x, y),
  left: (x: number): number => (x + 1) / 2,
  top: (_: number, y: number): number => (y + 1) / 2,
};
export type MaskShape = keyof typeof SHAPES | 'brightness';

export interface MaskOptions {
  shape: MaskShape;
  extent: number;
  softness: number;
  /** The axes along which a rectangle has its extent. Along another it spans the picture. */
  axes?: Tiling;
}

function outnessOf(shape: keyof typeof SHAPES, width: number, height: number, axes: Tiling): Float32Array {
  const values = new Float32Array(width * height);
  const outness = SHAPES[shape];
  const [across, down] = (['x', 'y'] as const).map((axis) => Number(shape !== 'rectangle' || tilesAlong(axes, axis)));
  for (let y = 0, pixel = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      values[pixel++] = outness(across * ((2 * x + 1) / width - 1), down * ((2 * y + 1) / height - 1));
  return values;
}

export function drawMask({ pixels, tiles }: Image, { shape, extent, softness, axes = true }: MaskOptions): Image {
  const [, height, width] = pixels.shape;
  const outness =
    shape === 'brightness'
      ? tf.sub<tf.Tensor4D>(1, asGrey(pixels))
      : tf.tensor4d(outnessOf(shape, width, height, axes), [1, height, width, 1]);
  const ramp = tf.add(tf.div(tf.sub(extent, outness), Math.max(softness, 1e-6)), 0.5);
  const inside = tf.clipByValue(ramp as tf.Tensor4D, 0, 1);
  return {
    pixels: inside,
    tiles: shape === 'brightness' ? tiles : shape !== 'left' && shape !== 'top',
  };
}

/** A mask needs no more detail than this. */
const LARGEST_FILE_SIDE = 4096;

/** With `normalize`, marks of any colour or opacity count in full. */
export function maskValues(raster: Raster, normalize: boolean): { data: Float32Array; shape: tf.Tensor4D['shape'] } {
  const { width, height, rgba } = raster;
  const full = fullScaleOf(raster);
  const clear = rgba.some((value, i) => i % 4 === 3 && value < full);
  const strengths = normalize ? markStrengths(raster).data : undefined;
  const size = fitWithin(width, height, LARGEST_FILE_SIDE);
  const values = new Float32Array(size.width * size.height).map((_, i) => {
    const at =
      4 *
      (Math.floor((Math.floor(i / size.width) * height) / size.height) * width +
        Math.floor(((i % size.width) * width) / size.width));
    if (strengths) return strengths[at / 4];
    return clear ? rgba[at + 3] / full : (rgba[at] + rgba[at + 1] + rgba[at + 2]) / (3 * full);
  });
  return { data: values, shape: [1, size.height, size.width, 1] };
}

export function maskOfRaster(raster: Raster, normalize: boolean): Image {
  const { data, shape } = maskValues(raster, normalize);
  return { pixels: tf.tensor4d(data, shape), tiles: false };
}

/** Points are x and y in turn, as shares of the width and height. The radius is a share of the longer side. */
export interface Stroke {
  erase: boolean;
  radius: number;
  points: readonly number[];
}

export function paintedOver(mask: tf.Tensor4D, strokes: readonly Stroke[]): tf.Tensor4D {
  if (strokes.length === 0) return mask;
  const [, height, width] = mask.shape;
  const kept = new Float32Array(width * height).fill(1);
  const paint = new Float32Array(width * height);
  for (const { erase, points, ...stroke } of strokes) {
    const radius = Math.max(0.75, stroke.radius * Math.max(width, height));
    for (let i = 0; i + 1 < points.length; i += 2) {
      const [ax, ay, bx, by] = [Math.max(0, i - 2), i].flatMap((at) => [
        points[at] * width - 0.5,
        points[at + 1] * height - 0.5,
      ]);
      const squared = (bx - ax) ** 2 + (by - ay) ** 2 || 1;
      for (
        let y = Math.max(0, Math.ceil(Math.min(ay, by) - radius));
        y <= Math.min(height - 1, Math.max(ay, by) + radius);
        y++
      ) {
        for (
          let x = Math.max(0, Math.ceil(Math.min(ax, bx) - radius));
          x <= Math.min(width - 1, Math.max(ax, bx) + radius);
          x++
        ) {
          const along = Math.max(0, Math.min(1, ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / squared));
          if ((x - ax - along * (bx - ax)) ** 2 + (y - ay - along * (by - ay)) ** 2 > radius * radius) continue;
          kept[y * width + x] = 0;
          paint[y * width + x] = Number(!erase);
        }
      }
    }
  }
  return tf.add(tf.mul(mask, tf.tensor4d(kept, [1, height, width, 1])), tf.tensor4d(paint, [1, height, width, 1]));
}

export async function samplesOf(image: Pick<Image, 'pixels'>): Promise<Samples> {
  return { ...sizeOfImage(image), channels: image.pixels.shape[3], data: await image.pixels.data<'float32'>() };
}

/** Any picture, stretched over `map`. */
export function stretchedOver(image: Image, map: tf.Tensor4D): tf.Tensor4D {
  return sameSize(image.pixels, map)
    ? image.pixels
    : resize(image.pixels, map.shape[1], map.shape[2], 'linear', edgesOf(image));
}

/** A picture's brightness as a mask for `map`. */
export function maskOver(mask: Image, map: tf.Tensor4D): tf.Tensor4D {
  return stretchedOver({ ...mask, pixels: asGrey(mask.pixels) }, map);
}

/** Scales a map so that its mean products, and so its Gram matrix, are those of the masked region alone. */
export function weightedByMask(map: tf.Tensor4D, mask: Image): tf.Tensor4D {
  const weights = tf.relu(maskOver(mask, map));
  return tf.mul(
    map,
    tf.sqrt(
      tf.add(
        tf.div(
          weights,
          tf.add(
            meanOverPositions(weights, (x) => meanAlong(x, [1, 2])),
            1e-6,
          ),
        ),
        1e-12,
      ),
    ),
  );
}
