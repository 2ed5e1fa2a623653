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
const HALF = BLOCK / 2;
/** Keeps rounding from ruling out a block that is just within the tolerance. */
const SLACK = 1.001;

function quarterMean({ width, data }: Bitmap, corner: number): number {
  let sum = 0;
  for (let y = 0; y < HALF; y++) for (let i = 0, at = 3 * (corner + y * width); i < 3 * HALF; i++) sum += data[at + i];
  return sum / (VALUES / 4);
}

function quarterOffsets({ width }: Bitmap): number[] {
  return [0, HALF, HALF * width, HALF * width + HALF];
}

/**
 * Returns a test of whether a picture's block occurs in the exemplar. The means of a block and of its quarters bound the
 * difference from below, so few positions have their pixels compared.
 */
export function blockFinder(exemplar: Bitmap): (picture: Bitmap, corner: number) => boolean {
  const { width, height } = exemplar;
  const columns = Math.max(0, width - BLOCK + 1);
  const rows = Math.max(0, height - BLOCK + 1);
  const quarterAt = new Float32Array(width * height);
  for (let y = 0; y <= height - HALF; y++)
    for (let x = 0; x <= width - HALF; x++) quarterAt[y * width + x] = quarterMean(exemplar, y * width + x);
  const offsets = quarterOffsets(exemplar);
  const corners = new Int32Array(columns * rows).map((_, i) => Math.floor(i / columns) * width + (i % columns));
  const meanAt = new Float32Array(width * height);
  for (const corner of corners) for (let q = 0; q < 4; q++) meanAt[corner] += quarterAt[corner + offsets[q]] / 4;
  corners.sort((a, b) => meanAt[a] - meanAt[b]);
  // In the order of `corners`, so that a search reads it from start to end.
  const quarters = new Float32Array(4 * corners.length).map((_, i) => quarterAt[corners[i >> 2] + offsets[i & 3]]);
  const firstFrom = (mean: number): number => {
    let first = 0;
    for (let last = corners.length; first < last;) {
      const middle = (first + last) >> 1;
      if (meanAt[corners[middle]] < mean) first = middle + 1;
      else last = middle;
    }
    return first;
  };
  const limit = TOLERANCE ** 2 * VALUES;
  const quarterLimit = 4 * TOLERANCE ** 2 * SLACK;
  return (picture, corner) => {
    const [a, b, c, d] = quarterOffsets(picture).map((offset) => quarterMean(picture, corner + offset));
    const mean = (a + b + c + d) / 4;
    const end = firstFrom(mean + TOLERANCE * SLACK);
    for (let k = firstFrom(mean - TOLERANCE * SLACK); k < end; k++) {
      const da = a - quarters[4 * k];
      const db = b - quarters[4 * k + 1];
      const dc = c - quarters[4 * k + 2];
      const dd = d - quarters[4 * k + 3];
      if (da * da + db * db + dc * dc + dd * dd > quarterLimit) continue;
      let sum = 0;
      for (let y = 0; y < BLOCK && sum < limit; y++) {
        const ours = 3 * (corner + y * picture.width);
        const theirs = 3 * (corners[k] + y * width);
        for (let i = 0; i < 3 * BLOCK; i++) sum += (picture.data[ours + i] - exemplar.data[theirs + i]) ** 2;
      }
      if (sum < limit) return true;
    }
    return false;
  };
}
