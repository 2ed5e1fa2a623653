// Reducing a photo loses its fine grain and thin lines. These features keep their strength and direction for matching.
import type { Bitmap } from '../image/bitmap.ts';
import { blurred, gradientsOf, halved, LUMA, mixOf, type Plane, varianceOf } from '../image/plane.ts';

/**
 * The structure tensor at half of `fine`'s size, as three channels: the edges' strength, and their direction as a vector
 * at twice its angle. They are scaled so that their variances add up to `variance`.
 */
export function orientationFeatures(fine: Bitmap, variance: number): Bitmap {
  const [{ data: gx }, { data: gy }] = gradientsOf(mixOf(fine, LUMA));
  const parts = [0, 1, 2].map((): Plane => ({ ...fine, data: new Float32Array(gx.length) }));
  const [strength, cosine, sine] = parts.map(({ data }) => data);
  for (let i = 0; i < gx.length; i++) {
    const magnitude = (strength[i] = Math.sqrt(gx[i] * gx[i] + gy[i] * gy[i]) + 1e-6);
    cosine[i] = (gx[i] * gx[i] - gy[i] * gy[i]) / magnitude;
    sine[i] = (2 * gx[i] * gy[i]) / magnitude;
  }
  const planes = parts.map((plane) => blurred(halved(plane), 0.8));
  const scale = Math.sqrt(variance / planes.reduce((sum, plane) => sum + varianceOf(plane), 1e-7));
  const data = new Float32Array(3 * planes[0].data.length);
  for (let c = 0; c < 3; c++)
    for (let i = 0; i < planes[c].data.length; i++) data[3 * i + c] = scale * planes[c].data[i];
  return { width: planes[0].width, height: planes[0].height, data };
}
