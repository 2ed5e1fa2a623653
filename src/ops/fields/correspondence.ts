// Between the pixels of a field's result and the places in the pictures that it copies from.
import { displaced, type Displacement } from '../geometry/displacement.ts';
import { type Homography, invert, type Point, transform } from '../geometry/homography.ts';
import { tilesAlong } from '../values.ts';
import { type Field, offsetAlong, PATCH_WORDS, patchAt } from './field.ts';
import { warpBetween } from './frames.ts';
import { valueAt } from './run-lengths.ts';

/** A place in one of a field's photos, in shares of the size of a picture of it. */
export interface PhotoPlace {
  photo: number;
  at: Point;
}

/** By photo: the warp that the picture of it has been through, as in `Image`. */
export type Warps = readonly (Homography | undefined)[];

/** A displacement is smooth, so this many fixed-point steps invert it to far below a pixel. */
const INVERSION_STEPS = 20;

function labelAt({ labels, width, height }: Field, x: number, y: number): number {
  const column = Math.floor(((x + 0.5) * labels.width) / width);
  return valueAt(labels, column, Math.floor(((y + 0.5) * labels.height) / height));
}

type SourceLookup = (x: number, y: number) => PhotoPlace & { orientation: number };

/** Gives where the result's pixel (x, y) is copied from, and how that copy is mirrored or turned. */
export function sourceLookup(field: Field, warps: Warps): SourceLookup {
  const toPicture = field.sources.map((source) => warpBetween(source, { warp: warps[source.photo] }));
  return (x, y) => {
    const patch = patchAt(field, labelAt(field, x, y));
    const { photo, orientation, displacement, wraps, width, height } = field.sources[patch.source];
    const u = patch.sourceLeft + offsetAlong(x, patch.left, field.width, tilesAlong(field.tiles, 'x'));
    const v = patch.sourceTop + offsetAlong(y, patch.top, field.height, tilesAlong(field.tiles, 'y'));
    const place: Point = [shareAlong(u, width, wraps), shareAlong(v, height, wraps)];
    const at = transform(toPicture[patch.source], displacement ? displaced(displacement, place) : place);
    return { photo, orientation, at };
  };
}

/** A patch may run a little past its source's edge, which is then repeated unless the source tiles. */
function shareAlong(index: number, side: number, wraps = false): number {
  return ((wraps ? offsetAlong(index, 0, side, true) : Math.max(0, Math.min(side - 1, index))) + 0.5) / side;
}

export function sourceOf(field: Field, warps: Warps, x: number, y: number): ReturnType<SourceLookup> {
  return sourceLookup(field, warps)(x, y);
}

function undisplaced(displacement: Displacement, target: Point): Point {
  let point = target;
  for (let step = 0; step < INVERSION_STEPS; step++) {
    const [x, y] = displaced(displacement, point);
    point = [point[0] + target[0] - x, point[1] + target[1] - y];
  }
  return point;
}

/** The result's pixel at `offset` from a patch's start, or −1. */
function placeAlong(start: number, offset: number, side: number, wraps: boolean): number {
  if (wraps) return offset >= 0 && offset < side ? (((start + offset) % side) + side) % side : -1;
  return start + offset < side ? start + offset : -1;
}

/** All pixels of the result that copy a place. */
export function copiesOf(field: Field, warps: Warps, { photo, at }: PhotoPlace): Point[] {
  const pixels = field.sources.map((source): Point | undefined => {
    if (source.photo !== photo) return undefined;
    const unwarped = transform(invert(warpBetween(source, { warp: warps[photo] })), at);
    const [u, v] = source.displacement ? undisplaced(source.displacement, unwarped) : unwarped;
    return u >= 0 && u < 1 && v >= 0 && v < 1
      ? [Math.floor(u * source.width), Math.floor(v * source.height)]
      : undefined;
  });
  const { patches, width, height } = field;
  const wrapsX = tilesAlong(field.tiles, 'x');
  const wrapsY = tilesAlong(field.tiles, 'y');
  const copies: Point[] = [];
  for (let label = 0; label < patches.length / PATCH_WORDS; label++) {
    const { source, left, top, sourceLeft, sourceTop } = patchAt(field, label);
    const pixel = pixels[source];
    if (!pixel) continue;
    const page = field.sources[source];
    // A patch may run over the edge of a source that tiles, and then holds the pixel one period on.
    const periods = page.wraps ? [0, -1, 1] : [0];
    for (const down of periods) {
      for (const across of periods) {
        const x = placeAlong(left, pixel[0] + across * page.width - sourceLeft, width, wrapsX);
        const y = placeAlong(top, pixel[1] + down * page.height - sourceTop, height, wrapsY);
        if (x >= 0 && y >= 0 && labelAt(field, x, y) === label) copies.push([x, y]);
      }
    }
  }
  return copies;
}
