import type { Bitmap } from '../image/bitmap.ts';
import { fft2, quickLength, spectrumProducts } from '../kernels/fft.ts';
import { kernels } from '../kernels/pool.ts';

/**
 * Compares a partly known patch with every position of an exemplar at once. With weights w, the error
 * Σ w·(e − p)² = Σ w·e² − 2 Σ w·p·e + Σ w·p² is four cross-correlations and a constant. Two real correlations are the
 * real part of one complex one, so a search costs three FFTs whatever the patch's size.
 */
export class PatchSearch {
  /** The row length of what `errors` returns. */
  readonly stride: number;
  private readonly shape: number[];
  private readonly count: number;
  /** Four planes each: (red, green) and (blue, squared norm or weight) as two complex maps. */
  private readonly exemplar: Float32Array;
  private readonly patch: Float32Array;
  private readonly product: Float32Array;
  /** Colours are taken about their mean, which keeps the terms small and their rounding errors with them. */
  private readonly mean = [0, 0, 0];

  constructor({ width, height, data }: Bitmap) {
    const { heap } = kernels();
    this.stride = quickLength(width);
    this.shape = [1, quickLength(height), this.stride, 1];
    const count = (this.count = this.shape[1] * this.stride);
    const block = heap.floats(heap.allocate(10 * count * 4), 10 * count).fill(0);
    [this.exemplar, this.patch, this.product] = [
      block.subarray(0, 4 * count),
      block.subarray(4 * count, 8 * count),
      block.subarray(8 * count),
    ];
    data.forEach((value, i) => (this.mean[i % 3] += value / (width * height)));
    for (let pixel = 0; pixel < width * height; pixel++) {
      const at = Math.floor(pixel / width) * this.stride + (pixel % width);
      for (let c = 0; c < 3; c++) {
        const value = data[pixel * 3 + c] - this.mean[c];
        this.exemplar[c * count + at] = (-2 * value) / count;
        this.exemplar[3 * count + at] += (value * value) / count;
      }
    }
    this.transform(this.exemplar);
  }

  /**
   * The weighted squared error with the patch's corner at each (x, y), at index y·stride + x. It is valid where the
   * patch lies inside the exemplar, and until the next call.
   */
  errors({ width, height, data }: Bitmap, weights: ArrayLike<number>): Float32Array {
    const { count, patch, product } = this;
    patch.fill(0);
    let constant = 0;
    for (let pixel = 0; pixel < width * height; pixel++) {
      const weight = weights[pixel];
      if (weight === 0) continue;
      const at = Math.floor(pixel / width) * this.stride + (pixel % width);
      patch[3 * count + at] = weight;
      for (let c = 0; c < 3; c++) {
        const value = data[pixel * 3 + c] - this.mean[c];
        patch[c * count + at] = weight * value;
        constant += weight * value * value;
      }
    }
    this.transform(patch);
    spectrumProducts(product.byteOffset, this.exemplar.byteOffset, patch.byteOffset, 2, count);
    product[0] += constant;
    fft2(product.byteOffset + count * 4, product.byteOffset, this.shape);
    return product.subarray(0, count);
  }

  dispose(): void {
    kernels().heap.free(this.exemplar.byteOffset);
  }

  private transform({ byteOffset }: Float32Array): void {
    const plane = this.count * 4;
    for (const re of [byteOffset, byteOffset + 2 * plane]) fft2(re, re + plane, this.shape);
  }
}
