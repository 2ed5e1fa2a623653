// The least enlargement after which a regular picture holds whole cells, so that its opposite borders agree.
import { compose, type Homography, type Point, scaling, translation } from '../geometry/homography.ts';
import type { Size } from '../image/bitmap.ts';
import { fitLattice } from '../photo/fit-lattice.ts';
import type { Lattice } from '../photo/pattern.ts';
import type { Tiling } from '../values.ts';

/** Windows are tried down to this fraction of the picture's sides, in this many steps. */
const SMALLEST_WINDOW = 0.78;
const STEPS = 88;
/** A window may reach this fraction of a side past the picture, whose edge is then repeated. */
const OVERHANG = 0.004;
/** Limit on the stretch ratio and shear combined. Beyond it, cut cells look better than deformed ones. */
const LARGEST_DEFORMATION = 0.14;
/** Deforming cells counts this many times as much as enlarging them. */
const DEFORMATION_COST = 2;

export interface BorderFit {
  /** Maps normalised coordinates of the fitted picture to those of the given one. */
  warp: Homography;
  /** The factors on width and height. */
  stretch: Point;
  /** Cells, or rows, in the picture. */
  count: number;
}

/** Undefined if no window of whole cells is near enough to the picture's size and shape. */
export function fitBorders(lattice: Lattice, picture: Size, tiling: Tiling): BorderFit | undefined {
  let best = undefined as BorderFit | undefined;
  let least = Infinity;
  for (let step = 0; step <= STEPS; step++) {
    const share = 1 - ((1 - SMALLEST_WINDOW) * step) / STEPS;
    const window = { width: share * picture.width, height: share * picture.height };
    const { size, warp, stretch, shear, count } = fitLattice(lattice, picture, window, tiling);
    const across = window.width / size.width;
    const down = window.height / size.height;
    const deformation = Math.hypot(Math.log(stretch[0] / stretch[1]), 2 * shear);
    const enlargement = Math.sqrt(stretch[0] * stretch[1]) / share;
    const cost = Math.abs(Math.log(enlargement)) + DEFORMATION_COST * deformation;
    const inside = Math.min(across, down) > 0 && Math.max(across, down) <= 1 + OVERHANG;
    const mild = deformation <= LARGEST_DEFORMATION && enlargement * SMALLEST_WINDOW <= 1;
    if (!(inside && mild && count > 0 && cost < least)) continue;
    least = cost;
    best = {
      warp: compose(warp, translation((1 - across) / 2, (1 - down) / 2), scaling(across, down)),
      stretch: [stretch[0] / share, stretch[1] / share],
      count,
    };
  }
  return best;
}
