// The sizes of a run's patches and the pages that they come from, which are known before it starts.
import type { PatchMethod } from '../copying/method.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { dilate, type Marks, resizeMarks } from '../image/marks.ts';
import type { Tiling } from '../values.ts';
import { MARGIN, oriented } from './atlas.ts';
import { ClearPlaces } from './clear-places.ts';
import { type Band, layOutGrid } from './quilt-layout.ts';
import { assertMinimumSide } from './work.ts';

/** The exemplar, or a scaled copy of it, with the match cost's maps at that size. */
export interface PatchSource {
  colour: Bitmap;
  features: Bitmap[];
  guide?: Bitmap;
}

export interface PatchProblem extends Size {
  /** What errors call the method. */
  name: string;
  method: PatchMethod;
  /** The exemplar comes first. */
  sources: PatchSource[];
  tile: Tiling;
  /** Pixels of the exemplar that no patch may cover. They include the hole. */
  avoid?: Marks;
  /** The result starts as the exemplar without these pixels. */
  hole?: Uint8Array;
}

export interface PatchPlan extends PatchProblem {
  /** Each source gives a page in each of these. */
  orientations: number[];
  places?: ClearPlaces[];
  /** No larger patch is needed, or fits between what is to be avoided. */
  clearSide: number;
  /** The side that was asked for, or half of the exemplar's if that is less, to leave a choice. */
  fittingSide: number;
  /** From coarse to fine. A whole patch has none. */
  grids: { rows: Band[]; columns: Band[] }[];
  /** The side of a patch that is laid over a seam. */
  seamSide: number;
}

export const LEAST_PATCH = 4;
const LEAST_SIDE = 2 * LEAST_PATCH;
/** A cut needs pixels around its patch that stay, so on a torus a patch is at most this share of the result. */
const MAX_SHARE = 0.75;
const PASS_SHRINK = 2 / 3;

function shorterSide({ width, height }: Size): number {
  return Math.min(width, height);
}

/** Blending reads a little past a patch, and so did the filter that made a scaled page. */
function validPositionsOf(
  { sources, method: { join } }: PatchProblem,
  avoid: Marks,
  orientations: number[],
): ClearPlaces[] {
  const blended = join.kind === 'graph-cut' && join.blending !== 'none';
  return sources.flatMap(({ colour }, i) => {
    const marks = blended || i > 0 ? dilate(resizeMarks(avoid, colour), MARGIN) : avoid;
    return orientations.map((orientation) => new ClearPlaces(oriented(marks, orientation)));
  });
}

export function planPatches(problem: PatchProblem): PatchPlan {
  const { name, method, sources, avoid, tile } = problem;
  const { order, join } = method;
  const { shape, size, overlap, mirror, rotate } = method.neighbourhood;
  const scales = sources.map(({ colour }) => colour);
  for (const scale of scales) assertMinimumSide(`${name} needs an exemplar`, scale, LEAST_SIDE);
  const cutting = join.kind === 'graph-cut';
  if (cutting || shape === 'whole' || order.refinement > 0)
    assertMinimumSide(`${name} needs a result`, problem, LEAST_SIDE);
  const orientations =
    mirror && rotate ? [0, 1, 2, 3, 4, 5, 6, 7] : mirror ? [0, 1, 2, 3] : rotate ? [0, 3, 5, 6] : [0];
  const fittingSide = Math.min(size, ...scales.map((scale) => shorterSide(scale) >> 1));
  const largest = shape === 'whole' ? shorterSide(scales[0]) : order.refinement > 0 ? 2 * fittingSide : fittingSide;
  const places = avoid && validPositionsOf(problem, avoid, orientations);
  const clearSide = Math.min(
    ...(places ?? [])
      .filter((_, page) => page % orientations.length === 0)
      .map((clear) => clear.fittingSide(largest, LEAST_PATCH)),
  );
  const side = Math.min(fittingSide, clearSide, cutting ? Math.floor(MAX_SHARE * shorterSide(problem)) : Infinity);
  const grids = Array.from({ length: shape === 'whole' ? 0 : order.levels }, (_, pass) => {
    const block = Math.max(LEAST_PATCH, Math.round(side * PASS_SHRINK ** pass));
    const [rows, columns] = layOutGrid(problem, block, Math.max(1, Math.round(block * overlap)), tile).map((bands) =>
      bands.filter(({ length }) => length > 0),
    );
    return { rows, columns };
  });
  // A patch lowers the cost only if it covers more seam than it adds, so it must be larger than the first patches.
  const seamSide = Math.floor(
    Math.min(2 * side, clearSide, ...[problem, ...scales].map((other) => MAX_SHARE * shorterSide(other))),
  );
  return { ...problem, orientations, places, clearSide, fittingSide, grids, seamSide };
}

/** The share of a whole patch that covers what was empty, about. */
const FRESH_SHARE = 0.4;

/** The number of pixels that are to be made. */
export function areaToFill({ width, height, hole }: PatchPlan): number {
  return hole ? hole.reduce((count, missing) => count + missing, 0) : width * height;
}

/** How many patches are laid over the worst seams, after `laid` have filled the picture. */
export function seamRounds(plan: PatchPlan, laid: number): number {
  const area = areaToFill(plan);
  const patch = plan.grids.length > 0 ? plan.seamSide ** 2 : area / laid;
  return area === 0 || plan.method.order.refinement === 0
    ? 0
    : Math.ceil(((plan.method.order.refinement / 100) * area) / patch);
}

/** How many patches fill the picture. For whole patches and holes it is a guess. */
export function expectedFills(plan: PatchPlan): number {
  const { width, height, grids, sources, clearSide } = plan;
  const share = areaToFill(plan) / (width * height);
  if (grids.length > 0)
    return Math.ceil(share * grids.reduce((sum, { rows, columns }) => sum + rows.length * columns.length, 0));
  const across = Math.min(sources[0].colour.width, clearSide, MAX_SHARE * width);
  const down = Math.min(sources[0].colour.height, clearSide, MAX_SHARE * height);
  return Math.ceil((share * width * height) / (FRESH_SHARE * across * down));
}
