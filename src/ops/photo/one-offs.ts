// Finds what occurs only once or twice in a photo, such as a hole, a stain or a leaf, and so would stand out if repeated.
import { compose, invert, type Point, scaling, transform } from '../geometry/homography.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import {
  blurred,
  channelsOf,
  gradientMagnitude,
  LUMA,
  mixOf,
  type Plane,
  planeOf,
  pooled,
  quantileOf,
  sampleAt,
} from '../image/plane.ts';
import { zoomedSize } from '../image/tensors.ts';
import { computedArray } from '../kernels/on-arrays.ts';
import { kernels } from '../kernels/pool.ts';
import type { Lattice } from './pattern.ts';

export const ONE_OFF_PIXELS = 192 ** 2;
const GRID_NODES = 64 ** 2;
const REFERENCES = 500;
/** A place is rare by its distance to the look-alike of this rank, among places at least APART of the side away. */
const RANK = 5;
const APART = 0.2;
/** A distance under this cannot be seen. */
const LEAST_DISTANCE = 0.012;
/** A one-off goes on as far as the rarity is this share of the threshold. */
const HYSTERESIS = 0.55;
/** More spots than this, or more area, are a part of the texture. */
const MOST_SPOTS = 10;
const MOST_AREA = 0.25;
/** Then the threshold is raised by these factors, in case a few stand out from the rest. */
const STRICTER = [1, 1.5, 2];

export interface OneOffs {
  mask: Plane;
  count: number;
}

/** Each node less the median of the same place in the cells around. */
function lessExpected(planes: Plane[], { cells }: Lattice, size: Size): Plane[] {
  const [{ width, height }] = planes;
  const toGrid = compose(scaling(width / size.width, height / size.height), cells);
  const toCells = invert(toGrid);
  const results = planes.map(({ data }) => data.slice());
  const values = new Float32Array(8);
  const others = [] as Point[];
  for (let node = 0; node < width * height; node++) {
    const centre: Point = [(node % width) + 0.5, Math.floor(node / width) + 0.5];
    const cell = transform(toCells, centre);
    others.length = 0;
    for (let k = 0; k < 9; k++) {
      const point = transform(toGrid, [cell[0] + (k % 3) - 1, cell[1] + Math.floor(k / 3) - 1]);
      if (k !== 4 && point[0] >= 0 && point[1] >= 0 && point[0] <= width && point[1] <= height) others.push(point);
    }
    if (others.length === 0) others.push(centre);
    for (let p = 0; p < planes.length; p++) {
      for (let k = 0; k < 8; k++)
        values[k] = k < others.length ? sampleAt(planes[p], others[k][0], others[k][1]) : Infinity;
      values.sort();
      results[p][node] -= (values[(others.length - 1) >> 1] + values[others.length >> 1]) / 2;
    }
  }
  return results.map((data) => ({ width, height, data }));
}

/** `planes` are four. */
function rarityOf(planes: Plane[]): Plane {
  const [{ width, height }] = planes;
  const count = Math.min(REFERENCES, width * height);
  // Steps of the golden ratio spread the references evenly, and line up with no lattice.
  const nodes = Int32Array.from(
    { length: count },
    (_, i) => Math.floor((i * height) / count) * width + Math.floor(((i * 0.618034) % 1) * width),
  );
  const references = Float32Array.from(
    [...nodes].flatMap((node) => [...planes.map(({ data }) => data[node]), node % width, Math.floor(node / width)]),
  );
  const apart = APART * Math.min(width, height);
  const stacked = new Float32Array(4 * width * height);
  planes.forEach(({ data }, i) => stacked.set(data, i * width * height));
  const data = computedArray(width * height, (target, addressOf) => {
    const [own, others] = [stacked, references].map(addressOf);
    kernels().run(
      'rankedDistances',
      { tasks: 1, scratch: 4 * RANK },
      own,
      others,
      target,
      width,
      height,
      count,
      RANK,
      apart,
    );
  });
  return { width, height, data };
}

/** The connected regions above `low` that reach `high` somewhere. */
function spotsOf({ width, height, data }: Plane, low: number, high: number): number[][] {
  const seen = new Uint8Array(data.length);
  const spots = [] as number[][];
  for (let seed = 0; seed < data.length; seed++) {
    if (seen[seed] || data[seed] < high) continue;
    const spot = [seed];
    seen[seed] = 1;
    for (const node of spot) {
      for (let k = 0; k < 25; k++) {
        const x = (node % width) + (k % 5) - 2;
        const y = Math.floor(node / width) + Math.floor(k / 5) - 2;
        if (x < 0 || y < 0 || x >= width || y >= height || seen[y * width + x] || data[y * width + x] < low) continue;
        seen[y * width + x] = 1;
        spot.push(y * width + x);
      }
    }
    spots.push(spot);
  }
  return spots;
}

/** `bitmap` is a reduced copy of a picture of `size`. A one-off is `threshold` times as rare as an unusual place. */
export function findOneOffs(bitmap: Bitmap, size: Size, lattice: Lattice | undefined, threshold: number): OneOffs {
  const grid = zoomedSize(bitmap, Math.min(1, Math.sqrt(GRID_NODES / (bitmap.width * bitmap.height))));
  const looks = [...channelsOf(bitmap), gradientMagnitude(mixOf(bitmap, LUMA))].map((plane) =>
    blurred(pooled(plane, grid), 0.7),
  );
  const rarity = rarityOf(lattice?.kind === 'grid' ? lessExpected(looks, lattice, size) : looks);
  const usual = Math.max(LEAST_DISTANCE, quantileOf(rarity.data, 0.75));
  const spots =
    STRICTER.map((factor) => factor * threshold * usual)
      .map((high) => spotsOf(rarity, HYSTERESIS * high, high))
      .find((found) => found.length <= MOST_SPOTS && found.flat().length <= MOST_AREA * rarity.data.length) ?? [];
  const marks = planeOf(grid, () => 0);
  for (const node of spots.flat()) marks.data[node] = 1;
  const { data: grown } = blurred(marks, 0.8);
  return { mask: planeOf(grid, (i) => Number(grown[i] > 0.08)), count: spots.length };
}
