// The perspective of loose elements, from a texture gradient: they shrink steadily with distance.
import { compose, type Point, scaling, sharesToPixels, transform } from '../geometry/homography.ts';
import { LeastSquares } from '../geometry/least-squares.ts';
import { combination, dot, length, scaled } from '../geometry/vectors.ts';
import { blurred, type Plane, pooled, sampleAt, varianceOf } from '../image/plane.ts';
import { type Perspective, rectify } from './rectify.ts';

const PARTS = 6;
/** The least change in coarseness across the photo, and the share of all its variation that a steady change must explain. */
const LEAST_TREND = 0.33;
const LEAST_EXPLAINED = 0.45;
/** The two octaves' trends must point the same way, to this cosine. */
const LEAST_AGREEMENT = 0.7;
/** How much nearness changes with coarseness, as a first guess that each round corrects. */
const STEP = 0.6;
const ROUNDS = 3;
const MOST_CHANGE = 0.7;

interface Trend {
  /** From one side to the other, along x and y. */
  change: Point;
  explained: number;
}

/** Coarseness is the logarithm of one octave's amplitude over the next finer one's. These are its trends for two such pairs. */
function coarsenessTrends(luma: Plane): Trend[] {
  const levels = [0.5, 1, 2, 4].map((sigma) => blurred(luma, sigma).data);
  const amplitudes = [0, 1, 2].map((level) => {
    const fine = levels[level];
    const coarse = levels[level + 1];
    const data = new Float32Array(luma.data.length);
    for (let i = 0; i < data.length; i++) data[i] = Math.abs(fine[i] - coarse[i]) + 1e-4;
    return pooled({ ...luma, data }, { width: PARTS, height: PARTS }).data;
  });
  const termsAt = (part: number): number[] => [
    1,
    ((part % PARTS) + 0.5) / PARTS,
    (Math.floor(part / PARTS) + 0.5) / PARTS,
  ];
  return [0, 1].map((level) => {
    const data = amplitudes[level].map((fine, part) => Math.log(amplitudes[level + 1][part] / fine));
    const system = new LeastSquares(3);
    data.forEach((value, part) => system.add(termsAt(part), value));
    const [, x, y] = system.solve();
    const left = data.map((value, part) => value - x * termsAt(part)[1] - y * termsAt(part)[2]);
    return { change: [x, y], explained: 1 - varianceOf({ data: left }) / (varianceOf({ data }) + 1e-9) };
  });
}

function rectified(luma: Plane, perspective: Perspective): Plane | undefined {
  const found = rectify(perspective, luma);
  if (!found) return undefined;
  const { width, height } = found;
  const map = compose(sharesToPixels(luma), found.warp, scaling(1 / width, 1 / height));
  const data = new Float32Array(width * height);
  for (let i = 0; i < data.length; i++) {
    const [x, y] = transform(map, [(i % width) + 0.5, Math.floor(i / width) + 0.5]);
    data[i] = sampleAt(luma, x, y);
  }
  return { width, height, data };
}

export function perspectiveOfSizes(luma: Plane): Perspective | undefined {
  if (Math.min(luma.width, luma.height) < 16 * PARTS) return undefined;
  const [fine, coarse] = coarsenessTrends(luma);
  // A blur that grows across the photo changes the fine octaves most, and is no perspective.
  const fineSize = length(fine.change);
  const coarseSize = length(coarse.change);
  if (coarseSize < Math.max(LEAST_TREND, fineSize) || coarse.explained < LEAST_EXPLAINED) return undefined;
  if (dot(fine.change, coarse.change) < LEAST_AGREEMENT * fineSize * coarseSize) return undefined;
  const perspectiveOf = ([x, y]: Point): Perspective => ({
    centre: [luma.width / 2, luma.height / 2],
    gradient: [x / luma.width, y / luma.height],
  });
  let change = scaled(coarse.change, STEP);
  for (let round = 1; round < ROUNDS; round++) {
    const plane = rectified(luma, perspectiveOf(change));
    if (plane) change = combination(1, change, STEP, coarsenessTrends(plane)[1].change);
    change = scaled(change, Math.min(1, MOST_CHANGE / length(change)));
  }
  return perspectiveOf(change);
}
