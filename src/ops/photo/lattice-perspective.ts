import { invert, jacobian, type Point, transform } from '../geometry/homography.ts';
import { fitHomography } from '../geometry/least-squares.ts';
import { combination, length, reduceBasis } from '../geometry/vectors.ts';
import { cropPlane } from '../image/plane.ts';
import { Autocorrelation } from './autocorrelation.ts';
import { lineAlong } from './fit-lattice.ts';
import { type Basis, findBasis } from './lattice-search.ts';
import { coverageOf, type TrackedLattice, trackLattice } from './lattice-tracking.ts';
import { LEAST_REGULARITY, residualOf } from './pattern.ts';
import { gradientOf, MOST_TILT, type Perspective } from './rectify.ts';
import type { Structure } from './structure.ts';

export interface LatticePerspective extends Perspective {
  /** How many times nearer the cells lie to the lattice with the perspective than without. */
  gain: number;
  /** The cells' RMS distance from the lattice, as a share of its period. */
  jitter: number;
  coverage: number;
}

/** Loose elements form a lattice by chance in a small window, so more is asked of one. */
const LEAST_LOCAL_REGULARITY = 0.25;
const LEAST_LIKENESS = 0.55;
const LEAST_POINTS = 12;
const WHOLE = 0.6;
const MOST_SEEDS = 3;

/** Under a strong slant the cells are alike only within a part of the photo. */
function localSeeds(structure: Structure): { basis: Basis; seed: Point }[] {
  const [width, height] = [structure[0].width >> 1, structure[0].height >> 1];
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

function bestTrack(structure: Structure): TrackedLattice | undefined {
  const [{ width, height }] = structure;
  const basis = findBasis(new Autocorrelation(structure));
  const whole =
    basis && basis.regularity >= LEAST_REGULARITY.grid ? [trackLattice(structure, basis, [width / 2, height / 2])] : [];
  if (whole.some((track) => isSound(track) && track.coverage >= WHOLE)) return whole[0];
  const local = localSeeds(structure)
    .slice(0, MOST_SEEDS)
    .map(({ basis, seed }) => trackLattice(structure, basis, seed));
  return [...whole, ...local]
    .filter(isSound)
    .sort((p, q) => q.coverage - p.coverage)
    .at(0);
}

/** A lattice's cells are all alike on the surface, so how they change across the photo is its perspective. */
export function perspectiveOfLattice(structure: Structure): LatticePerspective | undefined {
  const track = bestTrack(structure);
  if (!track) return undefined;
  const { cells, points, coverage } = track;
  const [back, residual] = [invert(cells), residualOf(cells, points)];
  const centre = points.reduce((sum: Point, { to }) => combination(1, sum, 1 / points.length, to), [0, 0]);
  const basis = reduceBasis(...jacobian(cells, transform(back, centre)));
  return {
    centre,
    gradient: gradientOf(back, centre),
    across: lineAlong(basis, 'x', MOST_TILT),
    down: lineAlong(basis, 'y', MOST_TILT),
    holds: coverage < WHOLE ? coverageOf(track, 1) : undefined,
    gain: residualOf(fitHomography(points, 'affine'), points) / Math.max(0.05, residual),
    jitter: residual / length(basis[0]),
    coverage,
  };
}
