// The colours of responses: from black through red and yellow to white, and through blue for negative ones.
import type { Picture, Size } from './bitmap.ts';

/** Writes the RGB colour of `level`, which is in ±1, in 0..1. */
export function writeHeat(level: number, target: Float32Array, at: number): void {
  const strength = Math.min(1, Math.abs(level));
  target[at + (level < 0 ? 2 : 0)] = Math.min(1, 2 * strength);
  target[at + 1] = strength * Math.sqrt(strength);
  target[at + (level < 0 ? 0 : 2)] = 0.08 + 0.8 * strength ** 4;
}

/** The brightness of a backdrop where there is no response, and the level that hides it. */
const BACKDROP = 0.6;
const OPAQUE_LEVEL = 0.6;

/** `levelAt` gives each pixel's level. Weak levels let a grey `backdrop` of the same size show through. */
export function heatPicture(
  { width, height }: Size,
  levelAt: (pixel: number) => number,
  backdrop?: Float32Array,
): Picture {
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const colour = new Float32Array(3);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const level = levelAt(pixel);
    writeHeat(level, colour, 0);
    const through = backdrop ? BACKDROP * backdrop[pixel] * Math.max(0, 1 - Math.abs(level) / OPAQUE_LEVEL) : 0;
    for (let c = 0; c < 3; c++) rgba[4 * pixel + c] = 255 * (colour[c] + through);
  }
  return { width, height, rgba };
}

/** The largest magnitude in any of the arrays. */
export function peakOf(...arrays: Float32Array[]): number {
  let peak = 0;
  for (const values of arrays) for (const value of values) if (Math.abs(value) > peak) peak = Math.abs(value);
  return peak;
}
