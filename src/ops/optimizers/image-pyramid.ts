import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../backends/simd-backend.ts';
import { maskOver } from '../image/masks.ts';
import { readOnce, resizeImage, zoomedSize } from '../image/tensors.ts';
import { asRgb } from '../tensor/basics.ts';
import { edgesOf, type Image, isImage } from '../values.ts';
import type { PixelStart } from './pixel-run.ts';
import { sincEnlarged } from './sinc-enlarge.ts';

/** Below this a network's deeper layers have no room. */
const MIN_SIDE = 32;

export function zoomed(image: Image, zoom: number): Image {
  const [, height, width] = image.pixels.shape;
  return resizeImage(image, zoomedSize({ width, height }, zoom), 'cubic');
}

export function zoomedIfImage(value: unknown, zoom: number): unknown {
  return isImage(value) ? zoomed(value, zoom) : value;
}

/** What goes from one level to the next: the picture, or its difference from the start. */
export type Carry = 'picture' | 'change';

/** The sizes of a coarse-to-fine run. Level 0 is the full size, and each further one is half of the last. */
export class ImagePyramid {
  readonly levels: number;

  constructor(
    private readonly start: Image,
    private readonly hold: Image | undefined,
    wanted: number,
    private readonly carry: Carry,
  ) {
    const side = Math.min(start.pixels.shape[1], start.pixels.shape[2]);
    this.levels = Math.max(1, Math.min(wanted, 1 + Math.floor(Math.log2(side / MIN_SIDE))));
  }

  /** The start at a level's size; or, given the result of the level before, that result enlarged. */
  async startOf(level: number, coarser?: () => tf.Tensor4D): Promise<PixelStart> {
    const own = level === 0 && !coarser ? this.startInPlace() : undefined;
    const { data, shape } = own ?? (await readOnce(() => (coarser ? this.carried(coarser(), level) : this.at(level))));
    const free = this.hold && (await readOnce(() => this.freeValues(this.at(level))));
    return { shape, values: data, free: free?.data };
  }

  /** A coarse result at a finer level's size. Held pixels are the start's. */
  upsample(pixels: tf.Tensor4D, level: number): tf.Tensor4D {
    const start = this.at(level);
    const [, height, width] = start.shape;
    const large = resizeImage({ pixels, tiles: this.start.tiles }, { width, height }, 'cubic').pixels;
    if (!this.hold) return large;
    const free = this.free(start);
    return tf.add(tf.mul(large, free), tf.mul(start, tf.sub(1, free)));
  }

  /** What a finer level starts from, given a coarse result. */
  carried(pixels: tf.Tensor4D, level: number): tf.Tensor4D {
    if (this.carry === 'picture') return this.upsample(pixels, level);
    const start = this.at(level);
    const [, rows, columns] = pixels.shape;
    const [, height, width] = start.shape;
    const before = resizeImage(this.start, { width: columns, height: rows }, 'cubic').pixels;
    const change = sincEnlarged(tf.sub<tf.Tensor4D>(pixels, before), height, width, edgesOf(this.start));
    return tf.clipByValue(tf.add<tf.Tensor4D>(start, this.hold ? tf.mul(change, this.free(start)) : change), 0, 1);
  }

  /** A view of a start in kernel memory, which spares a large picture a copy. */
  private startInPlace(): { data: Float32Array; shape: tf.Tensor4D['shape'] } | undefined {
    const backend = tf.backend();
    const { pixels } = this.start;
    if (!(backend instanceof SimdBackend) || pixels.shape[3] === 1) return undefined;
    // A reshape brings a tensor over from another backend.
    const address = tf.tidy(() => backend.addressOf(tf.reshape(pixels, [-1])));
    return { data: backend.heap.floats(address, pixels.size), shape: pixels.shape };
  }

  private at(level: number): tf.Tensor4D {
    return asRgb(zoomed(this.start, 2 ** -level).pixels);
  }

  private freeValues(pixels: tf.Tensor4D): tf.Tensor4D {
    return tf.concat(Array<tf.Tensor4D>(pixels.shape[3]).fill(this.free(pixels)), 3);
  }

  private free(pixels: tf.Tensor4D): tf.Tensor4D {
    return tf.step(tf.sub<tf.Tensor4D>(0.5, maskOver(this.hold ?? this.start, pixels)));
  }
}
