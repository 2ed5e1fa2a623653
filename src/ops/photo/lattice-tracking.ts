// Follows a lattice outwards from one cell, by matching each next cell against the mean of those found so far.
import { affine, compose, type Homography, invert, jacobian, type Point, transform } from '../geometry/homography.ts';
import { type Correspondence, fitHomography } from '../geometry/least-squares.ts';
import { combination, cross, distance, length, scaled } from '../geometry/vectors.ts';
import type { Size } from '../image/bitmap.ts';
import { blurred, meanOf, type Plane, sampledGrid } from '../image/plane.ts';
import { Arena } from '../kernels/arena.ts';
import { computedArray, ONE_TASK } from '../kernels/on-arrays.ts';
import { kernels } from '../kernels/pool.ts';
import { vertexOf } from './autocorrelation.ts';
import type { Basis } from './lattice-search.ts';
import type { Structure } from './structure.ts';

export interface TrackedLattice {
  /** From lattice coordinates to pixels. */
  cells: Homography;
  /** The cells that were found. */
  points: Correspondence[];
  /** How many cells apart they are, along each vector. */
  stride: Point;
  /** The share of the picture's inner part over which the lattice holds. */
  coverage: number;
  /** The cells' mean correlation with the mean cell. */
  likeness: number;
}

/** How far a cell may lie from the homography, in cells, and how like the mean cell it must be. */
export interface Tolerance {
  residual: number;
  likeness: number;
}

const LOOSELY: Tolerance = { residual: 0.35, likeness: 0.3 };
const MOST_POINTS = 160;
/** In cells: how far a cell is looked for around its expected place. */
const SEARCH = 0.3;
const NEIGHBOURS: Point[] = [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((i): Point => [i, j])).filter(([i, j]) => i || j);

/** Samples windows of a picture on a grid that follows the lattice, and matches them with a template. */
class CellMatcher {
  /** Samples per cell, half sides of the template and reaches of the search, along each vector. */
  private readonly density: number[];
  private readonly half: number[];
  private readonly reach: number[];
  private readonly plane: Plane;
  private readonly template: Float32Array;

  constructor([brightness, edges]: Structure, { a, b }: Basis, arena: Arena) {
    this.density = [a, b].map((vector) => Math.max(6, Math.min(14, Math.round(length(vector)))));
    this.half = this.density.map((samples) => Math.max(7, Math.round(0.65 * samples)));
    this.reach = this.density.map((samples) => Math.ceil(SEARCH * samples));
    const spacing = Math.sqrt(Math.abs(cross(a, b)) / this.density[0] / this.density[1]);
    const data = arena.floats(brightness.data.length);
    for (let i = 0; i < data.length; i++) data[i] = brightness.data[i] + 0.4 * edges.data[i];
    this.plane = { width: brightness.width, height: brightness.height, data };
    data.set(blurred(this.plane, 0.5 * spacing).data);
    this.template = new Float32Array((2 * this.half[0] + 1) * (2 * this.half[1] + 1));
  }

  /** Whether most of the window around a point lies in the picture. */
  fits([x, y]: Point, [a, b]: Point[]): boolean {
    const [across, down] = [0, 1].map(
      (axis) =>
        0.7 * (Math.abs(a[axis] * this.half[0]) / this.density[0] + Math.abs(b[axis] * this.half[1]) / this.density[1]),
    );
    return x >= across && y >= down && x <= this.plane.width - across && y <= this.plane.height - down;
  }

  learn(point: Point, basis: Point[]): void {
    const window = this.sample(point, basis, this.half);
    const mean = meanOf(window);
    for (let i = 0; i < window.data.length; i++) this.template[i] += window.data[i] - mean;
  }

  /** The best place near `point` by normalized cross-correlation, unless that is at the search's limit. */
  match(point: Point, basis: Point[]): { point: Point; likeness: number } | undefined {
    const { half, reach, template, density } = this;
    const window = this.sample(point, basis, [half[0] + reach[0], half[1] + reach[1]]);
    const [across, down] = reach.map((side) => 2 * side + 1);
    const columns = window.width - across + 1;
    const rows = window.height - down + 1;
    const scores = computedArray(across * down, (target, addressOf) => {
      const [inWindow, inTemplate] = [window.data, template].map(addressOf);
      kernels().run(
        'matchTemplate',
        ONE_TASK,
        inWindow,
        inTemplate,
        target,
        window.width,
        window.height,
        columns,
        rows,
      );
    });
    let best = 0;
    for (let shift = 1; shift < scores.length; shift++) if (scores[shift] > scores[best]) best = shift;
    const x = best % across;
    const y = Math.floor(best / across);
    if (x === 0 || y === 0 || x === across - 1 || y === down - 1) return undefined;
    const i = (x - reach[0] + vertexOf(scores[best - 1], scores[best], scores[best + 1])) / density[0];
    const j = (y - reach[1] + vertexOf(scores[best - across], scores[best], scores[best + across])) / density[1];
    return { point: combination(1, point, 1, combination(i, basis[0], j, basis[1])), likeness: scores[best] };
  }

  private sample(centre: Point, basis: Point[], [across, down]: number[]): Plane {
    const [a, b] = basis.map((vector, axis) => scaled(vector, 1 / this.density[axis]));
    const start = combination(1, centre, -1, combination(across, a, down, b));
    return sampledGrid(this.plane, { width: 2 * across + 1, height: 2 * down + 1 }, start, a, b);
  }
}

/** How many different lattice lines the points lie on, along the vector with fewer. */
function spanOf(points: Correspondence[]): number {
  return Math.min(...[0, 1].map((axis) => new Set(points.map(({ from }) => from[axis])).size));
}

function refit(points: Correspondence[], before: Homography): Homography {
  const span = spanOf(points);
  if (span < 2 || points.length < 5) return before;
  return fitHomography(points, span >= 3 && points.length >= 9 ? 'projective' : 'affine');
}

export function trackLattice(structure: Structure, basis: Basis, seed: Point, tolerance = LOOSELY): TrackedLattice {
  const arena = new Arena();
  try {
    return trackWith(new CellMatcher(structure, basis, arena), structure[0], basis, seed, tolerance);
  } finally {
    arena.dispose();
  }
}

function trackWith(
  matcher: CellMatcher,
  { width, height }: Size,
  { a, b }: Basis,
  seed: Point,
  { residual, likeness: leastLikeness }: Tolerance,
): TrackedLattice {
  const spacing = Math.sqrt((width * height) / MOST_POINTS);
  const [across, down] = [a, b].map((vector) => Math.max(1, Math.round(spacing / length(vector))));
  let cells = affine(a, b, seed);
  matcher.learn(seed, [a, b]);
  const found = new Map<string, Correspondence>([['0,0', { from: [0, 0], to: seed }]]);
  const tries = new Map<string, number>();
  const around = ([i, j]: Point): Point[] => NEIGHBOURS.map(([di, dj]) => [i + di * across, j + dj * down]);
  let likeness = 0;
  let fitted = 1;
  // A map's iteration takes in what is added meanwhile, so this is a breadth-first search.
  for (const { from: parent } of found.values()) {
    for (const from of around(parent)) {
      const key = from.join();
      if (found.has(key) || (tries.get(key) ?? 0) >= 2 || found.size > 3 * MOST_POINTS) continue;
      tries.set(key, (tries.get(key) ?? 0) + 1);
      const known = around(from).flatMap((other) => found.get(other.join()) ?? []);
      const expected = known.reduce(
        (sum, other) =>
          combination(1, sum, 1 / known.length, combination(1, other.to, -1, transform(cells, other.from))),
        transform(cells, from),
      );
      const local = jacobian(cells, from);
      const zoom = cross(...local) / cross(a, b);
      if (!(zoom > 1 / 6 && zoom < 6) || !matcher.fits(expected, local)) continue;
      const match = matcher.match(expected, local);
      if (!match || match.likeness < Math.max(leastLikeness, (0.5 * likeness) / found.size)) continue;
      if (distance(transform(invert(cells), match.point), from) > residual * (found.size < 9 ? 2 : 1)) continue;
      found.set(key, { from, to: match.point });
      matcher.learn(match.point, local);
      likeness += match.likeness;
      if (found.size > 1.2 * fitted) {
        cells = refit([...found.values()], cells);
        fitted = found.size;
      }
    }
  }
  cells = refit([...found.values()], cells);
  const back = invert(cells);
  const points = [...found.values()].filter(({ from, to }) => distance(transform(back, to), from) < residual);
  const tracked = { cells: refit(points, cells), points, stride: [across, down] as const };
  const inner = gridOver(width, height).filter((point) => matcher.fits(point, [a, b]));
  const coverage = inner.filter(coverageOf(tracked, 0)).length / Math.max(1, inner.length);
  return { ...tracked, coverage, likeness: likeness / Math.max(1, found.size - 1) };
}

function gridOver(width: number, height: number): Point[] {
  return Array.from({ length: 400 }, (_, i) => [
    ((i % 20) + 0.5) * (width / 20),
    (Math.floor(i / 20) + 0.5) * (height / 20),
  ]);
}

/** Tells whether a pixel lies at a cell that was found, or within `slack` strides of one. */
export function coverageOf(
  { cells, points, stride }: Pick<TrackedLattice, 'cells' | 'points' | 'stride'>,
  slack: 0 | 1,
): (point: Point) => boolean {
  const toNodes = invert(compose(cells, affine([stride[0], 0], [0, stride[1]])));
  const steps: Point[] = [[0, 0], ...(slack ? NEIGHBOURS : [])];
  const nodes = new Set(
    points.flatMap(({ from }) => steps.map(([i, j]) => [from[0] / stride[0] + i, from[1] / stride[1] + j].join())),
  );
  return (point) => nodes.has(transform(toNodes, point).map(Math.round).join());
}
