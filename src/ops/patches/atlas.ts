import * as tf from '@tensorflow/tfjs-core';
import { onCpu } from '../backends/start.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/pool.ts';
import { blur } from '../tensor/resample.ts';
import { edgesOf, type Tiling } from '../values.ts';
import { type Page, wrapBits } from './work.ts';

export type Blending = 'none' | 'feather' | 'multi-band';

/** Around each page its edge is repeated, so that a patch can be read a little past its end. */
export const MARGIN = 3;
const FEATHER = [1, 2, 3, 4, 3, 2, 1];
const BAND_RADII = [1, 2, 4];

/** A picture or mask, mirrored and rotated by `orientation` (see `Page`). */
export function oriented<T extends Bitmap | Marks>(bitmap: T, orientation: number): T {
  if (orientation === 0) return bitmap;
  const [width, height] = orientation & 4 ? [bitmap.height, bitmap.width] : [bitmap.width, bitmap.height];
  const data = bitmap.data.slice();
  const channels = data.length / (width * height);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = orientation & 4 ? [y, x] : [x, y];
      const from =
        ((orientation & 2 ? bitmap.height - 1 - v : v) * bitmap.width + (orientation & 1 ? bitmap.width - 1 - u : u)) *
        channels;
      for (let c = 0; c < channels; c++) data[to++] = bitmap.data[from + c];
    }
  }
  return { ...bitmap, width, height, data };
}

/** Pictures one below the other, four floats a pixel. One index then says both which picture and where in it. */
export class Atlas {
  readonly stride: number;
  readonly pages: (Page & Bitmap)[] = [];
  readonly pixels: Float32Array;

  constructor(
    sources: (Bitmap & Omit<Page, 'first'>)[],
    private readonly arena: Arena,
  ) {
    this.stride = Math.max(...sources.map(({ width }) => width)) + 2 * MARGIN;
    let rows = 0;
    for (const source of sources) {
      this.pages.push({ ...source, first: (rows + MARGIN) * this.stride + MARGIN });
      rows += source.height + 2 * MARGIN;
    }
    this.pixels = arena.floats(rows * this.stride * 4);
    this.fill(
      this.pixels,
      this.pages.map(({ data }) => data),
    );
  }

  /** The picture that a field describes. Empty pixels are mid-grey. */
  paint(
    field: Int32Array,
    { width, height }: Size,
    pixels = this.pixels,
    data: Float32Array = new Float32Array(field.length * 3),
  ): Bitmap {
    for (let pixel = 0; pixel < field.length; pixel++) {
      const from = field[pixel] * 4;
      data[pixel * 3] = from < 0 ? 0.5 : pixels[from];
      data[pixel * 3 + 1] = from < 0 ? 0.5 : pixels[from + 1];
      data[pixel * 3 + 2] = from < 0 ? 0.5 : pixels[from + 2];
    }
    return { width, height, data };
  }

  blend(field: Int32Array, size: Size, tile: Tiling, blending: Blending): Bitmap {
    if (blending === 'multi-band') return this.blendBands(field, size, tile);
    return blending === 'feather' ? this.feather(field, size, tile) : this.paint(field, size);
  }

  private fill(pixels: Float32Array, contents: Float32Array[]): void {
    this.pages.forEach(({ first, width, height }, page) => {
      const content = contents[page];
      for (let y = -MARGIN; y < height + MARGIN; y++) {
        const row = Math.max(0, Math.min(height - 1, y)) * width;
        for (let x = -MARGIN, to = (first + y * this.stride + x) * 4; x < width + MARGIN; x++, to += 4) {
          const from = (row + (x < 0 ? 0 : x < width ? x : width - 1)) * 3;
          pixels[to] = content[from];
          pixels[to + 1] = content[from + 1];
          pixels[to + 2] = content[from + 2];
        }
      }
    });
  }

  /** Blends each pixel with the patches of its neighbours. Away from seams that changes nothing. */
  private feather(field: Int32Array, size: Size, tile: Tiling): Bitmap {
    const { arena } = this;
    const target = arena.floats(field.length * 4);
    const copy = arena.integers(field.length);
    const profile = arena.floats(FEATHER.length);
    const totals = arena.floats(field.length);
    copy.set(field);
    profile.set(FEATHER);
    kernels().run(
      'vote',
      { tasks: size.height },
      target.byteOffset,
      this.pixels.byteOffset,
      copy.byteOffset,
      profile.byteOffset,
      totals.byteOffset,
      size.width,
      size.height,
      wrapBits(tile),
      this.stride,
      1,
      MARGIN,
    );
    return this.paint(
      field.map((_, pixel) => pixel),
      size,
      target,
    );
  }

  /**
   * A Laplacian pyramid that keeps its size: the bands are copied, and collapsing blurs each one's seams at its own
   * scale. Away from seams that gives the source back exactly.
   */
  private blendBands(field: Int32Array, size: Size, tile: Tiling): Bitmap {
    const band = new Float32Array(this.pixels.length);
    const copied = (maps: tf.Tensor4D[]): tf.Tensor4D => {
      this.fill(
        band,
        maps.map((map) => map.dataSync<'float32'>()),
      );
      return tf.tensor4d(this.paint(field, size, band).data, [1, size.height, size.width, 3]);
    };
    const from = (maps: tf.Tensor4D[], [radius, ...wider]: number[]): tf.Tensor4D =>
      tf.tidy(() => {
        if (radius === undefined) return copied(maps);
        const coarser = maps.map((map) => blur(map, radius, 'mirror'));
        const details = copied(maps.map((map, i) => tf.sub(map, blur(coarser[i], radius, 'mirror'))));
        return tf.add(details, blur(from(coarser, wider), radius, edgesOf({ tiles: tile })));
      });
    const data = onCpu(() =>
      from(
        this.pages.map((page) => tf.tensor4d(page.data, [1, page.height, page.width, 3])),
        BAND_RADII,
      ).dataSync<'float32'>(),
    );
    return { width: size.width, height: size.height, data: data.map((value) => Math.max(0, Math.min(1, value))) };
  }
}
