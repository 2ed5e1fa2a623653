// Finds how far a near-regular surface strays from its lattice.
// Each round averages the cells into a template, and moves each neighbourhood towards it by a Lucas-Kanade step.
import type { Displacement } from '../geometry/displacement.ts';
import { affine, type Homography, invert, type Point } from '../geometry/homography.ts';
import { cross } from '../geometry/vectors.ts';
import type { Size } from '../image/bitmap.ts';
import {
  blurred,
  difference,
  gradientsOf,
  lowPass,
  meanOf,
  type Plane,
  pooled,
  product,
  sampleAt,
  stretched,
} from '../image/plane.ts';
import { clamp } from './smooth-factor.ts';

export interface Deformation {
  /** From shares of the regular picture to shares of the given one. */
  displacement: Displacement;
  /** The regular picture's width and height, as shares of the given one's. */
  crop: Point;
  /** The share of the variance that the mean cell explains, without and with the displacement. */
  before: number;
  after: number;
}

/** The template has this many bins along each lattice vector. */
const BINS = 16;
/** Lengths are in periods, the side of a square with the area of a cell. */
const NODE_SPACING = 0.25;
/** The σ of the blur on the picture, and of the neighbourhood that moves as one, from coarse to fine. */
const ROUNDS = [
  { blur: 0.08, window: 0.9 },
  { blur: 0.08, window: 0.7 },
  { blur: 0.08, window: 0.5 },
  { blur: 0.04, window: 0.4 },
  { blur: 0.04, window: 0.3 },
  { blur: 0.04, window: 0.3 },
];
/** Added to the normal equations, against their mean diagonal, so that places with no edges stay put. */
const DAMPING = 0.1;
/** How far a place may move in one round, and the σ of the blur on the shifts after it. */
const LARGEST_STEP = 0.1;
const SMOOTHING = 0.15;

/** For each pixel, the template's bin that it falls in. */
function binsOf({ width, height }: Size, toCells: Homography): Uint16Array {
  const bins = new Uint16Array(width * height);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const s = Math.floor(BINS * (toCells[0] * x + toCells[1] * y)) & (BINS - 1);
      const t = Math.floor(BINS * (toCells[3] * x + toCells[4] * y)) & (BINS - 1);
      bins[i] = t * BINS + s;
    }
  }
  return bins;
}

/** The picture with each pixel replaced by the mean of its bin. */
function meanCells({ width, height, data }: Plane, bins: Uint16Array): Plane {
  const sums = new Float32Array(BINS * BINS);
  const counts = new Float32Array(BINS * BINS);
  for (let i = 0; i < data.length; i++) {
    sums[bins[i]] += data[i];
    counts[bins[i]]++;
  }
  const means = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) means[i] = sums[bins[i]] / counts[bins[i]];
  return { width, height, data: means };
}

function explainedShare(plane: Plane, bins: Uint16Array): number {
  return meanOf(product(plane, meanCells(plane, bins))) / (meanOf(product(plane, plane)) + 1e-9);
}

function shifted(plane: Plane, shifts: Plane[]): Plane {
  const [across, down] = shifts.map((shift) => stretched(shift, plane).data);
  const data = new Float32Array(plane.data.length);
  for (let y = 0, i = 0; y < plane.height; y++)
    for (let x = 0; x < plane.width; x++, i++) data[i] = sampleAt(plane, x + 0.5 + across[i], y + 0.5 + down[i]);
  return { ...plane, data };
}

/** Adds one Lucas-Kanade step to the shifts. `window` is in nodes, and `limit` in pixels. */
function stepTowards(template: Plane, seen: Plane, shifts: Plane[], window: number, limit: number): void {
  const [gx, gy] = gradientsOf(template);
  const error = difference(template, seen);
  const sumOf = (a: Plane, b: Plane): Float32Array => blurred(pooled(product(a, b), shifts[0]), window).data;
  const xx = sumOf(gx, gx);
  const xy = sumOf(gx, gy);
  const yy = sumOf(gy, gy);
  const ex = sumOf(gx, error);
  const ey = sumOf(gy, error);
  const damping = (DAMPING * (meanOf({ data: xx }) + meanOf({ data: yy }))) / 2 + 1e-12;
  for (let node = 0; node < xx.length; node++) {
    const a = xx[node] + damping;
    const b = yy[node] + damping;
    const determinant = a * b - xy[node] * xy[node];
    shifts[0].data[node] += clamp((b * ex[node] - xy[node] * ey[node]) / determinant, -limit, limit);
    shifts[1].data[node] += clamp((a * ey[node] - xy[node] * ex[node]) / determinant, -limit, limit);
  }
}

/** Crops each side by as much as the shifts there lead out of the picture. */
function croppedToPicture(shifts: Plane[], size: Size): Pick<Deformation, 'displacement' | 'crop'> {
  const { width, height } = shifts[0];
  const sides = [size.width, size.height];
  const start = [0, 0];
  const end = [1, 1];
  for (let node = 0; node < width * height; node++) {
    const place = [(node % width) / (width - 1), Math.floor(node / width) / (height - 1)];
    for (let axis = 0; axis < 2; axis++) {
      const shift = shifts[axis].data[node] / sides[axis];
      if (place[axis] + shift < 0) start[axis] = Math.max(start[axis], -shift);
      if (place[axis] + shift > 1) end[axis] = Math.min(end[axis], 1 - shift);
    }
  }
  const data = new Float32Array(2 * width * height);
  for (let node = 0; node < width * height; node++) {
    const place = [(node % width) / (width - 1), Math.floor(node / width) / (height - 1)];
    const uncropped = place.map((share, axis) => start[axis] + share * (end[axis] - start[axis]));
    for (let axis = 0; axis < 2; axis++) {
      const shift = sampleAt(shifts[axis], uncropped[0] * width, uncropped[1] * height) / sides[axis];
      data[2 * node + axis] = uncropped[axis] + shift - place[axis];
    }
  }
  return { displacement: { width, height, data }, crop: [end[0] - start[0], end[1] - start[1]] };
}

/** `basis` is in the plane's pixels. */
export function findDeformation(brightness: Plane, basis: [Point, Point]): Deformation {
  const period = Math.sqrt(Math.abs(cross(...basis)));
  const bins = binsOf(brightness, invert(affine(...basis)));
  const detail = difference(brightness, lowPass(brightness, period / 2));
  const [width, height] = [brightness.width, brightness.height].map((side) =>
    Math.max(2, Math.round(side / (NODE_SPACING * period))),
  );
  let shifts = [0, 1].map((): Plane => ({ width, height, data: new Float32Array(width * height) }));
  for (const { blur, window } of ROUNDS) {
    const seen = shifted(blurred(detail, blur * period), shifts);
    stepTowards(meanCells(seen, bins), seen, shifts, window / NODE_SPACING, LARGEST_STEP * period);
    shifts = shifts.map((shift) => blurred(shift, SMOOTHING / NODE_SPACING));
  }
  return {
    ...croppedToPicture(shifts, brightness),
    before: explainedShare(detail, bins),
    after: explainedShare(shifted(detail, shifts), bins),
  };
}
