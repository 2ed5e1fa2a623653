// Why a photo may not make a good texture, worded for whoever took it.
import { cross, length } from '../geometry/vectors.ts';
import type { Bitmap } from '../image/bitmap.ts';
import {
  channelsOf,
  gradientMagnitude,
  LUMA,
  mixOf,
  type Plane,
  pooled,
  quantileOf,
  varianceOf,
} from '../image/plane.ts';
import { basisOf, type Pattern } from './pattern.ts';

const LEAST_REPEATS = 3;
const LEAST_DEVIATION = 0.004;
/** The picture is compared with itself in this many parts a side. */
const PARTS = 4;

/** How many cells, rows or elements fit across the picture, the way that fewest do. */
function repeatsOf(pattern: Pattern): number {
  const { width, height, lattice, element } = pattern;
  if (lattice?.kind !== 'rows') return Math.min(width / element.width, height / element.height);
  const [along, across] = basisOf(lattice, pattern);
  const span = Math.min(width / Math.abs(along[1]), height / Math.abs(along[0]));
  return (span * length(along) ** 2) / Math.abs(cross(along, across));
}

/** In a texture every part has about the same colours and as much detail. These are the ways that the parts differ. */
export function unevennessOf(bitmap: Bitmap): { colour: number; detail: number } {
  const parts = { width: Math.min(PARTS, bitmap.width), height: Math.min(PARTS, bitmap.height) };
  const spread = (planes: Plane[]): number => planes.reduce((sum, plane) => sum + varianceOf(plane), 0);
  const channels = channelsOf(bitmap);
  const { data: detail } = pooled(gradientMagnitude(mixOf(bitmap, LUMA)), parts);
  return {
    colour: spread(channels.map((plane) => pooled(plane, parts))) / (spread(channels) + 1e-6),
    detail: (quantileOf(detail, 0.85) + 0.002) / (quantileOf(detail, 0.1) + 0.002),
  };
}

export function faultsOf(bitmap: Bitmap, pattern: Pattern): string[] {
  if (channelsOf(bitmap).every((plane) => varianceOf(plane) < LEAST_DEVIATION ** 2))
    return ['The photo is one flat colour, not a texture. A closer or sharper photo would help.'];
  const faults = [] as string[];
  const { colour, detail } = unevennessOf(bitmap);
  const repeats = repeatsOf(pattern);
  if (!pattern.lattice && (colour > 0.45 || detail > 3.5))
    faults.push(
      'This may not be a texture: its parts are very unlike each other. Cropping it to one surface, or marking the rest to avoid, would help.',
    );
  if (repeats < LEAST_REPEATS)
    faults.push(
      `There are too few repeats: about ${Number(repeats.toFixed(1))} across the photo, so elements will be cut or recur. A photo from further back would help.`,
    );
  return faults;
}
