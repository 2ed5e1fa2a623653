// A photo as synthesis sees it: reduced, with the pixels that may not be copied and the lattice that patches keep to.
import { type Homography, type Point, transform } from '../geometry/homography.ts';
import { type Bitmap, type Size, varianceOfBitmap } from '../image/bitmap.ts';
import { allocateBitmap, resampleInto } from '../image/kernel-bitmaps.ts';
import type { Plane } from '../image/plane.ts';
import type { Arena } from '../kernels/arena.ts';
import { SummedArea } from '../patches/summed-area.ts';
import { Taps } from '../tensor/taps.ts';
import { orientationFeatures } from './match-features.ts';

export interface ReducedSource extends Bitmap {
  /** The source's pixel at which it starts. */
  origin: Point;
  /** 1 where a pixel may not be copied. */
  barred: Uint8Array;
  /** What is matched beside the colours. */
  features: Bitmap;
}

/** A search takes in at most this many pixels a side, from the middle of a larger source. */
const LARGEST_SIDE = 768;
/** The features' variance, against the colours'. */
const FEATURE_WEIGHT = 0.7;

/** Output i is a tent of half-width `step` around the input place start + (i + ½)·step. */
function reductionTaps(size: number, outputs: number, start: number, step: number): Taps {
  const reach = Math.max(1, step);
  const rows = Array.from({ length: outputs }, (_, i) => {
    const centre = start + (i + 0.5) * step - 0.5;
    const first = Math.max(0, Math.min(size - 1, Math.floor(centre - reach) + 1));
    const count = Math.max(1, Math.min(size, Math.ceil(centre + reach)) - first);
    const weights = Array.from({ length: count }, (_, k) => Math.max(1e-6, 1 - Math.abs(first + k - centre) / reach));
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight, k): [number, number] => [first + k, weight / total]);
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
  const reach = margin + 0.5 - 1e-3;
  for (let y = 0, at = 0; y < size.height; y++) {
    for (let x = 0; x < size.width; x++, at++) {
      let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
      for (let corner = 0; corner < 4; corner++) {
        const [u, v] = transform(
          warp,
          toShares(x + 0.5 + (corner & 1 ? reach : -reach), y + 0.5 + (corner & 2 ? reach : -reach)),
        );
        left = Math.min(left, Math.floor(u * mask.width));
        top = Math.min(top, Math.floor(v * mask.height));
        right = Math.max(right, Math.ceil(u * mask.width));
        bottom = Math.max(bottom, Math.ceil(v * mask.height));
      }
      barred[at] = sums.sum(left, top, right - left, bottom - top) > 0 ? 1 : 0;
    }
  }
  return barred;
}

/** `picture`, taken to have the size `source`, with one pixel for each `step` of those. */
export function reduceSource(
  picture: Bitmap,
  source: Size,
  step: Point,
  avoided: Avoided | undefined,
  margin: number,
  arena: Arena,
): ReducedSource {
  const sides = [source.width, source.height];
  const [width, height] = sides.map((side, axis) => Math.max(1, Math.min(LARGEST_SIDE, Math.floor(side / step[axis]))));
  const [left, top] = [width, height].map((count, axis) =>
    Math.max(0, Math.floor((sides[axis] - count * step[axis]) / 2)),
  );
  const [zoomX, zoomY] = [picture.width / source.width, picture.height / source.height];
  const [bitmap, fine] = [1, 2].map((times) =>
    resampleInto(
      allocateBitmap({ width: times * width, height: times * height }, arena),
      picture,
      reductionTaps(picture.height, times * height, top * zoomY, (step[1] * zoomY) / times),
      reductionTaps(picture.width, times * width, left * zoomX, (step[0] * zoomX) / times),
    ),
  );
  const toShares = (x: number, y: number): Point => [
    (left + x * step[0]) / source.width,
    (top + y * step[1]) / source.height,
  ];
  const barred = avoided ? barredOf(bitmap, toShares, avoided, margin) : new Uint8Array(width * height);
  return {
    ...bitmap,
    origin: [left, top],
    barred,
    features: orientationFeatures(fine, FEATURE_WEIGHT * varianceOfBitmap(bitmap)),
  };
}
