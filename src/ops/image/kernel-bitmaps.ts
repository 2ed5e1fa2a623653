// Whole photos and large results stay in kernel memory, where the WebAssembly backend's tensors are: no copy is made.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../backends/simd-backend.ts';
import { Arena } from '../kernels/arena.ts';
import { kernels, split } from '../kernels/pool.ts';
import { resampleArray } from '../kernels/resample.ts';
import { type ResizeFilter, resizeTaps, type Taps } from '../tensor/taps.ts';
import type { Image } from '../values.ts';
import type { Bitmap, Raster, Size } from './bitmap.ts';
import { sizeOfImage, toBitmap } from './tensors.ts';

/** A photo's bytes are copied to kernel memory about this many at a time. */
const CHUNK_BYTES = 2 ** 22;

export function allocateBitmap({ width, height }: Size, arena: Arena): Bitmap {
  return { width, height, data: arena.floats(width * height * 3) };
}

/** The image's RGB pixels in kernel memory, to read only. They are valid while the image and the arena are. */
export async function viewOf(image: Pick<Image, 'pixels'>, arena: Arena): Promise<Bitmap> {
  const backend = tf.backend();
  const size = sizeOfImage(image);
  if (backend instanceof SimdBackend && image.pixels.shape[3] === 3) {
    const address = backend.addressOf(image.pixels);
    return { ...size, data: backend.heap.floats(address, size.width * size.height * 3) };
  }
  const copy = allocateBitmap(size, arena);
  copy.data.set((await toBitmap({ pixels: image.pixels, tiles: false })).data);
  return copy;
}

/** An uninitialised bitmap in kernel memory. `finish` returns it as a tensor once it is filled. */
export function newPixels({ width, height }: Size, arena: Arena): { bitmap: Bitmap; finish: () => tf.Tensor4D } {
  const backend = tf.backend();
  const shape = [1, height, width, 3] as tf.Tensor4D['shape'];
  if (!(backend instanceof SimdBackend)) {
    const bitmap = allocateBitmap({ width, height }, arena);
    return { bitmap, finish: () => tf.tensor4d(bitmap.data.slice(), shape) };
  }
  const tensor = tf.engine().makeTensorFromTensorInfo(backend.output(shape, () => undefined)) as tf.Tensor4D;
  const data = backend.heap.floats(backend.addressOf(tensor), width * height * 3);
  return { bitmap: { width, height, data }, finish: () => tensor };
}

/** Writes the means of blocks of `shrink`×`shrink` pixels of an 8-bit raster, to a bitmap in kernel memory. */
export function unpackInto({ width, height, data }: Bitmap, raster: Raster, shrink: number): void {
  const pool = kernels();
  const rowBytes = 4 * raster.width * shrink;
  const rows = Math.min(height, Math.ceil(CHUNK_BYTES / rowBytes));
  pool.heap.withBlocks((borrow) => {
    const levels = borrow(rows * rowBytes);
    for (let top = 0; top < height; top += rows) {
      const count = Math.min(rows, height - top);
      new Uint8Array(pool.heap.memory.buffer, levels, count * rowBytes).set(
        raster.rgba.subarray(top * rowBytes, (top + count) * rowBytes),
      );
      const { tasks, size } = split(count, 65536 / rowBytes);
      pool.run('unpackRgba', { tasks }, levels, data.byteOffset + 12 * top * width, raster.width, count, shrink, size);
    }
  });
}

/** Both bitmaps are in kernel memory. */
export function resampleInto(target: Bitmap, source: Bitmap, rows: Taps, columns: Taps, channels = 3): Bitmap {
  const shape = [1, source.height, source.width, channels];
  resampleArray(source.data.byteOffset, target.data.byteOffset, shape, rows, columns, split(target.height, 4));
  return target;
}

export function resizeInto(target: Bitmap, source: Bitmap, filter: ResizeFilter, channels = 3): Bitmap {
  const rows = resizeTaps(source.height, target.height, filter, 'mirror');
  const columns = resizeTaps(source.width, target.width, filter, 'mirror');
  const { data } = resampleInto(target, source, rows, columns, channels);
  // Only the cubic filter overshoots.
  const { tasks, size } = split(data.length, 16384);
  if (filter === 'cubic') kernels().run('clampUnit', { tasks }, data.byteOffset, data.length, size);
  return target;
}

/** A copy of at most `pixels` pixels with the same proportions; or the source itself, if that is no larger. */
export function reduced(source: Bitmap, pixels: number, arena: Arena): Bitmap {
  const zoom = Math.sqrt(pixels / (source.width * source.height));
  if (zoom >= 1) return source;
  const width = Math.max(1, Math.round(source.width * zoom));
  const height = Math.max(1, Math.round(source.height * zoom));
  return resizeInto(allocateBitmap({ width, height }, arena), source, 'linear');
}

/** Calls `use` with the image's pixels in kernel memory and an arena, which is freed afterwards. */
export async function withPixels<T>(image: Image, use: (bitmap: Bitmap, arena: Arena) => T | Promise<T>): Promise<T> {
  const arena = new Arena();
  try {
    return await use(await viewOf(image, arena), arena);
  } finally {
    arena.dispose();
  }
}
