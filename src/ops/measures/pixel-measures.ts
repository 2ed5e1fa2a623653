// Measures that look only at pixels. Pictures are 8-bit levels, as they would be in a file.
import type { Bitmap } from '../image/bitmap.ts';

export function quantised(bitmap: Bitmap): Bitmap {
  return { ...bitmap, data: bitmap.data.map((value) => Math.round(255 * Math.max(0, Math.min(1, value))) / 255) };
}

/** The squared step across the wrap-around over the 90th percentile of the inner steps, on the worse axis. */
export function seamOf({ width, height, data }: Bitmap): number {
  const down = new Float64Array(height);
  const across = new Float64Array(width);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const here = y * width + x;
      const above = ((y || height) - 1) * width + x;
      const before = y * width + (x || width) - 1;
      for (let c = 0; c < 3; c++) {
        down[y] += (data[3 * here + c] - data[3 * above + c]) ** 2 / (3 * width);
        across[x] += (data[3 * here + c] - data[3 * before + c]) ** 2 / (3 * height);
      }
    }
  }
  const ratioOf = (steps: Float64Array): number => {
    const inner = steps.slice(1).sort();
    const place = 0.9 * (inner.length - 1);
    const percentile = inner[Math.floor(place)] + (inner[Math.ceil(place)] - inner[Math.floor(place)]) * (place % 1);
    return inner.length > 0 ? steps[0] / (percentile + 1e-12) : 0;
  };
  return Math.max(ratioOf(down), ratioOf(across));
}

export const BLOCK = 8;
/** The root mean square difference within which a block counts as copied. */
const TOLERANCE = 3 / 255;
const VALUES = BLOCK * BLOCK * 3;

function meanAt({ width, data }: Bitmap, corner: number): number {
  let sum = 0;
  for (let y = 0; y < BLOCK; y++)
    for (let i = 0, at = 3 * (corner + y * width); i < 3 * BLOCK; i++) sum += data[at + i];
  return sum / VALUES;
}

/**
 * Returns a test of whether a picture's block occurs in the exemplar. Only positions with a similar mean are compared.
 */
export function blockFinder(exemplar: Bitmap): (picture: Bitmap, corner: number) => boolean {
  const columns = Math.max(0, exemplar.width - BLOCK + 1);
  const rows = Math.max(0, exemplar.height - BLOCK + 1);
  const corners = Int32Array.from(
    { length: columns * rows },
    (_, i) => Math.floor(i / columns) * exemplar.width + (i % columns),
  );
  const means = new Float32Array(exemplar.width * exemplar.height);
  for (const corner of corners) means[corner] = meanAt(exemplar, corner);
  corners.sort((a, b) => means[a] - means[b]);
  const limit = TOLERANCE ** 2 * VALUES;
  return (picture, corner) => {
    const mean = meanAt(picture, corner);
    let first = 0;
    for (let last = corners.length; first < last;) {
      const middle = (first + last) >> 1;
      if (means[corners[middle]] < mean - TOLERANCE) first = middle + 1;
      else last = middle;
    }
    for (let k = first; k < corners.length && means[corners[k]] <= mean + TOLERANCE; k++) {
      let sum = 0;
      for (let y = 0; y < BLOCK && sum < limit; y++) {
        const ours = 3 * (corner + y * picture.width);
        const theirs = 3 * (corners[k] + y * exemplar.width);
        for (let i = 0; i < 3 * BLOCK; i++) sum += (picture.data[ours + i] - exemplar.data[theirs + i]) ** 2;
      }
      if (sum < limit) return true;
    }
    return false;
  };
}
