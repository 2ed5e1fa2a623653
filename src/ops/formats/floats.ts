// How the samples of files of floats are taken.
import type { Raster } from '../image/bitmap.ts';
import { matrixToSrgb, transformColours } from './primaries.ts';
import { type Reading, withNote } from './reading.ts';

export interface FloatRaster extends Raster {
  rgba: Float32Array;
}

/** A value that is outside 0..1 by less than this is clipped without a note. */
const ROUNDING = 1 / 255;

export function linearToSrgb(value: number): number {
  return value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055;
}

export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** The value of an IEEE 754 half-precision number. */
export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return (sign * (exponent ? (1024 + fraction) * (1 << (exponent - 1)) : fraction)) / 0x1000000;
}

/** NaN becomes 0. An infinity becomes the largest or smallest finite value, or 1 or 0 if that is further out. */
function withFiniteValues(raster: FloatRaster): FloatRaster {
  const { rgba } = raster;
  let count = 0;
  let least = 0;
  let most = 1;
  for (let i = 0; i < rgba.length; i++) {
    const value = rgba[i];
    if (!Number.isFinite(value)) count++;
    else if (value < least) least = value;
    else if (value > most) most = value;
  }
  if (count === 0) return raster;
  for (let i = 0; i < rgba.length; i++) rgba[i] = Math.max(least, Math.min(most, rgba[i] || 0));
  return withNote(raster, 'Some values are not finite. NaN is read as 0, and infinity as the end of the range.');
}

function clipped(raster: FloatRaster): FloatRaster {
  const { rgba } = raster;
  let least = 0;
  let most = 1;
  for (let i = 0; i < rgba.length; i++) {
    const value = rgba[i];
    if (value >= 0 && value <= 1) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
    rgba[i] = value < 0 ? 0 : 1;
  }
  const ends = [least < -ROUNDING ? [least] : [], most > 1 + ROUNDING ? [most] : []].flat();
  if (ends.length === 0) return raster;
  const reach = ends.map((end) => Number(end.toPrecision(3))).join(' and ');
  return withNote(raster, `Values outside 0 to 1 are clipped; they reach ${reach}. "Read as data" keeps them.`);
}

/** Makes all values finite, and for colour clips them to 0..1, in place. */
export function settleFloats(raster: FloatRaster, reading: Reading): FloatRaster {
  const finite = withFiniteValues(raster);
  return reading === 'colour' ? clipped(finite) : finite;
}

/** Encodes linear light as sRGB, in place. What is brighter than white is clipped, with a note. */
export function fromLinearLight(linear: FloatRaster, primaries?: number[]): FloatRaster {
  const matrix = matrixToSrgb(primaries);
  const finite = withFiniteValues(linear);
  if (matrix) transformColours(finite.rgba, matrix);
  const raster = clipped(finite);
  const { rgba } = raster;
  for (let i = 0; i < rgba.length; i++) if (i % 4 < 3) rgba[i] = linearToSrgb(rgba[i]);
  return raster;
}

/** The nearest half-precision number, with ties to the even one. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 ? 0x8000 : 0;
  const units = Math.abs(value) * 0x1000000;
  if (units >= 65520 * 0x1000000) return sign | 0x7c00;
  const shift = 32 - Math.clz32(units / 2048);
  const exact = units / (1 << shift);
  const rounded = Math.round(exact);
  return sign | (1024 * shift + rounded - (rounded - exact === 0.5 ? rounded % 2 : 0));
}
