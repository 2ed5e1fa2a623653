// Patches that join well are seldom typical of the photo: they are its smoother or its sharper parts. These are the
// statistics that the result is held to, as Kopf et al. (2007) hold theirs to the exemplar's histogram.
import type { Point } from '../geometry/homography.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { LUMA, type Plane } from '../image/plane.ts';

/** Pixels that are read for each cell. */
const SAMPLES = 24;
/** The distances, in pixels, over which differences of brightness are taken. */
const LAGS = [1, 4];
/** Steps of the R2 sequence, which spreads samples evenly and has no period that a pattern could share. */
export const R2: Point = [0.7548776662, 0.569840291];
const COLOURS = 3;

/**
 * For each cell of a grid over the picture: its mean colour, the square of its brightness less `mean`, and the squared
 * differences across and down at each lag. `origin` and `cell` are in the picture's pixels.
 */
export function momentsOf(
  { width, height, data }: Bitmap,
  grid: Size,
  origin: Point,
  cell: Point,
  mean: number,
  wraps = false,
): Plane[] {
  const planes = Array.from(
    { length: COLOURS + 1 + 2 * LAGS.length },
    () => new Float32Array(grid.width * grid.height),
  );
  const lumaAt = (x: number, y: number): number => {
    const at = 3 * ((y < height ? y : height - 1) * width + (x < width ? x : width - 1));
    return LUMA[0] * data[at] + LUMA[1] * data[at + 1] + LUMA[2] * data[at + 2];
  };
  for (let i = 0, n = 0; i < grid.width * grid.height; i++) {
    const left = origin[0] + (i % grid.width) * cell[0];
    const top = origin[1] + Math.floor(i / grid.width) * cell[1];
    for (let sample = 0; sample < SAMPLES; sample++, n++) {
      const u = Math.floor(left + (n * R2[0] - Math.floor(n * R2[0])) * cell[0]);
      const v = Math.floor(top + (n * R2[1] - Math.floor(n * R2[1])) * cell[1]);
      const x = wraps ? u % width : Math.min(width - 1, u);
      const y = wraps ? v % height : Math.min(height - 1, v);
      const luma = lumaAt(x, y);
      for (let c = 0; c < COLOURS; c++) planes[c][i] += data[3 * (y * width + x) + c] / SAMPLES;
      planes[COLOURS][i] += ((luma - mean) * (luma - mean)) / SAMPLES;
      for (let k = 0; k < LAGS.length; k++) {
        const across = lumaAt(x + LAGS[k], y) - luma;
        const down = lumaAt(x, y + LAGS[k]) - luma;
        planes[COLOURS + 1 + 2 * k][i] += (across * across) / SAMPLES;
        planes[COLOURS + 2 + 2 * k][i] += (down * down) / SAMPLES;
      }
    }
  }
  return planes.map((values) => ({ ...grid, data: values }));
}

/**
 * The moments of several photos, less their common mean and scaled to be compared: colours by the deviation of the
 * brightness, and squares by their own mean. A cell counts by its `weights`, from 0 to 1.
 */
export function standardized(moments: Plane[][], weights: Float32Array[]): Plane[][] {
  const means = moments[0].map((_, k) => {
    let sum = 0;
    let count = 1e-6;
    moments.forEach(({ [k]: { data } }, photo) => {
      for (let i = 0; i < data.length; i++) {
        sum += weights[photo][i] * data[i];
        count += weights[photo][i];
      }
    });
    return sum / count;
  });
  const scales = means.map((mean, k) => (k < COLOURS ? Math.sqrt(means[COLOURS] + 1e-4) : mean + 1e-5));
  return moments.map((planes, photo) =>
    planes.map(({ data, ...size }, k) => ({
      ...size,
      data: data.map((value, i) => (weights[photo][i] * (value - means[k])) / scales[k]),
    })),
  );
}
