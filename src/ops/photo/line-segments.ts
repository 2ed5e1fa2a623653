// Straight edges, as regions of pixels whose gradients agree (after Burns, Hanson and Riseman 1986).
import type { Point } from '../geometry/homography.ts';
import { blurred, gradientsOf, type Plane } from '../image/plane.ts';

export interface Segment {
  middle: Point;
  /** A unit vector. */
  direction: Point;
  length: number;
}

/** Of 20°: how far a pixel's gradient may be from its region's. */
const LEAST_COSINE = 0.94;
const LEAST_GRADIENT = 0.006;
/** The deviation across a region, above which it is a curve or a blot. */
const MOST_WIDTH = 1.5;

function segmentOf(region: Int32Array, width: number, magnitudes: Float32Array): Segment | undefined {
  let total = 0;
  let sumX = 0;
  let sumY = 0;
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (const pixel of region) {
    const weight = magnitudes[pixel];
    const x = (pixel % width) + 0.5;
    const y = Math.floor(pixel / width) + 0.5;
    total += weight;
    sumX += weight * x;
    sumY += weight * y;
    xx += weight * x * x;
    xy += weight * x * y;
    yy += weight * y * y;
  }
  const x = sumX / total;
  const y = sumY / total;
  const a = xx / total - x * x;
  const b = xy / total - x * y;
  const c = yy / total - y * y;
  const half = Math.hypot((a - c) / 2, b);
  const angle = Math.atan2(2 * b, a - c) / 2;
  if ((a + c) / 2 - half > MOST_WIDTH ** 2) return undefined;
  return {
    middle: [x, y],
    direction: [Math.cos(angle), Math.sin(angle)],
    length: Math.sqrt(12 * ((a + c) / 2 + half)),
  };
}

export function findSegments(luma: Plane, leastLength: number): Segment[] {
  const { width } = luma;
  const [{ data: gx }, { data: gy }] = gradientsOf(blurred(luma, 0.9));
  const magnitudes = new Float32Array(gx.length);
  let sum = 0;
  for (let i = 0; i < gx.length; i++) sum += magnitudes[i] = Math.sqrt(gx[i] * gx[i] + gy[i] * gy[i]);
  const least = Math.max(LEAST_GRADIENT, (1.1 * sum) / gx.length);
  const steps = [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
  const taken = new Uint8Array(gx.length);
  const region = new Int32Array(gx.length);
  const segments = [] as Segment[];
  // Strong edges seed their regions first. The outermost pixels have no gradient, so no step leaves the picture.
  for (const threshold of [2 * least, least]) {
    for (let seed = 0; seed < taken.length; seed++) {
      if (taken[seed] || magnitudes[seed] < threshold) continue;
      let count = 1;
      let sumX = gx[seed];
      let sumY = gy[seed];
      taken[(region[0] = seed)] = 1;
      for (let i = 0; i < count; i++) {
        const bound = LEAST_COSINE * Math.sqrt(sumX * sumX + sumY * sumY);
        const x = sumX;
        const y = sumY;
        for (let k = 0; k < 8; k++) {
          const pixel = region[i] + steps[k];
          if (taken[pixel] || magnitudes[pixel] < least || gx[pixel] * x + gy[pixel] * y < bound * magnitudes[pixel])
            continue;
          taken[(region[count++] = pixel)] = 1;
          sumX += gx[pixel];
          sumY += gy[pixel];
        }
      }
      const segment = count >= leastLength ? segmentOf(region.subarray(0, count), width, magnitudes) : undefined;
      if (segment && segment.length >= leastLength) segments.push(segment);
    }
  }
  return segments;
}
