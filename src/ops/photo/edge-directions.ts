import type { Point } from '../geometry/homography.ts';
import { blurred, gradientsOf, type Plane } from '../image/plane.ts';

const BINS = 90;

/** Tells how much of a picture's edges run in a direction, within about 3°. Only the middle around `centre` counts. */
export function edgeDirections(plane: Plane, centre: Point): (direction: Point) => number {
  const [{ data: gx, width, height }, { data: gy }] = gradientsOf(blurred(plane, 1));
  const bins = new Float32Array(BINS);
  const binOf = (angle: number): number => (Math.round((angle / Math.PI) * BINS) + 2 * BINS) % BINS;
  for (let y = Math.max(0, Math.round(centre[1] - height / 4)); y < Math.min(height, centre[1] + height / 4); y++)
    for (
      let x = Math.max(0, Math.round(centre[0] - width / 4)), at = y * width + x;
      x < Math.min(width, centre[0] + width / 4);
      x++, at++
    )
      bins[binOf(Math.atan2(gx[at], -gy[at]))] += gx[at] * gx[at] + gy[at] * gy[at];
  return ([x, y]) => {
    const bin = binOf(Math.atan2(y, x));
    return bins[(bin + BINS - 1) % BINS] + bins[bin] + bins[(bin + 1) % BINS];
  };
}
