// Keeps a normal map true to its surface when that is warped, resampled or mixed.
import * as tf from '@tensorflow/tfjs-core';
import { type Displacement, displaced } from '../../geometry/displacement.ts';
import { type Homography, type Point, transform } from '../../geometry/homography.ts';
import { cross } from '../../geometry/vectors.ts';
import type { Size } from '../../image/bitmap.ts';
import { mapOf, withMap } from '../../image/channels.ts';
import { kernels, split } from '../../kernels/pool.ts';
import type { Image } from '../../values.ts';
import { type Interleaved, samplePixels } from './interleaved.ts';

/** Four floats a node, over a whole picture. */
export interface Grid extends Size {
  data: Float32Array;
}

/** Nodes a side, for a homography; and for each cell of a displacement. */
const WARP_NODES = 16;
const DISPLACEMENT_NODES = 2;

/**
 * The matrices that slopes change by, as OpenGL's x and y, in a picture of `size`. `displacement` and then `warp` lead
 * from its shares to those of `source`. The relief's depth is taken to scale as lengths do at the centre.
 */
export function slopeMatrices(size: Size, source: Size, warp: Homography, displacement?: Displacement): Grid {
  const [width, height] = (['width', 'height'] as const).map((side) =>
    Math.max(WARP_NODES, DISPLACEMENT_NODES * (displacement?.[side] ?? 0)),
  );
  const place = (x: number, y: number): Point =>
    transform(warp, displacement ? displaced(displacement, [x, y]) : [x, y]);
  const derivative = (x: number, y: number, dx: number, dy: number): Point => {
    const before = place(x - dx / 2, y - dy / 2);
    const after = place(x + dx / 2, y + dy / 2);
    const pixels = dx * size.width + dy * size.height;
    return [((after[0] - before[0]) * source.width) / pixels, ((after[1] - before[1]) * source.height) / pixels];
  };
  const span = displacement ? 1 : 1 / WARP_NODES;
  const zoom = Math.sqrt(Math.abs(cross(derivative(0.5, 0.5, span, 0), derivative(0.5, 0.5, 0, span))));
  const data = new Float32Array(4 * width * height);
  for (let node = 0; node < width * height; node++) {
    const x = ((node % width) + 0.5) / width;
    const y = (Math.floor(node / width) + 0.5) / height;
    const across = derivative(x, y, 1 / width, 0);
    const down = derivative(x, y, 0, 1 / height);
    // The transposed Jacobian, with y pointing up on both sides.
    data.set([across[0] / zoom, -across[1] / zoom, -down[0] / zoom, down[1] / zoom], 4 * node);
  }
  return { width, height, data };
}

/** Turns the picture's normals, if it has any, and gives them unit length. `kept` has a byte a pixel, in kernel memory. */
export function turnNormals({ width, height, data, channels }: Interleaved, matrices?: Grid, kept?: Uint8Array): void {
  const first = channels.findIndex(({ role }) => role === 'normal');
  if (first < 0 || channels[first + 2]?.role !== 'normal') return;
  const pool = kernels();
  const { tasks, size } = split(height, 8);
  const columns = matrices?.width ?? 0;
  pool.heap.withBlocks((_, store) =>
    pool.run(
      'turnNormals',
      { tasks, scratch: 16 * (columns + 2) },
      data.byteOffset + 4 * first,
      4 * channels.length,
      width,
      height,
      matrices ? store(matrices.data) : 0,
      columns,
      matrices?.height ?? 0,
      kept?.byteOffset ?? 0,
      size,
    ),
  );
}

/** The same on tensors, for an image that was resized from the size `before`. It can be differentiated. */
export function withStretchedNormals(image: Image, before: Size): Image {
  const normals = mapOf(image, 'normal');
  if (normals?.pixels.shape[3] !== 3) return image;
  const [, height, width] = image.pixels.shape;
  const stretch = Math.sqrt((width / before.width) * (before.height / height));
  const pixels = tf.tidy(() => {
    const vectors = tf.mul(tf.sub(normals.pixels, 0.5), [1 / stretch, stretch, 1]);
    const lengths = tf.sqrt(tf.add(tf.sum(tf.square(vectors), 3, true), 1e-12));
    return tf.add<tf.Tensor4D>(tf.div(vectors, tf.mul(lengths, 2)), 0.5);
  });
  return withMap(image, { ...normals, pixels, encoding: image.encoding });
}

const SAMPLES = 4096;
/** Slopes are taken over this share of the side, which rounding of the height does not disturb. */
const BASELINE = 1 / 128;

/** By how much a normal's stored x falls for a rise of 1 in height a pixel, by least squares. It is 0 without both maps. */
export function normalPerSlope(maps: Interleaved): number {
  const { width, height, data, channels } = maps;
  const [normal, relief] = ['normal', 'height'].map((role) => channels.findIndex((channel) => channel.role === role));
  const lag = Math.ceil((BASELINE * Math.min(width, height)) / 2);
  if (normal < 0 || relief < 0 || Math.min(width, height) <= 2 * lag) return 0;
  const across = lag * channels.length;
  const down = across * width;
  let products = 0;
  let squares = 1e-12;
  for (const pixel of samplePixels(maps, SAMPLES, lag)) {
    const at = pixel * channels.length;
    const x = (data[at + relief - across] - data[at + relief + across]) / (2 * lag);
    const y = (data[at + relief + down] - data[at + relief - down]) / (2 * lag);
    products += x * (data[at + normal] - 0.5) + y * (data[at + normal + 1] - 0.5);
    squares += x * x + y * y;
  }
  return Math.max(0, products / squares);
}
