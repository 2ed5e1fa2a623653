import { type Raster, samplesLike } from '../image/bitmap.ts';

/** Turns a stored picture upright. `orientation` is as in EXIF and TIFF, from 1 to 8. */
export function orient(raster: Raster, orientation = 1): Raster {
  if (orientation < 2 || orientation > 8) return raster;
  const transposed = orientation > 4;
  const width = transposed ? raster.height : raster.width;
  const height = transposed ? raster.width : raster.height;
  // The steps through the stored samples for one upright pixel to the right, and for one down.
  const right = (transposed ? 4 * raster.width : 4) * ([2, 3, 6, 7].includes(orientation) ? -1 : 1);
  const down = (transposed ? 4 : 4 * raster.width) * ([3, 4, 7, 8].includes(orientation) ? -1 : 1);
  const origin = Math.max(0, -right * (width - 1)) + Math.max(0, -down * (height - 1));
  const source = raster.rgba;
  const rgba = samplesLike(raster, source.length);
  // Narrow bands of columns keep a transposed read within the processor's cache.
  for (let left = 0; left < width; left += 64) {
    const count = Math.min(64, width - left);
    for (let y = 0; y < height; y++) {
      let out = 4 * (y * width + left);
      for (let i = 0, at = origin + y * down + left * right; i < count; i++, at += right) {
        rgba[out++] = source[at];
        rgba[out++] = source[at + 1];
        rgba[out++] = source[at + 2];
        rgba[out++] = source[at + 3];
      }
    }
  }
  return { ...raster, width, height, rgba };
}
