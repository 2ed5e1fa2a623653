// Patches of a surface that strays from its lattice do not meet at their seams. So it is bent onto the lattice first.
import type { Displacement } from '../geometry/displacement.ts';
import { IDENTITY, type Point } from '../geometry/homography.ts';
import { cross } from '../geometry/vectors.ts';
import { warpInto } from '../geometry/warp.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { allocateBitmap, reduced } from '../image/kernel-bitmaps.ts';
import { LUMA, mixOf } from '../image/plane.ts';
import type { Arena } from '../kernels/arena.ts';
import { findDeformation } from '../photo/lattice-deformation.ts';
import { basisOf, type Lattice } from '../photo/pattern.ts';

/** A picture as it is after its displacement. `size` is at the photo's scale, and `picture` may be smaller. */
export interface Regularized {
  picture: Bitmap;
  size: Size;
  displacement?: Displacement;
}

/** The deformation is measured on a copy with this many pixels to a period, and at most the second number in all. */
const PERIOD_PIXELS = 20;
const MOST_PIXELS = 50000;
const LEAST_PERIOD_PIXELS = 8;
/** The mean cell must explain this share of the bent picture's variance, and the second number more than before. */
const LEAST_EXPLAINED = 0.45;
const LEAST_EXPLAINED_GAIN = 0.08;
/** Synthesis reads a bent copy of at most this many pixels. */
const COPY_PIXELS = 640 ** 2;

export function regularize(picture: Bitmap, lattice: Lattice | undefined, arena: Arena): Regularized {
  const unchanged = { picture, size: { width: picture.width, height: picture.height } };
  if (lattice?.kind !== 'grid') return unchanged;
  const basis = basisOf(lattice, picture);
  const cells = (picture.width * picture.height) / Math.abs(cross(...basis));
  if (cells * LEAST_PERIOD_PIXELS ** 2 > MOST_PIXELS) return unchanged;
  const small = reduced(picture, Math.min(MOST_PIXELS, cells * PERIOD_PIXELS ** 2), arena);
  const [a, b] = basis.map(([x, y]): Point => [(x * small.width) / picture.width, (y * small.height) / picture.height]);
  const { displacement, crop, before, after } = findDeformation(mixOf(small, LUMA), [a, b]);
  if (after < LEAST_EXPLAINED || after - before < LEAST_EXPLAINED_GAIN) return unchanged;
  const croppedSize = ({ width, height }: Size): Size => ({
    width: Math.round(crop[0] * width),
    height: Math.round(crop[1] * height),
  });
  const copy = reduced(picture, COPY_PIXELS, arena);
  return {
    picture: warpInto(allocateBitmap(croppedSize(copy), arena), copy, IDENTITY, displacement),
    size: croppedSize(picture),
    displacement,
  };
}
