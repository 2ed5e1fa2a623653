// What is known of a texture's layout: the size of its elements, and the lattice that they lie on, if any.
import {
  affine,
  compose,
  type Homography,
  invert,
  jacobian,
  type Point,
  scaling,
  transform,
} from '../geometry/homography.ts';
import { type Correspondence, fitHomography } from '../geometry/least-squares.ts';
import { combination, distance, length } from '../geometry/vectors.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { Autocorrelation } from './autocorrelation.ts';
import { type Basis, findBasis } from './lattice-search.ts';
import { trackLattice } from './lattice-tracking.ts';
import { findRows } from './row-search.ts';
import { structureOf } from './structure.ts';

export interface Lattice {
  /** A grid repeats along both of its vectors. Rows run along the first, and repeat along the second only. */
  kind: 'grid' | 'rows';
  /** From lattice coordinates to pixels. It holds what is left of any perspective. */
  cells: Homography;
  /** The RMS distance of the elements from their places on the lattice, in pixels. */
  jitter: number;
}

export interface Pattern extends Size {
  /** In pixels. */
  element: Size;
  lattice?: Lattice;
  /** From 0 for no order to 1 for a perfect lattice. */
  regularity: number;
  /** The picture at a small size, to draw the lattice over. */
  backdrop: Size & { rgba: Uint8ClampedArray<ArrayBuffer> };
}

export const LEAST_REGULARITY = { grid: 0.2, rows: 0.15 };
/** Cells that lie further off a grid than this share of its period give way to rows that are as regular. */
const MOST_GRID_JITTER = 0.11;
/** Taken for a lattice whose cells were not followed one by one, as a share of its period. */
export const DEFAULT_JITTER = 0.015;

/** The two vectors at the middle of the picture. */
export function basisOf({ cells }: Lattice, { width, height }: Size): [Point, Point] {
  return jacobian(cells, transform(invert(cells), [width / 2, height / 2]));
}

export function residualOf(cells: Homography, points: Correspondence[]): number {
  return Math.sqrt(
    points.reduce((sum, { from, to }) => sum + distance(transform(cells, from), to) ** 2, 0) / points.length,
  );
}

/** Fits the vectors to the autocorrelation's peaks at all their multiples. */
function fittedToPeaks(correlation: Autocorrelation, basis: Basis, centre: Point): Homography {
  const peaks = correlation.peaks(0.5 * Math.min(correlation.at(...basis.a), correlation.at(...basis.b)));
  let cells = affine(basis.a, basis.b);
  for (const reach of [1, 2, 4, 8, 16]) {
    const back = invert(cells);
    const points = peaks.flatMap(({ shift }): Correspondence[] => {
      const [i, j] = transform(back, shift).map(Math.round);
      if (Math.max(Math.abs(i), Math.abs(j)) > reach || distance(transform(back, shift), [i, j]) > 0.08) return [];
      return [1, -1].map((sign) => ({ from: [sign * i, sign * j], to: [sign * shift[0], sign * shift[1]] }));
    });
    if ([0, 1].every((axis) => points.some(({ from }) => from[axis] !== 0 && from[1 - axis] === 0)))
      cells = fitHomography(points, 'affine');
  }
  return affine(...jacobian(cells, [0, 0]), centre);
}

/** `bitmap` is a reduced copy of a picture of `size`. With `wanted`, that kind is given however weak it is. */
export function findLattice(
  bitmap: Bitmap,
  size: Size,
  wanted?: Lattice['kind'],
): Pick<Pattern, 'lattice' | 'regularity'> {
  const structure = structureOf(bitmap);
  const correlation = new Autocorrelation(structure);
  const grid = wanted === 'rows' ? undefined : findBasis(correlation);
  const rows = wanted === 'grid' ? undefined : findRows(correlation);
  const centre: Point = [bitmap.width / 2, bitmap.height / 2];
  const found = (
    kind: Lattice['kind'],
    { regularity }: Basis,
    cells: Homography,
    jitter: number,
  ): ReturnType<typeof findLattice> => ({
    regularity: Math.max(0, Math.min(1, regularity)),
    lattice: {
      kind,
      cells: compose(scaling(size.width / bitmap.width, size.height / bitmap.height), cells),
      jitter: (jitter * size.width) / bitmap.width,
    },
  });
  const hasRows = rows && (wanted || rows.regularity >= LEAST_REGULARITY.rows);
  if (grid && (wanted || grid.regularity >= LEAST_REGULARITY.grid)) {
    const { points, coverage, cells: projective } = trackLattice(structure, grid, centre);
    const period = Math.min(length(grid.a), length(grid.b));
    if (coverage < 0.5 || points.length < 9) {
      if (!hasRows || rows.regularity < grid.regularity)
        return found('grid', grid, fittedToPeaks(correlation, grid, centre), DEFAULT_JITTER * period);
    } else {
      const flat = fitHomography(points, 'affine');
      const cells = residualOf(projective, points) < 0.8 * residualOf(flat, points) ? projective : flat;
      const jitter = residualOf(cells, points);
      // Courses of uneven bricks are regular only across.
      if (!hasRows || rows.regularity < grid.regularity || jitter < MOST_GRID_JITTER * period)
        return found('grid', grid, cells, jitter);
    }
  }
  if (hasRows) return found('rows', rows, affine(rows.a, rows.b, centre), DEFAULT_JITTER * length(rows.b));
  return { regularity: Math.max(0, grid?.regularity ?? 0, rows?.regularity ?? 0) };
}

/** The box around one cell. */
export function cellSize(lattice: Lattice, size: Size): Size {
  const [a, b] = basisOf(lattice, size);
  const corners = [combination(1, a, 1, b), combination(1, a, -1, b)];
  const [width, height] = [0, 1].map((axis) => Math.max(...corners.map((corner) => Math.abs(corner[axis]))));
  return { width, height };
}
