// The smallest distortion that puts a whole number of a lattice's cells into a tile.
import {
  affine,
  compose,
  type Homography,
  IDENTITY,
  invert,
  pixelsToShares,
  type Point,
  sharesToPixels,
  transform,
  translation,
  UNIT_SQUARE,
} from '../geometry/homography.ts';
import { angleFromAxis, combination, cross, DEGREE, length, scaled } from '../geometry/vectors.ts';
import type { Size } from '../image/bitmap.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { basisOf, type Lattice } from './pattern.ts';

/** A line of the lattice this near to an axis was meant to lie along it. */
const NEARLY_UPRIGHT = 5 * DEGREE;
/** Tilting a line that was upright counts this many times as much as stretching it. */
const TILT_COST = 6;
const DIRECTIONS: Point[] = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
  [2, -1],
  [1, -2],
  [2, 1],
  [1, 2],
];

export interface LatticeFit {
  /** Of the warped picture, and its lattice. */
  size: Size;
  lattice: Lattice;
  /** From shares of the warped picture to shares of the given one. */
  warp: Homography;
  /** The factors on width and height, and the larger shear. */
  stretch: Point;
  shear: number;
  /** Cells, or rows, in the tile. */
  count: number;
}

/** The lattice's lines that are within `limit` of an axis, the shortest first. */
export function linesAlong([a, b]: Point[], axis: 'x' | 'y', limit: number, directions = DIRECTIONS.length): Point[] {
  return DIRECTIONS.slice(0, directions)
    .map(([i, j]) => combination(i, a, j, b))
    .filter((line) => Math.abs(angleFromAxis(line, axis)) < limit)
    .sort((p, q) => length(p) - length(q));
}

/** Turns and shears a basis so that its nearly upright lines are upright. Also says which axes have such a line. */
function upright(basis: Point[], kind: Lattice['kind']): { basis: Point[]; level: boolean[] } {
  const [across, down] = (['x', 'y'] as const).map((axis) => {
    const line = linesAlong(basis, axis, NEARLY_UPRIGHT, kind === 'rows' ? 2 : undefined).at(0);
    return line && angleFromAxis(line, axis);
  });
  const x = across ?? down ?? 0;
  const y = down ?? across ?? 0;
  const turn = invert(affine([Math.cos(x), Math.sin(x)], [-Math.sin(y), Math.cos(y)]));
  return { basis: basis.map((vector) => transform(turn, vector)), level: [across !== undefined, down !== undefined] };
}

/** The lattice coordinates that a side of the tile could have. Along rows any is possible, so it keeps its own. */
function choicesFor(side: Point, basis: Point[], kind: Lattice['kind'], wraps: boolean): Point[] {
  const exact = transform(invert(affine(basis[0], basis[1])), side);
  if (!wraps) return [exact];
  const near = (value: number): number[] => [0, -1, 1].map((step) => Math.round(value) + step);
  return near(exact[1]).flatMap((j) => (kind === 'rows' ? [exact[0]] : near(exact[0])).map((i): Point => [i, j]));
}

export function fitLattice(lattice: Lattice, picture: Size, tile: Size, tiling: Tiling): LatticeFit {
  const { kind } = lattice;
  const { basis, level } = upright(basisOf(lattice, picture), kind);
  const [a, b] = basis;
  let best = { cost: Infinity, map: IDENTITY, count: 0 };
  for (const across of choicesFor([tile.width, 0], basis, kind, tilesAlong(tiling, 'x'))) {
    for (const down of choicesFor([0, tile.height], basis, kind, tilesAlong(tiling, 'y'))) {
      const [p, q] = [across, down].map(([i, j]) => combination(i, a, j, b));
      if (!(cross(p, q) > 0)) continue;
      const map = invert(affine(scaled(p, 1 / tile.width), scaled(q, 1 / tile.height)));
      const cost = Math.hypot(
        Math.log(Math.abs(map[0])),
        Math.log(Math.abs(map[4])),
        Math.log(Math.abs(map[0] / map[4])),
        map[3] * (level[0] ? TILT_COST : 1),
        map[1] * (level[1] ? TILT_COST : 1),
      );
      const count = kind === 'rows' ? Math.abs(across[1]) + Math.abs(down[1]) : Math.abs(cross(across, down));
      if (cost < best.cost) best = { cost, map, count };
    }
  }
  const { map, count } = best;
  const cells = affine(transform(map, a), transform(map, b));
  const forward = compose(cells, invert(lattice.cells), sharesToPixels(picture));
  // The largest upright rectangle inside the warped picture.
  const [topLeft, topRight, bottomRight, bottomLeft] = UNIT_SQUARE.map((corner) => transform(forward, corner));
  const left = Math.max(topLeft[0], bottomLeft[0]);
  const top = Math.max(topLeft[1], topRight[1]);
  const size = {
    width: Math.floor(Math.min(topRight[0], bottomRight[0]) - left + 0.25),
    height: Math.floor(Math.min(bottomLeft[1], bottomRight[1]) - top + 0.25),
  };
  return {
    size,
    lattice: { ...lattice, cells: compose(translation(-left, -top), cells) },
    warp: compose(invert(forward), translation(left, top), invert(pixelsToShares(size))),
    stretch: [map[0], map[4]],
    shear: Math.max(Math.abs(map[1]), Math.abs(map[3])),
    count: Math.round(count),
  };
}

export function distortionOf({ stretch, shear }: LatticeFit): number {
  return Math.max(shear, ...stretch.map((factor) => (factor > 0 ? Math.max(factor, 1 / factor) - 1 : Infinity)));
}
