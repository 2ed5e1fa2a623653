// Fits a match cost's maps to an exemplar and a result.
import * as tf from '@tensorflow/tfjs-core';
import type { Guide, MatchCost } from '../../ops/copying/method.ts';
import { type Bitmap, type Size, varianceOfBitmap } from '../../ops/image/bitmap.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { fitInside, resizeImage, sizeOfImage, toBitmap, toImage } from '../../ops/image/tensors.ts';
import { varianceOf } from '../../ops/losses/common.ts';
import { asGrey, centred } from '../../ops/tensor/basics.ts';
import { blur } from '../../ops/tensor/resample.ts';
import { edgesOf, type Image } from '../../ops/values.ts';
import { avoidedIn, withoutAvoided } from '../patches/copy-masks.ts';
import type { CostRecipe } from '../wire-types/part/value.ts';
import type { Notes } from './copy-job.ts';

interface Photo {
  exemplar: Image;
  avoid?: Image;
  hole?: Image;
}

/** The typical standard deviation of a photograph's brightness. */
const GUIDE_SPREAD = 0.2;
const GUIDE_BLUR = 1;
/** Lets the other terms count on an exemplar of one colour. */
const MIN_VARIANCE = 1e-4;
/** Maps whose proportions differ from the exemplar's by more than this many of their pixels are of another picture. */
const SHAPE_TOLERANCE = 2;

/** Blurred brightness about its mean, as a grey picture. */
function brightnessOf(picture: Image): Promise<Bitmap> {
  const grey = centred(blur(asGrey(picture.pixels), GUIDE_BLUR, edgesOf(picture)));
  return toBitmap({ pixels: tf.mul(grey, tf.div(GUIDE_SPREAD, tf.sqrt(varianceOf(grey)))), tiles: false });
}

/** The guide keeps its proportions within `box`, and the result takes its size. Over a hole it has the exemplar's. */
export async function guideFor(
  { image, fidelity }: NonNullable<CostRecipe['guide']>,
  { exemplar: maps, avoid, hole }: Photo,
  box: Size,
): Promise<Guide> {
  const exemplar = mainMap(maps);
  const size = hole ? sizeOfImage(exemplar) : fitInside(sizeOfImage(image), box);
  const source = await brightnessOf(await withoutAvoided(exemplar, await avoidedIn(exemplar, avoid)));
  return { source, target: await brightnessOf(resizeImage(image, size, 'cubic')), fidelity };
}

/** Central differences of the brightness, across and down. The third channel is 0. */
function gradientsOf({ width, height, data }: Bitmap): Bitmap {
  const brightness = (x: number, y: number): number => {
    const at = 3 * (Math.max(0, Math.min(height - 1, y)) * width + Math.max(0, Math.min(width - 1, x)));
    return data[at] + data[at + 1] + data[at + 2];
  };
  const gradients = new Float32Array(data.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 3) {
      gradients[at] = brightness(x + 1, y) - brightness(x - 1, y);
      gradients[at + 1] = brightness(x, y + 1) - brightness(x, y - 1);
    }
  }
  return { width, height, data: gradients };
}

/** Scales maps by one factor, so that their variances add up to `variance`. Flat maps are left out. */
export function withVariance(maps: Bitmap[], variance: number): Bitmap[] {
  const factor = Math.sqrt(variance / maps.reduce((sum, map) => sum + varianceOfBitmap(map), 0));
  return factor > 0 && factor < Infinity
    ? maps.map((map) => ({ ...map, data: map.data.map((value) => value * factor) }))
    : [];
}

export async function fitCost(recipe: CostRecipe, photo: Photo, box: Size, context: Notes): Promise<MatchCost> {
  const { colour, gradients, terms, evenness } = recipe;
  const guide = recipe.guide && (await guideFor(recipe.guide, photo, box));
  if (gradients === 0 && terms.length === 0) return { colour, features: [], guide, evenness };
  const exemplar = await toBitmap(photo.exemplar);
  const variance = varianceOfBitmap(exemplar) + MIN_VARIANCE;
  const features = withVariance([gradientsOf(exemplar)], gradients * variance);
  for (const { name, weight, maps } of terms) {
    const [{ width, height }] = maps;
    const fitted = fitInside(exemplar, { width, height });
    if (Math.max(width - fitted.width, height - fitted.height) > SHAPE_TOLERANCE)
      context.note(
        `${name} is stretched from ${width}×${height} over the exemplar. It should be made from the exemplar.`,
      );
    const resized = await Promise.all(
      maps.map((map) => toBitmap(resizeImage(toImage(map, false), exemplar, 'linear'))),
    );
    features.push(...withVariance(resized, weight * variance));
  }
  return { colour, features, guide, evenness };
}
