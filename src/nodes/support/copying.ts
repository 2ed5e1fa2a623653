// What the nodes that copy from an exemplar share.
import * as tf from '@tensorflow/tfjs-core';
import type { Port, RunContext, Task } from '../../graph-runtime/define.ts';
import { choice, type ChoiceParam, integer, type NumberParam } from '../../graph-runtime/params.ts';
import { InputError } from '../../ops/errors.ts';
import { pyramidOf } from '../../ops/features/pyramid.ts';
import type { Field } from '../../ops/fields/field.ts';
import { warpBetween } from '../../ops/fields/frames.ts';
import { fieldOf } from '../../ops/fields/from-copy.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { newPixels } from '../../ops/image/kernel-bitmaps.ts';
import { markRange, type Marks, noMarks, warpMarks, withoutMarked } from '../../ops/image/marks.ts';
import { maskOver, samplesOf } from '../../ops/image/masks.ts';
import { readOnce, sizeOfImage, toBitmap, toImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import type { Blending } from '../../ops/patches/atlas.ts';
import { ClearPlaces } from '../../ops/patches/clear-places.ts';
import type { SeamCost } from '../../ops/patches/patchwork.ts';
import { seamsOf, writeSourceMap } from '../../ops/patches/source-map.ts';
import { type Copy, fittingWindow, withArena, type Work } from '../../ops/patches/work.ts';
import { sameSize, sizeText } from '../../ops/tensor/basics.ts';
import { commonTiling, type Image, type PyramidKind, tilesAlong, type Tiling, tilingOf } from '../../ops/values.ts';
import { MAX_SIDE } from './params.ts';
import { field, image } from './ports.ts';

type Notes = Pick<RunContext, 'note'>;
type Copied = { image: Image; seams: Image; map: Image; field: Field };

export function copyPorts(): { [Name in keyof Copied]: Port<Copied[Name]> } {
  return { image: image(), seams: image('Seams'), map: image('Source map'), field: field() };
}

export function toMask(values: Float32Array, { width, height }: Size, tiles: Tiling): Image {
  return { pixels: tf.tensor4d(values, [1, height, width, 1]), tiles };
}

/** It is written where the tensor is, which saves a copy. */
function sourceMapOf(copy: Copy, tiles: Tiling): Image {
  const arena = new Arena();
  try {
    const { bitmap, finish } = newPixels(copy.picture, arena);
    writeSourceMap(bitmap.data, copy);
    return { pixels: finish(), tiles };
  } finally {
    arena.dispose();
  }
}

export function copyOutputs(copy: Copy, tiles: Tiling, exemplar: Image): Copied {
  return {
    image: toImage(copy.picture, tiles),
    seams: toMask(seamsOf(copy, tiles), copy.picture, tiles),
    map: sourceMapOf(copy, tiles),
    field: fieldOf(copy, tiles, [exemplar.warp]),
  };
}

/** Runs work to its end, with progress, a live picture and Stop. */
export async function drive<T>(
  task: Pick<Task<Record<string, unknown>>, 'tick'>,
  start: (arena: Arena) => Work<T>,
): Promise<T> {
  const work = withArena(start);
  try {
    for (;;) {
      const next = work.next();
      if (next.done) return next.value;
      const { picture, frames, ...progress } = next.value;
      await task.tick({
        ...progress,
        preview: picture ? () => ({ image: toImage(picture(), false) }) : frames && (() => ({ frames: frames() })),
      });
    }
  } finally {
    work.return(undefined as T);
  }
}

export function bitmapPyramid(picture: Image, kind: PyramidKind, levels: number): Promise<Bitmap[]> {
  return Promise.all(pyramidOf(picture, kind, levels).layers.map(({ map }) => toBitmap({ pixels: map, tiles: false })));
}

export async function readMask(mask: Image, over: Image, context: Notes): Promise<Float32Array> {
  if (!sameSize(mask.pixels, over.pixels))
    context.note(`The mask is stretched from ${sizeText(mask.pixels)} to ${sizeText(over.pixels)}.`);
  return (await readOnce(() => maskOver(mask, over.pixels))).data;
}

export async function marksOf(mask: Image): Promise<Marks> {
  return markRange(noMarks(sizeOfImage(mask)), await samplesOf(mask), 0.5);
}

/**
 * The exemplar's pixels that a mask covers, even in part; undefined if there are none. The mask may have any size, and
 * may be of the photo from before the exemplar was warped.
 */
export async function avoidedIn(exemplar: Image, mask: Image | undefined): Promise<Marks | undefined> {
  const given = mask && (await marksOf(mask));
  if (!mask || !given?.data.includes(1)) return undefined;
  const marks = warpMarks(given, sizeOfImage(exemplar), warpBetween(exemplar, mask));
  if (!marks.data.includes(0))
    throw new InputError(
      'All of the exemplar is to be avoided or is not opaque, so there is nothing to copy from. Avoid less.',
    );
  return marks.data.includes(1) ? marks : undefined;
}

/** The exemplar with nothing left of what is to be avoided, so that no filter can spread that into the rest. */
export async function withoutAvoided(exemplar: Image, avoid: Marks | undefined): Promise<Image> {
  return avoid ? toImage(withoutMarked(await toBitmap(exemplar), avoid), exemplar.tiles) : exemplar;
}

/** The pixels to fill, if a mask is wired; and whether the result can tile, which needs one of every two opposite border pixels. */
export async function holeIn(
  exemplar: Image,
  mask: Image | undefined,
  tile: Tiling,
  context: Notes,
): Promise<{ hole?: Uint8Array; tile: Tiling }> {
  if (!mask) return { tile };
  const values = await readMask(mask, exemplar, context);
  const hole = new Uint8Array(values.length);
  for (let pixel = 0; pixel < hole.length; pixel++) if (values[pixel] >= 0.5) hole[pixel] = 1;
  if (!hole.includes(0))
    throw new InputError('The mask covers the whole picture, so there is nothing to copy from. Make it smaller.');
  if (!hole.includes(1)) context.note('The mask is empty, so nothing changes.');
  const [, height, width] = exemplar.pixels.shape;
  const pinned = (count: number, step: number, opposite: number): boolean =>
    Array.from({ length: count }, (_, i) => i * step).some((pixel) => !hole[pixel] && !hole[pixel + opposite]);
  const possible = tilingOf(
    tilesAlong(exemplar.tiles, 'x') || !pinned(height, width, width - 1),
    tilesAlong(exemplar.tiles, 'y') || !pinned(width, 1, (height - 1) * width),
  );
  const tiles = commonTiling(tile, possible) === tile && tile;
  if (tile && !tiles) context.note('The mask keeps the borders as they are, so the result does not tile.');
  return { hole, tile: tiles };
}

/** For the methods that search once for each pixel. */
export function requirePixelwiseSize(method: string, { width, height }: Size): void {
  if (width * height > MAX_SIDE ** 2)
    throw new InputError(
      `${method} searches once for each pixel, and a size of ${width}×${height} would take too long: it makes at most as many pixels as ${MAX_SIDE}×${MAX_SIDE}. Lower the size, or use the texture, quilting or graph-cut preset.`,
    );
}

export function oddSide(label: string, help: string, value: number, max: number): NumberParam {
  return integer({
    label,
    help: `${help} An even number counts as the odd one below.`,
    default: value,
    min: 3,
    max,
    unit: 'px',
    main: true,
  });
}

export function windowFor(wanted: number, exemplar: Size, avoid: Marks | undefined, context: Notes): number {
  const side = fittingWindow(wanted, exemplar);
  const clear = avoid ? (new ClearPlaces(avoid).fittingSide(side, 3) - 1) | 1 : side;
  if (clear < side) context.note(`Using ${clear} px, to fit between what is to be avoided.`);
  else if (side < wanted - 1) context.note(`Using ${side} px, under half of the exemplar, to leave a choice.`);
  return clear;
}

export function reach(): NumberParam {
  return integer({
    label: 'Longest copy',
    help: 'How far a piece may copy the exemplar before it must go on from another place.',
    default: 32,
    min: 2,
    max: 4096,
    unit: 'px',
    slider: [4, 256],
    logarithmic: true,
  });
}

export function seamCost(): ChoiceParam<SeamCost> {
  return choice({
    label: 'Seam cost',
    help: 'Colour is the difference between the two sides. Over gradients makes seams cheaper along edges, where they hide.',
    options: { colour: 'Colour', gradient: 'Over gradients' },
    default: 'colour',
  });
}

export function blending(): ChoiceParam<Blending> {
  return choice({
    label: 'Blending',
    help: 'Feather fades across a few pixels. Multi-band fades each scale over its own width, which hides steps in brightness and keeps detail sharp.',
    options: { none: 'None', feather: 'Feather', 'multi-band': 'Multi-band' },
    default: 'none',
  });
}
