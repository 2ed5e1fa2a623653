import * as tf from '@tensorflow/tfjs-core';
import { maskOver } from '../image/masks.ts';
import { readOnce, resizeImage, zoomedSize } from '../image/tensors.ts';
import { asRgb } from '../tensor/basics.ts';
import type { Image } from '../values.ts';
import type { PixelStart } from './pixel-run.ts';

/** Below this a network's deeper layers have no room. */
const LEAST_SIDE = 32;

export function zoomed(image: Image, zoom: number): Image {
  const [, height, width] = image.pixels.shape;
  return resizeImage(image, zoomedSize({ width, height }, zoom), 'cubic');
}

/** The sizes of a coarse-to-fine run. Rung 0 is the full size, and each further one is half of the last. */
export class ImagePyramid {
  readonly rungs: number;

  constructor(
    private readonly start: Image,
    private readonly hold: Image | undefined,
    wanted: number,
  ) {
    const side = Math.min(start.pixels.shape[1], start.pixels.shape[2]);
    this.rungs = Math.max(1, Math.min(wanted, 1 + Math.floor(Math.log2(side / LEAST_SIDE))));
  }

  /** The start at a rung's size; or, given the result of the rung before, that result enlarged. */
  async startOf(rung: number, coarser?: () => tf.Tensor4D): Promise<PixelStart> {
    const { data, shape } = await readOnce(() => (coarser ? this.lifted(coarser(), rung) : this.at(rung)));
    const free = this.hold && (await readOnce(() => asRgb(this.free(this.at(rung)))));
    return { shape, values: data, free: free?.data };
  }

  /** A coarse result at a finer rung's size. Held pixels are the start's. */
  lifted(pixels: tf.Tensor4D, rung: number): tf.Tensor4D {
    const start = this.at(rung);
    const [, height, width] = start.shape;
    const large = resizeImage({ pixels, tiles: this.start.tiles }, { width, height }, 'cubic').pixels;
    if (!this.hold) return large;
    const free = this.free(start);
    return tf.add(tf.mul(large, free), tf.mul(start, tf.sub(1, free)));
  }

  private at(rung: number): tf.Tensor4D {
    return asRgb(zoomed(this.start, 2 ** -rung).pixels);
  }

  private free(pixels: tf.Tensor4D): tf.Tensor4D {
    return tf.step(tf.sub<tf.Tensor4D>(0.5, maskOver(this.hold ?? this.start, pixels)));
  }
}
