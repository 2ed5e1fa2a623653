// Glare is light mirrored into the camera. It adds white, so dividing by the light leaves it pale: it must be masked.
import type { Bitmap } from '../image/bitmap.ts';
import { type Plane, planeOf, pooled, quantileOf } from '../image/plane.ts';
import { quotient, type WeightedMeans } from './smooth-factor.ts';

const CLIPPED = 0.95;
/** The share of saturation or contrast that glare must have taken away. */
const LOSS = 0.45;
const MOST_AREA = 0.45;

interface Evidence {
  /** All on the grid of the light. */
  luma: Plane;
  /** The mean absolute difference of fine detail from its surroundings. */
  deviation: Plane;
  light: Plane;
  /** Whether the light is smooth enough to be light. If not, only wide clipped areas count. */
  smooth: boolean;
}

/** 1 where the light is strong and has paled the colours, flattened the contrast or clipped. */
export function findGlare(bitmap: Bitmap, { luma, deviation, light, smooth }: Evidence, means: WeightedMeans): Plane {
  const { data: rgb } = bitmap;
  const chroma = new Float32Array(rgb.length / 3);
  const white = new Float32Array(rgb.length / 3);
  for (let i = 0; i < white.length; i++) {
    const darkest = Math.min(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]);
    chroma[i] = Math.max(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]) - darkest;
    white[i] = darkest > CLIPPED ? 1 : 0;
  }
  const local = means.local(Math.min(luma.width, luma.height) / 24);
  const level = local(luma);
  const [{ data: saturation }, { data: contrast }] = [pooled({ ...bitmap, data: chroma }, luma), deviation].map(
    (plane) => quotient(local(plane), level),
  );
  const { data: clipped } = local(pooled({ ...bitmap, data: white }, luma));
  const [usualSaturation, usualContrast, usualClipping] = [saturation, contrast, clipped].map((values) =>
    quantileOf(values, 0.6),
  );
  const severity = planeOf(luma, (i) => {
    const clipping = (clipped[i] - 4 * usualClipping) / (smooth ? 0.1 : 0.6);
    if (!smooth || light.data[i] < 1.2) return light.data[i] > 1.05 ? clipping : 0;
    const paleness = usualSaturation > 0.2 ? 1 - saturation[i] / usualSaturation : 0;
    return Math.max(clipping, paleness / LOSS, (1 - contrast[i] / usualContrast) / LOSS);
  });
  const threshold = Math.max(1, quantileOf(severity.data, 1 - MOST_AREA));
  return planeOf(luma, (i) => Number(severity.data[i] > threshold));
}
