// All of an image's channels in kernel memory. A 4096 px set has 600 MB of them, so they are never split into maps at once.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../../backends/simd-backend.ts';
import { R2 } from '../../fields/moments.ts';
import type { Bitmap, Size } from '../../image/bitmap.ts';
import { channelsOf, mapName } from '../../image/channels.ts';
import { allocateBitmap } from '../../image/kernel-bitmaps.ts';
import { sizeOfImage } from '../../image/tensors.ts';
import { Arena } from '../../kernels/arena.ts';
import { kernels, split } from '../../kernels/pool.ts';
import type { Channel, Image } from '../../values.ts';

export interface Interleaved extends Size {
  /** One float for each channel of each pixel, row by row. */
  data: Float32Array;
  channels: readonly Channel[];
}

/** Channels that lie side by side. */
export interface ChannelRange {
  first: number;
  count: number;
}

/** To read only. It is valid while the image and the arena are. */
export async function interleavedOf(image: Image, arena: Arena): Promise<Interleaved> {
  const backend = tf.backend();
  const { pixels } = image;
  const size = sizeOfImage(image);
  const count = size.width * size.height * pixels.shape[3];
  const channels = channelsOf(image);
  if (backend instanceof SimdBackend)
    return { ...size, channels, data: backend.heap.floats(backend.addressOf(pixels), count) };
  const data = arena.floats(count);
  data.set((await pixels.data<'float32'>()).subarray(0, count));
  return { ...size, channels, data };
}

/** Calls `use` with the image's channels in kernel memory and an arena, which is freed afterwards. */
export async function withInterleaved<T>(
  image: Image,
  use: (maps: Interleaved, arena: Arena) => T | Promise<T>,
): Promise<T> {
  const arena = new Arena();
  try {
    return await use(await interleavedOf(image, arena), arena);
  } finally {
    arena.dispose();
  }
}

/** Uninitialised. `finish` returns it as a tensor once it is filled. */
export function newInterleaved(
  { width, height }: Size,
  channels: readonly Channel[],
  arena: Arena,
): { maps: Interleaved; finish: () => tf.Tensor4D } {
  const backend = tf.backend();
  const shape = [1, height, width, channels.length] as tf.Tensor4D['shape'];
  const count = width * height * channels.length;
  if (!(backend instanceof SimdBackend)) {
    const data = arena.floats(count);
    return { maps: { width, height, channels, data }, finish: () => tf.tensor4d(data.slice(), shape) };
  }
  const tensor = tf.engine().makeTensorFromTensorInfo(backend.output(shape, () => undefined)) as tf.Tensor4D;
  const data = backend.heap.floats(backend.addressOf(tensor), count);
  return { maps: { width, height, channels, data }, finish: () => tensor };
}

/** Copies `count` channels between pictures of one size in kernel memory, from the channel `from` to the channel `to`. */
export function copyChannels(target: Bitmap, to: number, source: Bitmap, from: number, count: number): void {
  const pixels = source.width * source.height;
  const [read, written] = [source, target].map(({ data }) => data.byteLength / pixels);
  const { tasks, size } = split(pixels, 16384);
  const start = source.data.byteOffset + 4 * from;
  kernels().run('copyRows', { tasks }, start, read, target.data.byteOffset + 4 * to, written, count, 0, pixels, size);
}

/** What fits into an RGB bitmap: each map of three channels, and up to three single channels together. */
export function triplesOf(channels: readonly Channel[]): ChannelRange[] {
  const names = channels.map(mapName);
  const isSingle = (at: number): boolean => names[at] !== names[at - 1] && names[at] !== names[at + 1];
  const ranges: ChannelRange[] = [];
  names.forEach((name, at) => {
    const last = ranges.at(-1);
    if (last && last.count < 3 && (name === names[at - 1] || (isSingle(at) && isSingle(at - 1)))) last.count++;
    else ranges.push({ first: at, count: 1 });
  });
  return ranges;
}

/** Up to three channels as a bitmap. The rest of it is 0. */
export function bitmapOf(maps: Interleaved, { first, count }: ChannelRange, arena: Arena): Bitmap {
  if (maps.channels.length === 3 && count === 3) return maps;
  const bitmap = allocateBitmap(maps, arena);
  copyChannels(bitmap, 0, maps, first, count);
  return bitmap;
}

/** Pixels that are spread evenly over a picture, at least `margin` from its edges. */
export function samplePixels({ width, height }: Size, count: number, margin = 0): Int32Array {
  const along = (i: number, axis: number, side: number): number =>
    margin + Math.floor(((i * R2[axis]) % 1) * (side - 2 * margin));
  return new Int32Array(count).map((_, i) => along(i, 1, height) * width + along(i, 0, width));
}

export function samplesAt({ data, channels }: Interleaved, channel: number, pixels: Int32Array): Float32Array {
  const samples = new Float32Array(pixels.length);
  for (let i = 0; i < pixels.length; i++) samples[i] = data[pixels[i] * channels.length + channel];
  return samples;
}
