export interface Size {
  width: number;
  height: number;
}

/** RGB floats in 0..1, row by row. */
export interface Bitmap extends Size {
  data: Float32Array;
}

/** RGBA bytes, not premultiplied, as decoders give and canvases take. */
export interface Raster {
  width: number;
  height: number;
  rgba: Uint8Array | Uint8ClampedArray;
}

/** A window that runs over the right or the bottom edge goes on at the other side. */
export function cropBitmap(
  bitmap: Bitmap,
  { left, top, width, height }: Size & { left: number; top: number },
  buffer = new Float32Array(width * height * 3) as Float32Array,
): Bitmap {
  const data = buffer.subarray(0, width * height * 3);
  for (let y = 0; y < height; y++) {
    const row = ((top + y) % bitmap.height) * bitmap.width;
    for (let x = 0, run; x < width; x += run) {
      const from = (left + x) % bitmap.width;
      run = Math.min(width - x, bitmap.width - from);
      data.set(bitmap.data.subarray((row + from) * 3, (row + from + run) * 3), (y * width + x) * 3);
    }
  }
  return { width, height, data };
}

export function meanColour({ width, height, data }: Bitmap): number[] {
  const sums = [0, 0, 0];
  for (let i = 0; i < data.length; i++) sums[i % 3] += data[i];
  return sums.map((sum) => sum / (width * height));
}

/** Summed over the three channels. */
export function varianceOfBitmap(bitmap: Bitmap): number {
  const mean = meanColour(bitmap);
  return bitmap.data.reduce((sum, value, i) => sum + (value - mean[i % 3]) ** 2, 0) / (bitmap.width * bitmap.height);
}

export function toRaster({ width, height, data }: Bitmap): Raster & { rgba: Uint8ClampedArray<ArrayBuffer> } {
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) rgba[pixel * 4 + c] = data[pixel * 3 + c] * 255;
  }
  return { width, height, rgba };
}

/** The mean colour of what is visible, in 0..255, and whether anything is less than opaque. */
function visibleMean({ rgba }: Raster): { mean: number[]; transparent: boolean } {
  const sums = [0, 0, 0];
  let coverage = 0;
  for (let at = 0; at < rgba.length; at += 4) {
    coverage += rgba[at + 3];
    for (let c = 0; c < 3; c++) sums[c] += rgba[at + c] * rgba[at + 3];
  }
  return {
    mean: sums.map((sum) => (coverage ? sum / coverage : 128)),
    transparent: coverage < (rgba.length / 4) * 255,
  };
}

/**
 * Converts to floats, averaging blocks of `shrink`×`shrink` pixels so that a large photo never exists as floats.
 * Transparent parts are laid over the mean colour, which disturbs a texture's statistics least.
 */
export function fromRaster(raster: Raster, shrink: number): Bitmap & { transparent: boolean } {
  const { rgba } = raster;
  const { mean, transparent } = visibleMean(raster);
  const [width, height] = [raster.width, raster.height].map((side) => Math.floor(side / shrink));
  const data = new Float32Array(width * height * 3);
  for (let y = 0; y < height * shrink; y++) {
    for (let x = 0; x < width * shrink; x++) {
      const from = (y * raster.width + x) * 4;
      const to = (Math.floor(y / shrink) * width + Math.floor(x / shrink)) * 3;
      const alpha = rgba[from + 3] / 255;
      for (let c = 0; c < 3; c++)
        data[to + c] += (alpha * rgba[from + c] + (1 - alpha) * mean[c]) / (255 * shrink * shrink);
    }
  }
  return { width, height, data, transparent };
}
