import type { PixelMethod } from '../copying/method.ts';
import { InputError } from '../errors.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import { downsampleHole, excludedPixels } from '../patches/holes.ts';
import { usableCentres } from '../patches/patch-field.ts';
import { assertMinimumSide } from '../patches/work.ts';
import type { Tiling } from '../values.ts';
import type { LevelPlan } from './pixel-level.ts';

export interface PixelProblem extends Size {
  /** What errors call the method. */
  name: string;
  /** Its window is odd. */
  method: PixelMethod;
  /** The exemplar's Gaussian pyramid. */
  pyramid: Bitmap[];
  /** With it, the result is the exemplar with this part filled. */
  hole?: Uint8Array;
  /** Pixels of the exemplar that no window may cover. */
  avoid?: Marks;
  tile: Tiling;
  seed: number;
}

/** A level's exemplar must be this many windows a side. */
const MIN_WINDOWS = 3;
/** It must also have this many valid positions. */
const MIN_POSITIONS = 32;
/** The 3×3 of the parent level reach this far. */
const PARENT_RADIUS = 2;

function halfOf({ width, height }: Size): Size {
  return { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
}

/** The mean of each 2×2. */
function halved(bitmap: Bitmap): Bitmap {
  const { width, height } = halfOf(bitmap);
  const at = (x: number, y: number, c: number): number =>
    bitmap.data[3 * (Math.min(y, bitmap.height - 1) * bitmap.width + Math.min(x, bitmap.width - 1)) + c];
  const data = new Float32Array(width * height * 3).map((_, i) => {
    const x = 2 * (Math.floor(i / 3) % width);
    const y = 2 * Math.floor(i / 3 / width);
    return (at(x, y, i % 3) + at(x + 1, y, i % 3) + at(x, y + 1, i % 3) + at(x + 1, y + 1, i % 3)) / 4;
  });
  return { width, height, data };
}

/** The levels that the exemplar has room for, from fine to coarse. */
export function planLevels(problem: PixelProblem): LevelPlan[] {
  const { pyramid, hole, method } = problem;
  const { size: window, shape, parent } = method.neighbourhood;
  const [full] = pyramid;
  assertMinimumSide(`${problem.name} needs an exemplar`, full, 2 * Math.max(shape === 'causal' ? 4 : 0, window));
  const excluded = excludedPixels(hole, problem.avoid);
  const usableIn = (exemplar: Size, radius: number): Int32Array =>
    usableCentres(exemplar, Math.max(window >> 1, radius), excluded && downsampleHole(excluded, full, exemplar));
  const tooSmall = pyramid.findIndex(
    (exemplar) =>
      Math.min(exemplar.width, exemplar.height) < MIN_WINDOWS * Math.max(5, window) ||
      (excluded && usableIn(exemplar, PARENT_RADIUS).length < MIN_POSITIONS),
  );
  const count = tooSmall < 0 ? pyramid.length : Math.max(1, tooSmall);
  const plans: LevelPlan[] = [];
  for (const [level, exemplar] of pyramid.slice(0, count).entries()) {
    const finer = plans.at(-1);
    const { width, height } = hole ? full : problem;
    plans.push({
      level,
      size: finer ? halfOf(finer.size) : { width, height },
      exemplar,
      features: finer ? finer.features.map(halved) : method.cost.features,
      guide: finer?.guide
        ? { source: halved(finer.guide.source), target: halved(finer.guide.target) }
        : method.cost.guide,
      hole: hole && downsampleHole(hole, full, exemplar),
      usable: usableIn(exemplar, parent && level + 1 < count ? PARENT_RADIUS : 0),
    });
  }
  if (plans[0].usable.length === 0)
    throw new InputError(
      `No window of ${window}×${window} lies wholly outside the mask, so there is nothing to copy from. Use a smaller mask or window.`,
    );
  return plans;
}

/** How many pixels of a level are to be made. */
export function openCount({ size, hole }: LevelPlan): number {
  return hole ? hole.reduce((count, missing) => count + Number(missing > 0), 0) : size.width * size.height;
}
