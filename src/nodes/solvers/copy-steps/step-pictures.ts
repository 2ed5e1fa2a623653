// The pictures of one step of a copying method.
import type { CopyState, CostMap, Trace } from '../../../ops/copying/steps.ts';
import type { Bitmap, Picture, Size } from '../../../ops/image/bitmap.ts';
import { writeHeat } from '../../../ops/image/heat.ts';
import { fitWithin } from '../../../ops/image/tensors.ts';

const LARGEST_SIDE = 1024;
/** The greys of the checkerboard that stands for unknown pixels, and its squares along the longer side. */
const CHECKER = { greys: [0.2, 0.26], squares: 24 };
const SHOWING_THROUGH = 0.5;
/** The colour of positions that may not be used. The legend has it too. */
const BARRED = [0.27, 0.38, 0.52];
/** Costs above this quantile all get the darkest colour, which leaves the scale to the good matches. */
const DARKEST_QUANTILE = 0.7;
const QUANTILE_SAMPLES = 4096;

/** Writes the RGB colour of a pixel, in 0..1. */
type Painter = (pixel: number, colour: Float32Array, x: number, y: number) => void;

/** A large picture is sampled at its nearest pixels. */
function painted(size: Size, paint: Painter, limit = LARGEST_SIDE): Picture {
  const { width, height } = fitWithin(size.width, size.height, limit);
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const colour = new Float32Array(3);
  for (let row = 0, at = 0; row < height; row++) {
    const y = Math.floor(((row + 0.5) * size.height) / height);
    for (let column = 0; column < width; column++, at += 4) {
      const x = Math.floor(((column + 0.5) * size.width) / width);
      paint(y * size.width + x, colour, x, y);
      for (let c = 0; c < 3; c++) rgba[at + c] = 255 * colour[c];
    }
  }
  return { width, height, rgba };
}

function copying({ data }: Bitmap): Painter {
  return (pixel, colour) => {
    for (let c = 0; c < 3; c++) colour[c] = data[3 * pixel + c];
  };
}

function orUnknown({ width, height }: Size, isKnown: (pixel: number) => boolean, paint: Painter): Painter {
  const square = Math.ceil(Math.max(width, height) / CHECKER.squares);
  return (pixel, colour, x, y) => {
    if (isKnown(pixel)) paint(pixel, colour, x, y);
    else colour.fill(CHECKER.greys[(Math.floor(x / square) + Math.floor(y / square)) & 1]);
  };
}

export function plainPicture(bitmap: Bitmap, limit?: number): Picture {
  return painted(bitmap, copying(bitmap), limit);
}

/** A pixel that is not made yet is mid-grey, or holds the noise or the coarser level. Those show through dimly. */
export function pictureSoFar({ picture, field }: CopyState): Picture {
  const paint = orUnknown(picture, (pixel) => field[pixel] >= 0, copying(picture));
  return painted(picture, (pixel, colour, x, y) => {
    paint(pixel, colour, x, y);
    if (field[pixel] >= 0) return;
    for (let c = 0; c < 3; c++) colour[c] += SHOWING_THROUGH * (picture.data[3 * pixel + c] - 0.5);
  });
}

/** The pixels of the place that count in the cost. */
export function knownPicture({ before, weights }: Trace): Picture {
  return painted(
    before,
    orUnknown(before, (pixel) => weights[pixel] > 0, copying(before)),
  );
}

/** The least and the darkest of the costs. Both are 0 if none is finite. */
export function costRange(maps: CostMap[]): { low: number; high: number } {
  let low = Infinity;
  let highest = -Infinity;
  let count = 0;
  for (const { costs } of maps) {
    for (const cost of costs) {
      if (cost < low) low = cost;
      if (!(cost < Infinity)) continue;
      highest = Math.max(highest, cost);
      count++;
    }
  }
  const every = Math.ceil(count / QUANTILE_SAMPLES);
  const samples: number[] = [];
  let seen = 0;
  for (const { costs } of maps)
    for (const cost of costs) if (cost < Infinity && seen++ % every === 0) samples.push(cost);
  samples.sort((a, b) => a - b);
  if (count === 0) return { low: 0, high: 0 };
  const high = samples[Math.floor(DARKEST_QUANTILE * samples.length)];
  return { low, high: high > low ? high : highest };
}

/** Low costs are bright. Where no patch or window fits, the exemplar shows dimly. */
export function costPicture(map: CostMap, { low, high }: { low: number; high: number }): Picture {
  const { width, height, costs, exemplar, offsets } = map;
  const left = offsets ? 0 : Math.floor(map.left);
  const top = offsets ? 0 : Math.floor(map.top);
  return painted(offsets ? map : exemplar, (pixel, colour, x, y) => {
    if (x < left || y < top || x >= left + width || y >= top + height)
      return void colour.fill(0.15 + 0.3 * exemplar.data[3 * pixel + 1]);
    const cost = costs[(y - top) * width + x - left];
    if (!(cost < Infinity)) colour.set(BARRED);
    else writeHeat(cost <= low ? 1 : Math.max(0, 1 - (cost - low) / (high - low)), colour, 0);
  });
}

/** By pixel of the place: the squared colour difference to the chosen match, or NaN where nothing is known. */
export function errorsOf({ join, before, weights, chosen }: Trace): Float32Array {
  const squared = (at: number): number => (before.data[at] - chosen.picture.data[at]) ** 2;
  return (
    join?.errors ??
    weights.map((weight, i) => (weight > 0 ? squared(3 * i) + squared(3 * i + 1) + squared(3 * i + 2) : NaN))
  );
}

export function errorPicture(place: Size, errors: Float32Array, peak: number): Picture {
  return painted(
    place,
    orUnknown(
      place,
      (pixel) => !Number.isNaN(errors[pixel]),
      (pixel, colour) => writeHeat(errors[pixel] / (peak || 1), colour, 0),
    ),
  );
}

/** The place once the patch is in it. */
export function joinedPicture({ before, chosen }: Trace, { errors, shares }: Required<Trace>['join']): Picture {
  const mix: Painter = (pixel, colour) => {
    for (let c = 0, at = 3 * pixel; c < 3; c++, at++)
      colour[c] = before.data[at] + shares[pixel] * (chosen.picture.data[at] - before.data[at]);
  };
  return painted(
    before,
    orUnknown(before, (pixel) => shares[pixel] > 0 || !Number.isNaN(errors[pixel]), mix),
  );
}

/** The pixel edges at which the patch's share crosses a half, as an SVG path, and the mean error beside them. */
export function cutOf(
  { width, height }: Size,
  { errors, shares }: Required<Trace>['join'],
): { path: string; error?: number } {
  const segments: string[] = [];
  const beside: number[] = [];
  const test = (a: number, b: number, segment: string): void => {
    const known = [errors[a], errors[b]].filter((error) => !Number.isNaN(error));
    if (known.length === 0) return;
    segments.push(segment);
    beside.push(known.reduce((sum, error) => sum + error) / known.length);
  };
  const isNew = (pixel: number): boolean => shares[pixel] >= 0.5;
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      if (x > 0 && isNew(pixel) !== isNew(pixel - 1)) test(pixel, pixel - 1, `M${x} ${y}v1`);
      if (y > 0 && isNew(pixel) !== isNew(pixel - width)) test(pixel, pixel - width, `M${x} ${y}h1`);
    }
  }
  const error = beside.length > 0 ? beside.reduce((sum, value) => sum + value) / beside.length : undefined;
  return { path: segments.join(''), error };
}
