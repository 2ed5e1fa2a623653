// The gradient of each term of a loss with respect to the image.
import * as tf from '@tensorflow/tfjs-core';
import type { Objective } from '../../graph-runtime/node-api/define.ts';
import type { ObjectiveAt } from '../../graph-runtime/session/session.ts';
import { type Picture, type Size, toRaster } from '../../ops/image/bitmap.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { readOnce } from '../../ops/image/tensors.ts';
import { type GradientMap, gradientMap } from '../../ops/inspection/gradient-map.ts';
import { asGrey, asRgb, sumAlong } from '../../ops/tensor/basics.ts';
import { sumOfSquares } from '../../ops/tensor/products.ts';
import { detach, valueAndGradient } from '../../ops/tensor/with-gradient.ts';
import type { Balance, Image, Loss, Term } from '../../ops/values.ts';
import { applyBalance, balancing, completeBalance, gradientNorm } from '../solvers/balance.ts';
import type { TermPreview } from '../wire-types/loss.ts';
import { fitInMemory, LATEST_STEP } from './inspection-window.ts';

/** A loss's terms, evaluated at its solver's image. */
export interface TermGradients {
  /** `norm` is the length of the term's gradient. */
  terms: (TermPreview & { norm: number })[];
  atStart: boolean;
  /** If the pictures are too large, all this is of their middle parts, and this is the candidate's. */
  window?: Size;
  picture?: Picture;
  /** With the candidate's brightness at the same size. */
  map?: GradientMap & { backdrop: Float32Array };
}

export interface GradientOptions {
  /** Gives the pictured term's `map` in place of its `picture`. */
  asMap?: boolean;
  /** The factors that the solver chose. Those that it lacks are measured on the picture at hand. */
  chosenBalance?: () => Promise<Balance>;
}

/** A change of this many times the typical one is shown at full strength. */
const FULL_STRENGTH = 3;

/** The negative gradient, with zero as mid-grey. */
function gradientPicture(gradient: Float32Array, norm: number, size: Size): Picture {
  const gain = norm > 0 ? Math.sqrt(gradient.length) / norm / FULL_STRENGTH / 2 : 0;
  return toRaster({ ...size, data: gradient.map((value) => 0.5 - value * gain) });
}

/** Of a material's gradient, the picture shows the colour, and the map the length over all channels, spread over three. */
function shownPart(gradient: tf.Tensor4D, asMap: boolean): tf.Tensor4D {
  if (gradient.shape[3] === 3) return gradient;
  return asMap
    ? tf.sqrt(tf.div<tf.Tensor4D>(sumAlong(tf.square(gradient), [3]), 3))
    : mainMap({ pixels: gradient, tiles: false }).pixels;
}

/** Takes one pass for each term. With `pictured` it takes one, for that term alone, and makes a picture of it. */
export async function termGradients(
  trial: ObjectiveAt,
  pictured?: number,
  { asMap, chosenBalance }: GradientOptions = {},
): Promise<TermGradients> {
  const { atStart } = trial;
  const loss = trial.objective as Objective<Image, Loss>;
  const { window, picture } = fitInMemory(trial);
  if (balancing(loss, LATEST_STEP).length > 0) {
    const chosen = (!atStart && (await chosenBalance?.())) || [];
    applyBalance(loss, chosen);
    await completeBalance(loss, LATEST_STEP, chosen, () => gradientNorm(loss, picture, LATEST_STEP));
  }
  const found: (Term & { square: tf.Scalar; gradient: tf.Tensor4D })[] = [];
  try {
    for (let index = pictured ?? 0, count = 1; found.length < count; index++) {
      tf.tidy(() => {
        const seen: Term[] = [];
        const start = picture();
        const termAt = (pixels: tf.Tensor4D): tf.Scalar => {
          const { terms } = loss.evaluate({ ...start, pixels }, LATEST_STEP);
          if (pictured === undefined) count = terms.length;
          seen.push(terms[Math.min(index, terms.length - 1)]);
          return seen[0].value;
        };
        const { value, gradient } = valueAndGradient(termAt, detach(start.pixels));
        found.push({
          ...seen[0],
          value: tf.keep(value),
          gradient: tf.keep(gradient),
          square: tf.keep(sumOfSquares(gradient)),
        });
      });
    }
    const terms = await Promise.all(
      found.map(async ({ name, row, muted, weight, value, square }) => ({
        name,
        row,
        muted,
        weight,
        value: (await value.data())[0],
        norm: Math.sqrt((await square.data())[0]),
      })),
    );
    if (pictured === undefined) return { terms, atStart, window };
    const [, height, width] = found[0].gradient.shape;
    const { data: gradient } = await readOnce(() => asRgb(shownPart(found[0].gradient, asMap === true)));
    if (!asMap) return { terms, atStart, window, picture: gradientPicture(gradient, terms[0].norm, { width, height }) };
    const { data: backdrop } = await readOnce(() => asGrey(mainMap(picture()).pixels));
    return { terms, atStart, window, map: { ...gradientMap(gradient, { width, height }), backdrop } };
  } finally {
    for (const { value, square, gradient } of found) tf.dispose([value, square, gradient]);
  }
}
