// Turns the source index of each pixel, as the copying methods keep it, into a field.
import { compose, type Homography, IDENTITY } from '../geometry/homography.ts';
import type { Size } from '../image/bitmap.ts';
import { type Copy, type Page, pageAt, wrapped } from '../patches/work.ts';
import { type Tiling, tilesAlong } from '../values.ts';
import { type Field, PATCH_WORDS } from './field.ts';
import { encodeRuns } from './run-lengths.ts';

/** Translations that are remembered. One that is forgotten and met again only gets a second label. */
const MOST_REMEMBERED = 2 ** 20;
/** More than the range of a translation along one axis. */
const SHIFT_RANGE = 2 ** 17;

/** From shares of a page to shares of the picture that it is a mirrored or turned copy of. */
function warpOf({ orientation }: Page): Homography {
  const flipX = orientation & 1;
  const flipY = (orientation & 2) >> 1;
  const flip = [1 - 2 * flipX, 0, flipX, 0, 1 - 2 * flipY, flipY, 0, 0, 1];
  return orientation & 4 ? compose(flip, [0, 1, 0, 1, 0, 0, 0, 0, 1]) : flip;
}

/**
 * The parts of an axis that no label crosses, and where the patches of each start. An axis that tiles has two, whose
 * patches start a quarter of it early, so that they can be read on both sides of their labels.
 */
function partsOf(side: number, wraps: boolean): { end: number; origin: number }[] {
  if (!wraps) return [{ end: side, origin: 0 }];
  const half = side >> 1;
  return [
    { end: half, origin: -(side >> 2) },
    { end: side, origin: half - (side >> 2) },
  ];
}

/** `warps` are those of the pictures that were copied from, by photo. */
export function fieldOf(
  copy: Omit<Copy, 'picture'> & { picture: Size },
  tiles: Tiling,
  warps: (Homography | undefined)[],
): Field {
  const { field, stride, pages } = copy;
  const { width, height } = copy.picture;
  const columns = partsOf(width, tilesAlong(tiles, 'x'));
  const rows = partsOf(height, tilesAlong(tiles, 'y'));
  const known = new Map<number, number>();
  const row = new Int32Array(width);
  let patches = new Int32Array(256 * PATCH_WORDS);
  let count = 0;
  const labelOf = (source: number, column: number, band: number, dx: number, dy: number): number => {
    const key = ((4 * source + 2 * band + column) * SHIFT_RANGE + dx) * SHIFT_RANGE + dy;
    const label = known.get(key);
    if (label !== undefined) return label;
    if (known.size === MOST_REMEMBERED) known.clear();
    if (count * PATCH_WORDS === patches.length) {
      const larger = new Int32Array(2 * patches.length);
      larger.set(patches);
      patches = larger;
    }
    const left = columns[column].origin;
    const top = rows[band].origin;
    patches.set([source, wrapped(left, width), wrapped(top, height), left + dx, top + dy], count * PATCH_WORDS);
    known.set(key, count);
    return count++;
  };
  const labels = encodeRuns({ width, height }, (y) => {
    const band = Number(y >= rows[0].end);
    for (let x = 0, end; x < width; x = end) {
      const index = field[y * width + x];
      const column = Number(x >= columns[0].end);
      const source = pageAt(pages, index);
      const u = (index - pages[source].first) % stride;
      const v = (index - pages[source].first - u) / stride;
      const limit = Math.min(columns[column].end, x + pages[source].width - u);
      for (end = x + 1; end < limit && field[y * width + end] === index + end - x;) end++;
      row.fill(labelOf(source, column, band, u - x, v - y), x, end);
    }
    return row;
  });
  const sources = pages.map((page) => {
    const { photo = 0, orientation } = page;
    const warp = compose(warps[photo] ?? IDENTITY, warpOf(page));
    return { width: page.width, height: page.height, photo, warp, orientation };
  });
  return { width, height, tiles, sources, patches: patches.slice(0, count * PATCH_WORDS), labels };
}
