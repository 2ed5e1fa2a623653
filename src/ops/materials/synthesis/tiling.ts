// Scanned and authored sets mostly tile. Then they can be read across their borders, and any lattice divides their size.
import { affine, invert, type Point, transform } from '../../geometry/homography.ts';
import { cross, distance, length } from '../../geometry/vectors.ts';
import type { Size } from '../../image/bitmap.ts';
import { meanOf } from '../../image/plane.ts';
import { basisOf, type Lattice } from '../../photo/pattern.ts';
import type { Interleaved } from './interleaved.ts';
import { LEAST_STEP, stepProfiles } from './step-profiles.ts';

/** In a channel that tiles, the step across the border is at most this many times the largest inner one, squared. */
const BORDER_TOLERANCE = 2;
/** Opposite borders differ by less than this share of what unrelated lines do. */
const MOST_UNRELATED = 0.6;

/** Whether the borders show that a set tiles along both axes. */
export function tilesBothWays(maps: Interleaved): boolean {
  return (['x', 'y'] as const).every((axis) => {
    const lines = axis === 'x' ? maps.width : maps.height;
    const near = stepProfiles(maps, axis, { samples: 128 });
    const far = stepProfiles(maps, axis, {
      samples: 128,
      lag: Math.round(0.382 * lines),
      every: Math.ceil(lines / 16),
    });
    const largest = near.map((profile) => profile.subarray(1).reduce((most, step) => Math.max(most, step), 0));
    // A joint may lie on the border, so one map that clearly continues is enough.
    return (
      near.every(([border], c) => border <= BORDER_TOLERANCE * largest[c] + LEAST_STEP) &&
      near.some(([border], c) => largest[c] > 0 && border <= MOST_UNRELATED * meanOf({ data: far[c] }))
    );
  });
}

/** A measured vector may be off by this share of its length. */
const MOST_MISFIT = 0.04;

function rounded([x, y]: Point): Point {
  return [Math.round(x), Math.round(y)];
}

/** The nearest lattice that repeats with a picture of `size`; none if that is not near. */
export function dividingLattice(lattice: Lattice, size: Size): Lattice | undefined {
  const [a, b] = basisOf(lattice, size);
  const toCells = invert(affine(a, b));
  const sides: Point[] = [
    [size.width, 0],
    [0, size.height],
  ];
  const [across, down] = sides.map((side) => rounded(transform(toCells, side)));
  let basis: Point[];
  if (lattice.kind === 'rows') {
    // Only the number of rows that each side crosses is whole.
    const normal: Point = [across[1] / size.width, down[1] / size.height];
    const squared = length(normal) ** 2;
    const sign = Math.sign(cross(a, b));
    basis = [
      [(sign * normal[1]) / squared, (-sign * normal[0]) / squared],
      [normal[0] / squared, normal[1] / squared],
    ];
  } else {
    if (cross(across, down) === 0) return undefined;
    const toSides = invert(affine(across, down));
    basis = [transform(toSides, [1, 0]), transform(toSides, [0, 1])].map(([x, y]) => [x * size.width, y * size.height]);
  }
  if (![a, b].every((vector, i) => distance(vector, basis[i]) <= MOST_MISFIT * length(vector))) return undefined;
  const middle = rounded(transform(invert(lattice.cells), [size.width / 2, size.height / 2]));
  return { ...lattice, cells: affine(basis[0], basis[1], transform(lattice.cells, middle)) };
}
