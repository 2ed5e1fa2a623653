import { type Bitmap, meanColour, type Size } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { fftColumns, fftRows, quickLength, spectrumProducts } from '../kernels/fft.ts';

/** Positions within this many pixels of a neighbour's continuation are excluded with it. */
const CONTINUATION = 2;

/** A cost for each corner that a patch can have. */
export interface Grid {
  costs: Float32Array;
  across: number;
  down: number;
  stride: number;
}

export function leastOf({ costs, across, down, stride }: Grid): number {
  let least = Infinity;
  for (let y = 0; y < down; y++)
    for (let at = y * stride, end = at + across; at < end; at++) if (costs[at] < least) least = costs[at];
  return least;
}

/** Indices into `costs`. */
export function placesUpTo({ costs, across, down, stride }: Grid, limit: number): number[] {
  const places: number[] = [];
  for (let y = 0; y < down; y++)
    for (let at = y * stride, end = at + across; at < end; at++) if (costs[at] <= limit) places.push(at);
  return places;
}

/** Rules out the corners around (x, y). */
export function excludeAround({ costs, across, down, stride }: Grid, x: number, y: number): void {
  const margin = Math.min(CONTINUATION, (Math.min(across, down) - 2) >> 2);
  for (let v = Math.max(0, y - margin); v <= Math.min(down - 1, y + margin); v++) {
    costs.fill(
      Infinity,
      v * stride + Math.max(0, x - margin),
      v * stride + Math.max(0, Math.min(across, x + margin + 1)),
    );
  }
}

/**
 * Compares a partly known patch with every position of an exemplar at once. With weights w, the error
 * Σ w·(e − p)² = Σ w·e² − 2 Σ w·p·e + Σ w·p² is four cross-correlations and a constant. Two real correlations are the
 * real part of one complex one, so a search costs three FFTs whatever the patch's size.
 */
export class PatchSearch {
  /** The size of what `errors` returns. It is circular, and the exemplar is padded to it with its mean. */
  readonly stride: number;
  readonly rows: number;
  /** Colours are taken about their mean, which keeps the terms small and their rounding errors with them. */
  readonly mean: number[];
  private readonly size: Size;
  private readonly count: number;
  /** Four planes each: (red, green) and (blue, squared norm or weight) as two complex maps. */
  private readonly exemplar: Float32Array;
  private readonly patch: Float32Array;
  private readonly product: Float32Array;

  constructor(exemplar: Bitmap, arena: Arena, largestPatch: Size = exemplar) {
    const { width, height, data } = (this.size = exemplar);
    this.stride = quickLength(largestPatch.width);
    this.rows = quickLength(largestPatch.height);
    const count = (this.count = this.rows * this.stride);
    this.exemplar = arena.floats(4 * count);
    this.patch = arena.floats(4 * count);
    this.product = arena.floats(2 * count);
    this.mean = meanColour(exemplar);
    for (let pixel = 0; pixel < width * height; pixel++) {
      const at = Math.floor(pixel / width) * this.stride + (pixel % width);
      for (let c = 0; c < 3; c++) {
        const value = data[pixel * 3 + c] - this.mean[c];
        this.exemplar[c * count + at] = (-2 * value) / count;
        this.exemplar[3 * count + at] += (value * value) / count;
      }
    }
    this.transform(this.exemplar, height);
  }

  /**
   * The weighted squared error with the patch's corner at each place where it lies inside the exemplar, valid until the
   * next call. For a patch larger than the exemplar the costs go all round, and negative places are at the far ends.
   */
  errors({ width, height, data }: Bitmap, weights: ArrayLike<number>): Grid {
    const { count, patch, product, stride, rows, mean } = this;
    for (let plane = 0; plane < 4; plane++) patch.fill(0, plane * count, plane * count + height * stride);
    let constant = 0;
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0, at = y * stride; x < width; x++, at++, pixel++) {
        const weight = weights[pixel];
        if (weight === 0) continue;
        patch[3 * count + at] = weight;
        for (let c = 0; c < 3; c++) {
          const value = data[pixel * 3 + c] - mean[c];
          patch[c * count + at] = weight * value;
          constant += weight * value * value;
        }
      }
    }
    this.transform(patch, height);
    const re = product.byteOffset;
    const im = product.byteOffset + count * 4;
    spectrumProducts(re, this.exemplar.byteOffset, patch.byteOffset, 2, count);
    product[0] += constant;
    fftColumns(im, re, rows, stride);
    const across = this.size.width - width + 1;
    const down = this.size.height - height + 1;
    fftRows(im, re, across > 0 && down > 0 ? down : rows, stride);
    return { costs: product.subarray(0, count), across, down, stride };
  }

  /** Rows past the first `used` count as zero. */
  private transform({ byteOffset }: Float32Array, used: number): void {
    const plane = this.count * 4;
    for (const re of [byteOffset, byteOffset + 2 * plane]) {
      fftRows(re, re + plane, used, this.stride);
      fftColumns(re, re + plane, this.rows, this.stride, used);
    }
  }
}
