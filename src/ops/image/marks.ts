// Binary masks. They are resized by max pooling, so that no marked pixel is lost.
import { type Homography, transform } from '../geometry/homography.ts';
import { largestShift } from '../geometry/warp.ts';
import { type Bitmap, fullScaleOf, type Raster, type Size } from './bitmap.ts';

/** 1 where a pixel is marked, else 0. */
export interface Marks extends Size {
  data: Uint8Array;
}

/** `channels` values for each pixel. */
export interface Samples extends Size {
  data: Float32Array | Uint8Array;
  channels?: number;
}

export function noMarks({ width, height }: Size): Marks {
  return { width, height, data: new Uint8Array(width * height) };
}

/**
 * Stretches `source` over `marks`, and marks each pixel that overlaps a value from `low` up to, but not including,
 * `high`.
 */
export function markRange(marks: Marks, source: Samples, low: number, high = Infinity): Marks {
  const { data, height } = source;
  const length = source.width * (source.channels ?? 1);
  for (let y = 0; y < height; y++) {
    const row = y * length;
    const end = (y + 1) * length;
    for (let at = firstInRange(data, row, end, low, high); at < end; at = firstInRange(data, at, end, low, high)) {
      const start = at;
      while (at < end && data[at] >= low && data[at] < high) at++;
      markRun(marks, source, y, start - row, at - row);
    }
  }
  return marks;
}

function firstInRange(data: Samples['data'], at: number, end: number, low: number, high: number): number {
  // Unrolled for an opaque photo's alpha, which is all above the range: it halves the time.
  while (at + 4 <= end && data[at] >= high && data[at + 1] >= high && data[at + 2] >= high && data[at + 3] >= high)
    at += 4;
  while (at < end && !(data[at] < high && data[at] >= low)) at++;
  return at;
}

/** `start` and `end` count values along a row of the source. */
function markRun(marks: Marks, { width, height, channels = 1 }: Samples, y: number, start: number, end: number): void {
  const left = Math.floor((Math.floor(start / channels) * marks.width) / width);
  const right = Math.ceil((Math.ceil(end / channels) * marks.width) / width);
  for (let row = Math.floor((y * marks.height) / height); row * height < (y + 1) * marks.height; row++)
    marks.data.fill(1, row * marks.width + left, row * marks.width + right);
}

export function resizeMarks(marks: Marks, size: Size): Marks {
  return markRange(noMarks(size), marks, 1);
}

/** `warp` maps normalised coordinates of the result to those of `marks`. Pixels that fall outside are unmarked. */
export function warpMarks(marks: Marks, size: Size, warp: Homography): Marks {
  if (largestShift(warp, marks) < 0.01) return resizeMarks(marks, size);
  // A pixel is looked up at its centre, and its corners may lie in the neighbours of that one.
  const { width, height, data } = dilate(marks, 1);
  const warped = noMarks(marks);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = transform(warp, [(x + 0.5) / width, (y + 0.5) / height]);
      if (u >= 0 && u < 1 && v >= 0 && v < 1)
        warped.data[y * width + x] = data[Math.floor(v * height) * width + Math.floor(u * width)];
    }
  }
  return resizeMarks(warped, size);
}

/** Dilation by a square of radius `margin`. */
export function dilate({ width, height, data }: Marks, margin: number): Marks {
  const grown = noMarks({ width, height });
  // For each column, the first row that the marks seen so far do not reach.
  const reached = new Int32Array(width);
  for (let y = 0; y < height + margin; y++) {
    for (let x = 0, next = 0; y < height && x < width; x++) {
      if (!data[y * width + x]) continue;
      for (next = Math.max(next, x - margin); next <= x + margin && next < width; next++)
        reached[next] = y + margin + 1;
    }
    const row = y - margin;
    for (let x = 0; row >= 0 && x < width; x++) grown.data[row * width + x] = Number(reached[x] > row);
  }
  return grown;
}

/** The marked regions that do not reach the picture's edge. */
export function enclosedRegions({ width, height, data }: Marks): Marks {
  const kept = data.slice();
  const stack = [] as number[];
  const clear = (x: number, y: number): void => {
    if (x < 0 || x >= width || y < 0 || y >= height || !kept[y * width + x]) return;
    kept[y * width + x] = 0;
    stack.push(y * width + x);
  };
  for (let x = 0; x < width; x++) for (const y of [0, height - 1]) clear(x, y);
  for (let y = 0; y < height; y++) for (const x of [0, width - 1]) clear(x, y);
  for (let pixel = stack.pop(); pixel !== undefined; pixel = stack.pop()) {
    const x = pixel % width;
    const y = Math.floor(pixel / width);
    for (const step of [-1, 1]) {
      clear(x + step, y);
      clear(x, y + step);
    }
  }
  return { width, height, data: kept };
}

/** The marked pixels get the mean colour of the others. */
export function withoutMarked(bitmap: Bitmap, marks: Marks): Bitmap {
  const data = bitmap.data.slice();
  const sums = [0, 0, 0];
  let count = 0;
  for (let pixel = 0; pixel < marks.data.length; pixel++) {
    if (marks.data[pixel]) continue;
    count++;
    for (let c = 0; c < 3; c++) sums[c] += data[3 * pixel + c];
  }
  for (let pixel = 0; pixel < marks.data.length; pixel++)
    for (let c = 0; marks.data[pixel] && c < 3; c++) data[3 * pixel + c] = sums[c] / count;
  return { ...bitmap, data };
}

/** A file whose strongest mark is fainter than this is taken to hold only noise, which is not amplified further. */
const MIN_PEAK = 0.1;

/**
 * How strongly each pixel of a mask file is marked, with the strongest as 1. Marks are the opaque parts if there are
 * clear ones, or else the parts of any colour on black, or else the bright parts.
 */
export function markStrengths(raster: Raster): Samples & { data: Float32Array } {
  const { width, height, rgba } = raster;
  const full = fullScaleOf(raster);
  const data = new Float32Array(width * height);
  const measures = [
    (at: number): number => rgba[at + 3],
    (at: number): number => Math.max(rgba[at], rgba[at + 1], rgba[at + 2]),
    (at: number): number => (rgba[at] + rgba[at + 1] + rgba[at + 2]) / 3,
  ];
  let peak = 0;
  for (const measure of measures) {
    let least = Infinity;
    peak = 0;
    for (let pixel = 0; pixel < data.length; pixel++) {
      const value = (data[pixel] = measure(4 * pixel));
      if (value < least) least = value;
      if (value > peak) peak = value;
    }
    if (least <= peak / 2) break;
  }
  const scale = Math.max(peak, MIN_PEAK * full);
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] /= scale;
  return { width, height, data };
}
