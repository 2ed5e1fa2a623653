export interface Size {
  width: number;
  height: number;
}

/** RGB floats in 0..1, row by row. */
export interface Bitmap extends Size {
  data: Float32Array;
}

/** RGBA as decoders give it, not premultiplied. Floats are finite, with white at 1; read as data, they may exceed 0..1. */
export interface Raster extends Size {
  rgba: Uint8Array | Uint8ClampedArray | Uint16Array | Float32Array;
  /** What the user should know of how the file was read. */
  notes?: string[];
}

/** 8-bit RGBA, for display. */
export interface Picture extends Size {
  rgba: Uint8ClampedArray<ArrayBuffer>;
}

/** The value of white, and of opaque. */
export function fullScaleOf({ rgba }: Pick<Raster, 'rgba'>): number {
  if (rgba instanceof Float32Array) return 1;
  return rgba instanceof Uint16Array ? 65535 : 255;
}

/** `length` zeros of the same depth as the raster's samples. */
export function samplesLike({ rgba }: Pick<Raster, 'rgba'>, length: number): Raster['rgba'] {
  if (rgba instanceof Float32Array) return new Float32Array(length);
  return rgba instanceof Uint16Array ? new Uint16Array(length) : new Uint8Array(length);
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

export function toRaster({ width, height, data }: Bitmap): Picture {
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) rgba[pixel * 4 + c] = data[pixel * 3 + c] * 255;
  }
  return { width, height, rgba };
}

export function isOpaque(raster: Raster): boolean {
  const { rgba } = raster;
  const full = fullScaleOf(raster);
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] !== full) return false;
  return true;
}

/** The mean colour of what is visible. */
function visibleMean(raster: Raster): number[] {
  const { rgba } = raster;
  const full = fullScaleOf(raster);
  const sums = [0, 0, 0];
  let coverage = 0;
  for (let at = 0; at < rgba.length; at += 4) {
    coverage += rgba[at + 3];
    for (let c = 0; c < 3; c++) sums[c] += rgba[at + c] * rgba[at + 3];
  }
  return sums.map((sum) => (coverage ? sum / coverage : full / 2));
}

/** Below this alpha a file's colours are unreliable, and a browser's premultiplication has rounded them away. */
const TRUSTED_ALPHA = 0.25;

/**
 * Converts to floats, averaging blocks of `shrink`×`shrink` pixels so that a large photo never exists as floats. Pixels
 * keep their colour unless they are nearly clear; those fade to the mean colour, which disturbs a texture's statistics
 * least. With `asData` they too keep theirs. If any is less than opaque there is an `alpha`, with one value for each pixel.
 */
export function fromRaster(raster: Raster, shrink: number, asData = false): Bitmap & { alpha?: Float32Array } {
  const { rgba } = raster;
  const full = fullScaleOf(raster);
  const transparent = !isOpaque(raster);
  const mean = transparent && !asData ? visibleMean(raster) : [0, 0, 0];
  const width = Math.floor(raster.width / shrink);
  const height = Math.floor(raster.height / shrink);
  const data = new Float32Array(width * height * 3);
  const alpha = transparent ? new Float32Array(width * height) : undefined;
  const divisor = full * shrink * shrink;
  for (let y = 0; y < height * shrink; y++) {
    for (let x = 0; x < width * shrink; x++) {
      const from = (y * raster.width + x) * 4;
      const to = Math.floor(y / shrink) * width + Math.floor(x / shrink);
      const trust = asData ? 1 : Math.min(1, rgba[from + 3] / full / TRUSTED_ALPHA);
      for (let c = 0; c < 3; c++) data[3 * to + c] += (trust * rgba[from + c] + (1 - trust) * mean[c]) / divisor;
      if (alpha) alpha[to] += rgba[from + 3] / divisor;
    }
  }
  return { width, height, data, alpha };
}
