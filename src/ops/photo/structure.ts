import type { Bitmap } from '../image/bitmap.ts';
import { difference, gradientMagnitude, lowPass, LUMA, mixOf, type Plane, varianceOf } from '../image/plane.ts';

/** Lattices and lines are looked for in a copy of about this many pixels. */
export const ANALYSIS_PIXELS = 360 ** 2;

/** Variation under this is rounding and noise. */
const LEAST_DEVIATION = 0.002;
/** Values are held to this many deviations, so that a hole or a highlight does not outweigh the pattern. */
const LIMIT = 2.5;

function standardized(plane: Plane, sigma: number): Plane {
  const detail = difference(plane, lowPass(plane, sigma));
  const { data } = detail;
  const scale = 1 / Math.max(LEAST_DEVIATION, Math.sqrt(varianceOf(detail)));
  for (let i = 0; i < data.length; i++) data[i] = Math.max(-LIMIT, Math.min(LIMIT, data[i] * scale));
  return detail;
}

/** What repeats in a pattern: brightness, and edge strength for cells that only their joints mark. Both have mean 0. */
export type Structure = [brightness: Plane, edges: Plane];

export function structureOf(bitmap: Bitmap): Structure {
  const luma = mixOf(bitmap, LUMA);
  const sigma = Math.min(bitmap.width, bitmap.height) / 16;
  return [standardized(luma, sigma), standardized(gradientMagnitude(luma), sigma)];
}
