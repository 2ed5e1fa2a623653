import { invert, jacobian, type Point, transform } from '../geometry/homography.ts';
import { fitHomography } from '../geometry/least-squares.ts';
import { angleFromAxis, combination, cross, DEGREE, length, reduceBasis } from '../geometry/vectors.ts';
import { cropPlane } from '../image/plane.ts';
import { Autocorrelation } from './autocorrelation.ts';
import { edgeDirections } from './edge-directions.ts';
import { linesAlong } from './fit-lattice.ts';
import { type Basis, findBasis } from './lattice-search.ts';
import { coverageOf, type Tolerance, type TrackedLattice, trackLattice } from './lattice-tracking.ts';
import { LEAST_REGULARITY, residualOf } from './pattern.ts';
import { gradientOf, MOST_TILT, type Perspective, rectify } from './rectify.ts';
import type { Structure } from './structure.ts';

export interface LatticePerspective extends Perspective {
  /** How many times nearer the cells lie to the lattice with the perspective than without. */
  gain: number;
  /** The cells' RMS distance from the lattice, as a share of its period. */
  jitter: number;
  /** The area of a cell at the centre, in pixels. */
  cellArea: number;
}

/** Loose elements form a lattice by chance in a small window, so more is asked of one. */
const LEAST_LOCAL_REGULARITY = 0.25;
const LEAST_LIKENESS = 0.55;
const LEAST_POINTS = 12;
/** The coverage from which a lattice is taken to hold everywhere. */
const WHOLE = 0.6;
const MOST_SEEDS = 5;
/** On a curved surface a lattice can be followed further than the surface is flat, unless it is held to this. */
const FLAT: Tolerance = { residual: 0.22, likeness: 0.6 };
/** A line this near to an axis needs no edges to show that it is meant to lie along it. */
const NEARLY_UPRIGHT = 5 * DEGREE;

/** Under a strong slant the cells are alike only within a part of the photo. */
function localSeeds(structure: Structure): { basis: Basis; seed: Point }[] {
  const width = structure[0].width >> 1;
  const height = structure[0].height >> 1;
  const seeds = Array.from({ length: 9 }, (_, i) => {
    const window = { left: (i % 3) * (width >> 1), top: Math.floor(i / 3) * (height >> 1), width, height };
    const basis = findBasis(new Autocorrelation([cropPlane(structure[0], window), cropPlane(structure[1], window)]));
    const seed: Point = [window.left + width / 2, window.top + height / 2];
    return basis && basis.regularity >= LEAST_LOCAL_REGULARITY ? [{ basis, seed }] : [];
  });
  return seeds.flat().sort((p, q) => q.basis.regularity - p.basis.regularity);
}

function isSound({ points, likeness }: TrackedLattice): boolean {
  return points.length >= LEAST_POINTS && likeness >= LEAST_LIKENESS;
}

/** The line of a lattice that shows most as a row: the one with the most edges along it, for its length. */
function strongestLine(basis: Point[], edges: (line: Point) => number): Point {
  return linesAlong(basis, 'x', Math.PI, 4).sort((p, q) => edges(q) / length(q) - edges(p) / length(p))[0];
}

function perspectiveOf(track: TrackedLattice, structure: Structure): LatticePerspective {
  const { cells, points, coverage } = track;
  const back = invert(cells);
  const residual = residualOf(cells, points);
  const centre = points.reduce((sum: Point, { to }) => combination(1, sum, 1 / points.length, to), [0, 0]);
  const basis = reduceBasis(...jacobian(cells, transform(back, centre)));
  // Some line of a lattice is always near an axis. It was meant to lie along it only if the photo's edges follow it.
  const edges = edgeDirections(structure[0], centre);
  const meantAlong = (axis: 'x' | 'y'): Point | undefined =>
    linesAlong(basis, axis, MOST_TILT)
      .filter(
        (line) =>
          Math.abs(angleFromAxis(line, axis)) < NEARLY_UPRIGHT ||
          edges(line) >= 0.8 * edges(axis === 'x' ? [1, 0] : [0, 1]),
      )
      .sort((p, q) => edges(q) / length(q) - edges(p) / length(p))
      .at(0);
  const whole = coverage >= WHOLE;
  return {
    centre,
    gradient: gradientOf(back, centre),
    across: whole ? meantAlong('x') : strongestLine(basis, edges),
    down: whole ? meantAlong('y') : undefined,
    holds: whole ? undefined : coverageOf(track, 1),
    gain: residualOf(fitHomography(points, 'affine'), points) / Math.max(0.05, residual),
    jitter: residual / length(basis[0]),
    cellArea: Math.abs(cross(...basis)),
  };
}

/** A lattice's cells are all alike on the surface, so how they change across the photo is its perspective. */
export function perspectiveOfLattice(structure: Structure): LatticePerspective | undefined {
  const [photo] = structure;
  const holdsEverywhere = (track: TrackedLattice): boolean => isSound(track) && track.coverage >= WHOLE;
  const basis = findBasis(new Autocorrelation(structure));
  if (basis && basis.regularity >= LEAST_REGULARITY.grid) {
    const track = trackLattice(structure, basis, [photo.width / 2, photo.height / 2]);
    if (holdsEverywhere(track)) return perspectiveOf(track, structure);
  }
  const seeds = localSeeds(structure).slice(0, MOST_SEEDS);
  for (const { basis, seed } of seeds) {
    const track = trackLattice(structure, basis, seed);
    if (holdsEverywhere(track)) return perspectiveOf(track, structure);
  }
  const parts = seeds
    .map(({ basis, seed }) => trackLattice(structure, basis, seed, FLAT))
    .filter(isSound)
    .map((track) => {
      const perspective = perspectiveOf(track, structure);
      const { width = 0, height = 0 } = rectify(perspective, photo) ?? {};
      return { perspective, cells: (width * height) / perspective.cellArea };
    });
  return parts.sort((p, q) => q.cells - p.cells).at(0)?.perspective;
}
