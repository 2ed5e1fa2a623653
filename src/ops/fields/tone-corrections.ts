// Hides steps in tone between patches. Each patch gets a smooth offset that is half of the step at its outline and
// fades inwards, which is the low band of a two-band blend (Burt and Adelson 1983). Detail is left as it is.
import type { Size } from '../image/bitmap.ts';
import { blurred, type Plane } from '../image/plane.ts';
import { PATCH_WORDS } from './field.ts';
import type { PatchReader } from './patch-reader.ts';
import { labelAcross } from './seams.ts';

/** RGB offsets on a grid over a part of a patch's source. They are 0 at its rim and beyond. */
export interface ToneCorrection extends Size {
  /** The source pixel of the first node, and the pixels between nodes. */
  left: number;
  top: number;
  spacing: number;
  data: Float32Array;
}

/** In nodes. */
const SIGMA = 2;
const RIM = 6;
/** A difference well over this is between two things, not two tones of one, and counts little. */
const LARGEST_STEP = 0.15;

function boundsOf(reader: PatchReader, seams: Int32Array): Float64Array {
  const bounds = new Float64Array((4 * reader.field.patches.length) / PATCH_WORDS).fill(-Infinity);
  for (let at = 0; at < seams.length; at += 3) {
    const label = seams[at + 2];
    const u = reader.column(label, seams[at]);
    const v = reader.row(label, seams[at + 1]);
    bounds[4 * label] = Math.max(bounds[4 * label], -u);
    bounds[4 * label + 1] = Math.max(bounds[4 * label + 1], -v);
    bounds[4 * label + 2] = Math.max(bounds[4 * label + 2], u);
    bounds[4 * label + 3] = Math.max(bounds[4 * label + 3], v);
  }
  return bounds;
}

/** `reach` is the σ of the fade, in pixels. A patch with no seam has no correction. */
export function toneCorrections(reader: PatchReader, seams: Int32Array, reach: number): (ToneCorrection | undefined)[] {
  const spacing = Math.max(1, Math.round(reach / SIGMA));
  const bounds = boundsOf(reader, seams);
  const grids = Array.from({ length: bounds.length / 4 }, (_, label) => {
    if (bounds[4 * label] === -Infinity) return undefined;
    const [left, top] = [0, 1].map((side) => -bounds[4 * label + side] - RIM * spacing);
    const [width, height] = [left, top].map(
      (start, side) => Math.ceil((bounds[4 * label + 2 + side] - start) / spacing) + RIM + 1,
    );
    // The sums of the three channels' steps, and their number.
    const sums = [0, 1, 2, 3].map((): Plane => ({ width, height, data: new Float32Array(width * height) }));
    return { left, top, width, height, spacing, sums };
  });
  for (let at = 0; at < seams.length; at += 3) {
    const x = seams[at];
    const y = seams[at + 1];
    const label = seams[at + 2];
    const other = labelAcross(seams, at);
    const i = reader.indexAt(label, x, y);
    const j = reader.indexAt(other, x, y);
    if (i < 0 || j < 0) continue;
    const own = reader.frameOf(label).data;
    const theirs = reader.frameOf(other).data;
    const red = theirs[j] - own[i];
    const green = theirs[j + 1] - own[i + 1];
    const blue = theirs[j + 2] - own[i + 2];
    const squared = (red * red + green * green + blue * blue) / (LARGEST_STEP * LARGEST_STEP);
    const weight = 0.5 / (1 + squared * squared);
    // Each pixel's step is added to both patches, so that their offsets add up to the whole step.
    for (let side = 0; side < 2; side++) {
      const patch = side === 0 ? label : other;
      const grid = grids[patch];
      if (!grid) continue;
      const column = Math.round((reader.column(patch, x) - grid.left) / spacing);
      const row = Math.round((reader.row(patch, y) - grid.top) / spacing);
      if (column < 0 || column >= grid.width || row < 0 || row >= grid.height) continue;
      const node = row * grid.width + column;
      const signed = side === 0 ? weight : -weight;
      grid.sums[0].data[node] += signed * red;
      grid.sums[1].data[node] += signed * green;
      grid.sums[2].data[node] += signed * blue;
      grid.sums[3].data[node]++;
    }
  }
  // What the blurred number comes to on a straight seam.
  const onSeam = (2 * spacing) / (SIGMA * Math.sqrt(2 * Math.PI));
  return grids.map((grid) => {
    if (!grid) return undefined;
    const { sums, ...place } = grid;
    const [red, green, blue, counts] = sums.map((plane) => blurred(plane, SIGMA).data);
    const data = new Float32Array(3 * counts.length);
    for (let node = 0; node < counts.length; node++) {
      const divisor = Math.sqrt(counts[node] * counts[node] + 0.25 * onSeam * onSeam);
      data[3 * node] = red[node] / divisor;
      data[3 * node + 1] = green[node] / divisor;
      data[3 * node + 2] = blue[node] / divisor;
    }
    return { ...place, data };
  });
}

/** Adds the offsets of `count` source pixels from (u, v) on to `target`, from the index `at`. */
export function addCorrection(
  { left, top, spacing, width, height, data }: ToneCorrection,
  u: number,
  v: number,
  count: number,
  target: Float32Array,
  at: number,
): void {
  const row = Math.floor((v - top) / spacing);
  if (row < 0 || row >= height - 1) return;
  const down = (v - top) / spacing - row;
  const end = Math.min(u + count, left + (width - 1) * spacing);
  for (let from = Math.max(u, left); from < end;) {
    const column = Math.floor((from - left) / spacing);
    const start = left + column * spacing;
    const to = Math.min(end, start + spacing);
    for (let c = 0, node = 3 * (row * width + column); c < 3; c++, node++) {
      const first = data[node] + down * (data[node + 3 * width] - data[node]);
      const slope = (data[node + 3] + down * (data[node + 3 * width + 3] - data[node + 3]) - first) / spacing;
      if (first === 0 && slope === 0) continue;
      for (let x = from, index = at + 3 * (from - u) + c; x < to; x++, index += 3) {
        const value = target[index] + first + slope * (x - start);
        target[index] = value < 0 ? 0 : value > 1 ? 1 : value;
      }
    }
    from = to;
  }
}
