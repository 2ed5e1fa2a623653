import * as tf from '@tensorflow/tfjs-core';
import { mapOf, withMap } from '../image/channels.ts';
import { sumAlong } from '../tensor/basics.ts';
import type { Image } from '../values.ts';

/** The image with the z of its normals, if it has any, worked out from their x and y, so that their length is 1. */
export function withUnitNormals(image: Image): Image {
  const normals = mapOf(image, 'normal');
  if (!normals) return image;
  const [given] = tf.split<tf.Tensor4D>(tf.sub<tf.Tensor4D>(tf.mul(normals.pixels, 2), 1), [2, 1], 3);
  const squared = sumAlong(tf.square(given), [3]);
  const xy = tf.div<tf.Tensor4D>(given, tf.sqrt(tf.maximum(squared, 1)));
  const z = tf.sqrt(tf.relu(tf.sub<tf.Tensor4D>(1, squared)));
  return withMap(image, { ...normals, pixels: tf.add(tf.mul(tf.concat([xy, z], 3), 0.5), 0.5) });
}
