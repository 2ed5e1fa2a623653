// The two ways to read a file, and the changes to alpha that only reading as colour makes.
import { fullScaleOf, type Raster } from '../image/bitmap.ts';

/** As colour, a file is converted to sRGB in 0..1. As data, its numbers are taken as they are stored. */
export type Reading = 'colour' | 'data';

export function withNote<R extends Raster>(raster: R, note: string): R {
  return { ...raster, notes: [...(raster.notes ?? []), note] };
}

/** Many programs declare an alpha channel and leave it zero. This makes such a raster opaque, in place. */
export function ignoreEmptyAlpha(raster: Raster): Raster {
  const { rgba } = raster;
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] !== 0) return raster;
  const full = fullScaleOf(raster);
  for (let at = 3; at < rgba.length; at += 4) rgba[at] = full;
  return raster;
}

/** Divides colour by alpha, in place. */
export function unpremultiply<R extends Raster>(raster: R): R {
  const { rgba } = raster;
  const full = fullScaleOf(raster);
  for (let at = 0; at < rgba.length; at += 4) {
    const alpha = rgba[at + 3];
    if (!(alpha > 0 && alpha < full)) continue;
    for (let i = at; i < at + 3; i++)
      rgba[i] = full === 1 ? rgba[i] / alpha : Math.min(full, Math.round((rgba[i] * full) / alpha));
  }
  return raster;
}

export const CONVERTED_NOTE = 'The file stores CMYK or Lab, which is converted to sRGB even when it is read as data.';
