// Decides whether a photo is slanted, and by what evidence.
import { DEGREE } from '../geometry/vectors.ts';
import type { Bitmap } from '../image/bitmap.ts';
import { LUMA, mixOf } from '../image/plane.ts';
import { perspectiveOfLattice } from './lattice-perspective.ts';
import { perspectiveOfLines } from './line-perspective.ts';
import { depthRatio, type Perspective, tiltOf } from './rectify.ts';
import { perspectiveOfSizes } from './size-perspective.ts';
import { structureOf } from './structure.ts';

export type Evidence = 'lattice' | 'lines' | 'element sizes';

/** A slant counts if the ratio of depths is over `ratio` and it explains the photo `gain` times better than none. */
interface Standard {
  ratio: number;
  gain: number;
  /** A smaller tilt is left. */
  tilt: number;
}

const EXACT: Standard = { ratio: 1.05, gain: 2.5, tilt: 1.5 * DEGREE };
/** Cloth and scales wander by themselves, which can pass for a slight slant. */
const LOOSE: Standard = { ratio: 1.3, gain: 1.5, tilt: 5 * DEGREE };
const EXACT_JITTER = 0.05;
/** A lattice in a part of the photo only is no reason to cut the rest away, unless the slant is as steep as this. */
const STEEP_RATIO = 2;

type Found = (Perspective & { evidence: Evidence }) | undefined;

function judged(found: Perspective & { gain: number }, standard: Standard, evidence: Evidence, bitmap: Bitmap): Found {
  const ratio = depthRatio(found, bitmap);
  if ([standard, LOOSE].some((least) => ratio > least.ratio && found.gain > least.gain)) return { ...found, evidence };
  // With no slant the camera can only have been rolled, which tilts level and upright lines alike.
  const [across, down] = (['across', 'down'] as const).map((way): Perspective => ({
    centre: found.centre,
    gradient: [0, 0],
    [way]: found[way],
  }));
  const rolled = found.across && (!found.down || tiltOf(across) <= tiltOf(down)) ? across : down;
  return tiltOf(rolled) > standard.tilt ? { ...rolled, evidence } : undefined;
}

/** None for a photo that is head-on, or gives no evidence. */
export function findPerspective(bitmap: Bitmap): Found {
  const lattice = perspectiveOfLattice(structureOf(bitmap));
  if (lattice && !lattice.holds)
    return judged(lattice, lattice.jitter < EXACT_JITTER ? EXACT : LOOSE, 'lattice', bitmap);
  const luma = mixOf(bitmap, LUMA);
  const lines = perspectiveOfLines(luma);
  if (lines) return judged(lines, EXACT, 'lines', bitmap);
  if (lattice) return depthRatio(lattice, bitmap) > STEEP_RATIO ? { ...lattice, evidence: 'lattice' } : undefined;
  const sizes = perspectiveOfSizes(luma);
  return sizes && { ...sizes, evidence: 'element sizes' };
}
