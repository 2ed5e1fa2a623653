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
  const [toCells, results] = [invert(toGrid), planes.map(({ data }) => data.slice())];
  for (let node = 0; node < width * height; node++) {
    const [i, j] = transform(toCells, [(node % width) + 0.5, Math.floor(node / width) + 0.5]);
    const others: Point[] = [];
    for (let k = 0; k < 9; k++) {
      const point = transform(toGrid, [i + (k % 3) - 1, j + Math.floor(k / 3) - 1]);
      if (k !== 4 && point[0] >= 0 && point[1] >= 0 && point[0] <= width && point[1] <= height) others.push(point);
    }
    planes.forEach((plane, p) => {
      const values = others.map(([x, y]) => sampleAt(plane, x, y)).sort((a, b) => a - b);
      results[p][node] -=
        values.length > 0 ? (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2 : plane.data[node];
    });
  }
  return results.map((data) => ({ width, height, data }));
}

/** `planes` are four. */
function rarityOf(planes: Plane[]): Plane {
  const [{ width, height, data: a }, { data: b }, { data: c }, { data: d }] = planes;
  const count = Math.min(REFERENCES, a.length);
  // Steps of the golden ratio spread the references evenly, and line up with no lattice.
  const nodes = Int32Array.from(
    { length: count },
    (_, i) => Math.floor((i * height) / count) * width + Math.floor(((i * 0.618034) % 1) * width),
  );
  const references = Float32Array.from(
    [...nodes].flatMap((node) => [node % width, Math.floor(node / width), a[node], b[node], c[node], d[node]]),
  );
  const [apart, nearest, data] = [APART * Math.min(width, height), new Float32Array(RANK), new Float32Array(a.length)];
  for (let node = 0; node < data.length; node++) {
    nearest.fill(Infinity);
    for (let at = 0; at < references.length; at += 6) {
      const p = a[node] - references[at + 2];
      const q = b[node] - references[at + 3];
      const r = c[node] - references[at + 4];
      const s = d[node] - references[at + 5];
      const squared = p * p + q * q + r * r + s * s;
      if (squared >= nearest[RANK - 1]) continue;
      if (Math.abs((node % width) - references[at]) < apart && Math.abs(node / width - references[at + 1]) < apart)
        continue;
      let rank = RANK - 1;
      for (; rank > 0 && nearest[rank - 1] > squared; rank--) nearest[rank] = nearest[rank - 1];
      nearest[rank] = squared;
    }
    data[node] = nearest[RANK - 1] < Infinity ? Math.sqrt(nearest[RANK - 1]) : 0;
  }
  return { width, height, data };
}

/** The connected regions above `low` that reach `high` somewhere. */
function spotsOf({ width, height, data }: Plane, low: number, high: number): number[][] {
  const [seen, spots] = [new Uint8Array(data.length), [] as number[][]];
  for (let seed = 0; seed < data.length; seed++) {
    if (seen[seed] || data[seed] < high) continue;
    const spot = [seed];
    seen[seed] = 1;
    for (const node of spot) {
      for (let k = 0; k < 25; k++) {
        const [x, y] = [(node % width) + (k % 5) - 2, Math.floor(node / width) + Math.floor(k / 5) - 2];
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
  const looks = [...channelsOf(bitmap), gradientMagnitude([mixOf(bitmap, LUMA)])].map((plane) =>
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
