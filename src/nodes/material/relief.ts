// What the nodes that estimate or convert a relief share.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Port, RunContext } from '../../graph-runtime/node-api/define.ts';
import { InputError } from '../../ops/errors.ts';
import { cross, length } from '../../ops/geometry/vectors.ts';
import { mainMap, mapOf, namedChannels } from '../../ops/image/channels.ts';
import { reduced, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../../ops/materials/maps.ts';
import { elementSize, meanSide } from '../../ops/photo/element-size.ts';
import { basisOf, type Pattern } from '../../ops/photo/pattern.ts';
import { ANALYSIS_PIXELS } from '../../ops/photo/structure.ts';
import { asGrey } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';
import { amount } from '../wire-types/number.ts';

/** Finer elements than this are grain, and have no shape to recover. */
const LEAST_ELEMENT = 4;

/** One map of a material, which covers `over`. */
export function materialMap(name: MaterialMapName, pixels: Tensor4D, { tiles, warp }: Image): Image {
  const { role, channels } = MATERIAL_MAPS[name];
  return { pixels, tiles, warp, channels: namedChannels(role, channels, name) };
}

/** The image's map of that name, or else its first. */
export function mapOrMain(image: Image, name: MaterialMapName): Image {
  return mapOf(image, name) ?? mainMap(image);
}

/** The image's height map, or else its brightness. */
export function heightOf(image: Image): Image {
  const map = mapOrMain(image, 'height');
  return materialMap('height', asGrey(map.pixels), map);
}

/** How many pixels a height of 1 stands above one of 0. */
export function depth(): Port<number> {
  return amount('Depth');
}

export function checkedDepth(pixels: number): number {
  if (pixels < 0) throw new InputError(`Depth is in pixels and cannot be negative, but it is ${pixels}.`);
  return pixels;
}

/** Where elements lie in rows, what is measured as their size is often only the joint between two. */
function rowSpacing(pattern: Pattern): number {
  if (pattern.lattice?.kind !== 'rows') return 0;
  const [a, b] = basisOf(pattern.lattice, pattern);
  return Math.abs(cross(a, b)) / length(a);
}

/** The side of the elements in pixels: the pattern's, or else as measured on the image. */
export async function elementOf(
  image: Image,
  pattern: Pattern | undefined,
  context: Pick<RunContext, 'note'>,
): Promise<number> {
  if (pattern) return Math.max(LEAST_ELEMENT, meanSide(pattern.element), rowSpacing(pattern));
  const side = await withPixels(image, (bitmap, arena) => {
    const small = reduced(bitmap, ANALYSIS_PIXELS, arena);
    return Math.max(LEAST_ELEMENT, (meanSide(elementSize(small)) * bitmap.width) / small.width);
  });
  context.note(`The elements measure about ${Math.round(side)} px.`);
  return side;
}
