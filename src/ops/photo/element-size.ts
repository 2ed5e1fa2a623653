// The size of a texture's elements, from how its variance is spread over scales.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { blurred, channelsOf, difference, gradientsOf, halved, type Plane, varianceOf } from '../image/plane.ts';

/** A band between blurs of σ and 2σ responds most to discs of this many σ across. */
const DIAMETER = 4;
/** The elements are the largest things that have this share of the strongest band's variance. */
const SIGNIFICANT = 0.7;
const LEAST_SIDE = 12;
const MOST_ASPECT = 8;

interface Band {
  variance: number;
  /** Width over height of what is as coarse or coarser. */
  aspect: number;
}

/** Octave n lies between blurs of 0.75·2ⁿ and 1.5·2ⁿ pixels. */
function octavesOf(bitmap: Bitmap): Band[] {
  const bands: Band[] = [];
  let levels = channelsOf(bitmap).map((plane) => blurred(plane, 0.75));
  while (Math.min(levels[0].width, levels[0].height) >= LEAST_SIDE) {
    const smooth = levels.map((plane) => blurred(plane, 1.3));
    const details = levels.map((plane, channel): Plane => difference(plane, smooth[channel]));
    const [across, down] = gradientsOf(levels[1]).map((plane) => varianceOf(plane) + 1e-12);
    bands.push({
      variance: details.reduce((sum, plane) => sum + varianceOf(plane), 0),
      aspect: Math.sqrt(down / across),
    });
    levels = smooth.map(halved);
  }
  return bands;
}

/** In the bitmap's pixels. */
export function elementSize(bitmap: Bitmap): Size {
  const bands = octavesOf(bitmap);
  if (bands.length === 0) return { width: 1, height: 1 };
  const least = SIGNIFICANT * Math.max(...bands.map(({ variance }) => variance));
  const last = least > 0 ? bands.findLastIndex(({ variance }) => variance >= least) : 0;
  const here = bands[last].variance;
  const next = bands.at(last + 1)?.variance;
  // The variance falls through the threshold about half an octave past the elements' own scale.
  const octave = last - 0.5 + (next === undefined || here <= next ? 0.5 : (here - least) / (here - next));
  const side = DIAMETER * 0.75 * 2 ** octave;
  // A round blur makes things rounder, so their shape is taken at a finer scale than their size.
  const { aspect } = bands[Math.max(0, last - 2)];
  const stretch = Math.sqrt(Math.max(1 / MOST_ASPECT, Math.min(MOST_ASPECT, aspect)));
  return { width: Math.min(bitmap.width, side * stretch), height: Math.min(bitmap.height, side / stretch) };
}

/** The side of a square element of the same area. */
export function meanSide({ width, height }: Size): number {
  return Math.sqrt(width * height);
}
