// A mask is a one-channel image: 1 inside, 0 outside.
import * as tf from '@tensorflow/tfjs-core';
import { asGrey, meanAlong, sameSize } from '../tensor/basics.ts';
import { resize } from '../tensor/resample.ts';
import { edgesOf, type Image } from '../values.ts';

/** How far out a point is, from 0 to 1 at the picture's edge, for x and y in −1..1. */
const SHAPES = {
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
  invert: boolean;
}

export function drawMask({ pixels, tiles }: Image, { shape, extent, softness, invert }: MaskOptions): Image {
  const [, height, width] = pixels.shape;
  const at = (index: number, side: number): number => (2 * index + 1) / side - 1;
  const outness =
    shape === 'brightness'
      ? tf.sub<tf.Tensor4D>(1, asGrey(pixels))
      : tf.tensor4d(
          new Float32Array(height * width).map((_, i) =>
            SHAPES[shape](at(i % width, width), at(Math.floor(i / width), height)),
          ),
          [1, height, width, 1],
        );
  const ramp = tf.add(tf.div(tf.sub(extent, outness), Math.max(softness, 1e-6)), 0.5);
  const inside = tf.clipByValue(ramp as tf.Tensor4D, 0, 1);
  return {
    pixels: invert ? tf.sub(1, inside) : inside,
    tiles: shape === 'brightness' ? tiles : shape === 'rectangle' || shape === 'ellipse',
  };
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
  return tf.mul(map, tf.sqrt(tf.add(tf.div(weights, tf.add(meanAlong(weights, [1, 2]), 1e-6)), 1e-12)));
}
