// Decides whether a photo is slanted, and by what evidence.
import { DEGREE } from '../geometry/vectors.ts';
import type { Bitmap } from '../image/bitmap.ts';
import { LUMA, mixOf } from '../image/plane.ts';
import { perspectiveOfLattice } from './lattice-perspective.ts';
import { perspectiveOfLines } from './line-perspective.ts';
import { depthRatio, type Perspective, tiltOf } from './rectify.ts';
import { structureOf } from './structure.ts';

export type Evidence = 'lattice' | 'lines' | 'element sizes';

/** A slant is slight under the first ratio of depths, unless it explains the photo this many times better than none. */
const [SLIGHT, LEAST_GAIN, STRONG] = [1.05, 2.5, 1.35];
/** Tilts under these are left: of exact lines, and of a lattice whose cells wander. */
const [LEAST_TILT, LEAST_LOOSE_TILT] = [1.5 * DEGREE, 5 * DEGREE];
const EXACT_JITTER = 0.03;

/** None for a photo that is head-on, or gives no evidence. */
export function findPerspective(bitmap: Bitmap): (Perspective & { evidence: Evidence }) | undefined {
  const decide = (
    found: Perspective & { gain: number },
    leastTilt: number,
    evidence: Evidence,
  ): ReturnType<typeof findPerspective> => {
    const ratio = depthRatio(found, bitmap);
    if (ratio > SLIGHT && found.gain > (ratio > STRONG ? LEAST_GAIN / 2 : LEAST_GAIN)) return { ...found, evidence };
    return tiltOf(found) > leastTilt ? { ...found, gradient: [0, 0], evidence } : undefined;
  };
  const lattice = perspectiveOfLattice(structureOf(bitmap));
  const byLattice = (found: NonNullable<typeof lattice>): ReturnType<typeof findPerspective> =>
    decide(found, found.jitter < EXACT_JITTER ? LEAST_TILT : LEAST_LOOSE_TILT, 'lattice');
  if (lattice && !lattice.holds) return byLattice(lattice);
  const lines = perspectiveOfLines(mixOf(bitmap, LUMA));
  if (lines) return decide(lines, LEAST_TILT, 'lines');
  // A lattice in a part of the photo only is no reason to cut the rest away, unless the slant is strong.
  if (lattice && depthRatio(lattice, bitmap) > 2) return byLattice(lattice);
  return undefined;
}
