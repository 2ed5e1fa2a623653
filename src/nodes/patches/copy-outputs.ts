// Runs a copying method and turns its result into a node's outputs.
import * as tf from '@tensorflow/tfjs-core';
import type { Port, Task } from '../../graph-runtime/node-api/define.ts';
import { pyramidOf } from '../../ops/features/pyramid.ts';
import type { Field } from '../../ops/fields/field.ts';
import { fieldOf } from '../../ops/fields/from-copy.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { newPixels } from '../../ops/image/kernel-bitmaps.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import { seamsOf, writeSourceMap } from '../../ops/patches/source-map.ts';
import { type Copy, withArena, type Work } from '../../ops/patches/work.ts';
import type { Image, PyramidKind, Tiling } from '../../ops/values.ts';
import { isMaterial, type MaterialReading, materialThroughField } from '../photo/all-maps.ts';
import { withMapsThroughField } from '../photo/field-reading.ts';
import { field } from '../wire-types/field.ts';
import { image } from '../wire-types/image/index.ts';

type Copied = { image: Image; seams: Image; map: Image; field: Field };

export function copyPorts(): { [Name in keyof Copied]: Port<Copied[Name]> } {
  return { image: image(), seams: image('Seams'), map: image('Source map'), field: field() };
}

export function toMask(values: Float32Array, { width, height }: Size, tiles: Tiling): Image {
  return { pixels: tf.tensor4d(values, [1, height, width, 1]), tiles };
}

/** It is written directly into the tensor's memory, which saves a copy. */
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

/**
 * The copy was made from the exemplar's main map, and its other maps are copied from the same places. With `material` it
 * was made from a material's guide, and all maps are read and joined.
 */
export async function copyOutputs(
  copy: Copy,
  tiles: Tiling,
  exemplar: Image,
  material?: Omit<MaterialReading, 'blending'>,
): Promise<Copied> {
  const sources = fieldOf(copy, tiles, [exemplar.warp]);
  return {
    image:
      material && isMaterial(exemplar)
        ? (await materialThroughField([exemplar], sources, { ...material, blending: 'two-band' })).image
        : await withMapsThroughField(toImage(copy.picture, tiles), [exemplar], sources, 'none'),
    seams: toMask(seamsOf(copy, tiles), copy.picture, tiles),
    map: sourceMapOf(copy, tiles),
    field: sources,
  };
}

/** Runs a generator to its end, with progress, previews and cancellation. */
export async function runToCompletion<T>(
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
