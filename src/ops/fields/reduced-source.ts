// A photo as synthesis sees it: reduced, with the pixels that may not be copied and the lattice that patches keep to.
import { type Displacement, displaced } from '../geometry/displacement.ts';
import { type Homography, type Point, transform } from '../geometry/homography.ts';
import { type Bitmap, meanColour, type Size, varianceOfBitmap } from '../image/bitmap.ts';
import { allocateBitmap, resampleInto } from '../image/kernel-bitmaps.ts';
import { LUMA, type Plane } from '../image/plane.ts';
import type { Arena } from '../kernels/arena.ts';
import { SummedArea } from '../patches/summed-area.ts';
import { wrapped } from '../patches/work.ts';
import { Taps } from '../tensor/taps.ts';
import { orientationFeatures } from './match-features.ts';
import { momentsOf } from './moments.ts';

export interface ReducedSource extends Bitmap {
  /** The source's pixel at which it starts. */
  origin: Point;
  /** 1 where a pixel may not be copied. */
  barred: Uint8Array;
  /** What is matched beside the colours. */
  features: Bitmap;
  /** As in `momentsOf`, for each cell. */
  moments: Plane[];
  /** Of a source that wraps: it goes on past this width and height, which need not be whole, with its start again. */
  period?: Point;
}

/** Moments, usage and noise are kept by cells of 2^CELL_BITS pixels a side. */
export const CELL_BITS = 2;

/** A search takes in at most this many pixels a side, from the middle of a larger source. */
const LARGEST_SIDE = 768;
/** A source that wraps is continued by this share of its side, so that a patch can start nearly anywhere in it. */
const WRAPPED_SHARE = 0.75;
/** The features' variance, against the colours'. */
const FEATURE_WEIGHT = 0.7;

/** Output i is a tent of half-width `step` around the input place start + (i + ½)·step. */
function reductionTaps(size: number, outputs: number, start: number, step: number, wraps = false): Taps {
  const reach = Math.max(1, step);
  const rows = Array.from({ length: outputs }, (_, i) => {
    const centre = start + (i + 0.5) * step - 0.5;
    const first = wraps
      ? Math.floor(centre - reach) + 1
      : Math.max(0, Math.min(size - 1, Math.floor(centre - reach) + 1));
    const count = Math.max(1, Math.min(wraps ? Infinity : size, Math.ceil(centre + reach)) - first);
    const weights = Array.from({ length: count }, (_, k) => Math.max(1e-6, 1 - Math.abs(first + k - centre) / reach));
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight, k): [number, number] => [wrapped(first + k, size), weight / total]);
  });
  return new Taps(size, rows);
}

export interface Avoided {
  /** Over ½ is avoided. */
  mask: Plane;
  /** From shares of the source to shares of the mask. */
  warp: Homography;
}

/** Marks each reduced pixel that has any avoided one under it or within `margin` reduced pixels. */
function barredOf(
  size: Size,
  toShares: (x: number, y: number) => Point,
  { mask, warp }: Avoided,
  margin: number,
): Uint8Array {
  const barred = new Uint8Array(size.width * size.height);
  const marks = new Uint8Array(mask.data.length);
  for (let i = 0; i < marks.length; i++) marks[i] = mask.data[i] >= 0.5 ? 1 : 0;
  if (!marks.includes(1)) return barred;
  const sums = new SummedArea(marks, mask.width, mask.height);
  // Where each corner of a reduced pixel lies in the mask, out to the margin.
  const [across, down] = [size.width, size.height].map((side) => side + 2 * margin + 1);
  const columns = new Float64Array(across * down);
  const rows = new Float64Array(across * down);
  for (let at = 0; at < columns.length; at++) {
    const place = transform(warp, toShares((at % across) - margin, Math.floor(at / across) - margin));
    columns[at] = place[0] * mask.width;
    rows[at] = place[1] * mask.height;
  }
  const span = 2 * margin + 1;
  for (let pixel = 0; pixel < barred.length; pixel++) {
    const a = Math.floor(pixel / size.width) * across + (pixel % size.width);
    const b = a + span * across;
    const left = Math.floor(Math.min(columns[a], columns[a + span], columns[b], columns[b + span]) + 1e-3);
    const top = Math.floor(Math.min(rows[a], rows[a + span], rows[b], rows[b + span]) + 1e-3);
    const right = Math.ceil(Math.max(columns[a], columns[a + span], columns[b], columns[b + span]) - 1e-3);
    const bottom = Math.ceil(Math.max(rows[a], rows[a + span], rows[b], rows[b + span]) - 1e-3);
    barred[pixel] = sums.sum(left, top, right - left, bottom - top) > 0 ? 1 : 0;
  }
  return barred;
}

/** The marks of one period of a source that wraps, continued to its whole size. */
function continued(marks: Uint8Array, once: Size, period: Point, { width, height }: Size): Uint8Array {
  const within = (place: number, axis: number, side: number): number =>
    Math.min(side - 1, Math.floor((place + 0.5) % period[axis]));
  return new Uint8Array(width * height).map(
    (_, i) => marks[within(Math.floor(i / width), 1, once.height) * once.width + within(i % width, 0, once.width)],
  );
}

/** The share of a reduced source's area that is not a repetition. */
export function distinctShare({ width, height, period }: ReducedSource): number {
  return period ? (period[0] * period[1]) / (width * height) : 1;
}

/** Whether a source is small enough to be searched across its edges. */
export function canWrap({ width, height }: Size, step: Point): boolean {
  return (1 + WRAPPED_SHARE) * Math.max(width / step[0], height / step[1]) <= LARGEST_SIDE;
}

/** `picture`, taken to have the size `source`, with one pixel for each `step` of those. */
export function reduceSource(
  picture: Bitmap,
  source: Size & { displacement?: Displacement; wraps?: boolean },
  step: Point,
  avoided: Avoided | undefined,
  margin: number,
  arena: Arena,
): ReducedSource {
  const { wraps } = source;
  const sides = [source.width, source.height];
  const period: Point | undefined = wraps ? [sides[0] / step[0], sides[1] / step[1]] : undefined;
  const [width, height] = sides.map((side, axis) =>
    Math.max(1, Math.min(LARGEST_SIDE, Math.floor(((wraps ? 1 + WRAPPED_SHARE : 1) * side) / step[axis]))),
  );
  const [left, top] = [width, height].map((count, axis) =>
    Math.max(0, Math.floor((sides[axis] - count * step[axis]) / 2)),
  );
  const zoomX = picture.width / source.width;
  const zoomY = picture.height / source.height;
  const [bitmap, fine] = [1, 2].map((times) =>
    resampleInto(
      allocateBitmap({ width: times * width, height: times * height }, arena),
      picture,
      reductionTaps(picture.height, times * height, top * zoomY, (step[1] * zoomY) / times, wraps),
      reductionTaps(picture.width, times * width, left * zoomX, (step[0] * zoomX) / times, wraps),
    ),
  );
  const toShares = (x: number, y: number): Point => {
    const place: Point = [(left + x * step[0]) / source.width, (top + y * step[1]) / source.height];
    return source.displacement ? displaced(source.displacement, place) : place;
  };
  const once = period ? { width: Math.ceil(period[0]), height: Math.ceil(period[1]) } : bitmap;
  const marks = avoided && barredOf(once, toShares, avoided, margin);
  const barred = marks && period ? continued(marks, once, period, bitmap) : (marks ?? new Uint8Array(width * height));
  const moments = momentsOf(
    picture,
    { width: ((width - 1) >> CELL_BITS) + 1, height: ((height - 1) >> CELL_BITS) + 1 },
    [left * zoomX, top * zoomY],
    [2 ** CELL_BITS * step[0] * zoomX, 2 ** CELL_BITS * step[1] * zoomY],
    meanColour(bitmap).reduce((sum, value, c) => sum + LUMA[c] * value, 0),
    wraps,
  );
  return {
    ...bitmap,
    moments,
    origin: [left, top],
    barred,
    period,
    features: orientationFeatures(fine, FEATURE_WEIGHT * varianceOfBitmap(bitmap)),
  };
}
