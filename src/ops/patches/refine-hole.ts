// Votes blur the inside of a large hole, and blurred patches match flat places. Large copied patches keep the contrast.
import type { Bitmap } from '../image/bitmap.ts';
import { dilate, type Marks } from '../image/marks.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import type { Tiling } from '../values.ts';
import { Atlas } from './atlas.ts';
import { Patchwork } from './patchwork.ts';
import { refineSeams } from './refine-seams.ts';
import type { Work } from './work.ts';

export interface HoleRefinement {
  hole: Marks;
  /** The hole and all else that is not to be copied. */
  excluded: Marks;
  /** Of the patches that vote. */
  radius: number;
  refinement: number;
  tile: Tiling;
}

/** The side of a large patch, as a fraction of the picture's shorter side. */
const PATCH = 0.25;

function hasClearSquare(marks: Marks, side: number): boolean {
  return dilate(marks, side >> 1).data.includes(0);
}

/**
 * `picture` has its hole filled, and `sources` says from which of its pixels. Gives new sources; or the same, if the
 * hole is too narrow to blur or its surroundings have no room for large patches.
 */
export function* refineHole(
  picture: Bitmap,
  sources: Int32Array,
  { hole, excluded, radius, refinement, tile }: HoleRefinement,
  random: Random,
  arena: Arena,
): Work<Int32Array> {
  const known = { ...hole, data: hole.data.map((missing) => 1 - missing) };
  const avoid = dilate(excluded, radius);
  if (!hasClearSquare(known, 3 * radius) || !hasClearSquare(avoid, 8 * radius)) return sources;
  const atlas = new Atlas([{ ...picture, orientation: 0 }], arena);
  const work = new Patchwork(atlas, picture, tile, 'gradient');
  const [{ first }] = atlas.pages;
  const { width } = picture;
  sources.forEach((source, pixel) => {
    const from = hole.data[pixel] ? source : pixel;
    work.field[pixel] = first + Math.floor(from / width) * atlas.stride + (from % width);
  });
  yield* refineSeams(work, { patch: PATCH, refinement, free: hole, avoid: [avoid] }, random, arena);
  return work.field.map(
    (index) => Math.floor((index - first) / atlas.stride) * width + ((index - first) % atlas.stride),
  );
}
