// Differentiable ops that move or average the pixels of [batch, height, width, channels] maps.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import { primitives } from '../backends/active-primitives.ts';
import { InputError } from '../errors.ts';
import {
  type Edges,
  filterTaps,
  meanTaps,
  type Padding,
  paddingsOf,
  padTaps,
  type ResizeFilter,
  resizeTaps,
  type Taps,
  windowTaps,
} from './taps.ts';
import { linear, withGradient } from './with-gradient.ts';

export function resample(x: Tensor4D, rows: Taps, columns: Taps): Tensor4D {
  return linear(
    x,
    (input) => primitives().resample(input, rows, columns),
    (dy) => primitives().resample(dy, rows.adjoint, columns.adjoint),
  );
}

/** Applies the same rule down and across. */
function resampleBoth(x: Tensor4D, tapsOf: (side: number, padding: Padding) => Taps, edges: Edges = 'zero'): Tensor4D {
  const [down, across] = paddingsOf(edges);
  return resample(x, tapsOf(x.shape[1], down), tapsOf(x.shape[2], across));
}

export function pad(x: Tensor4D, margin: number, edges: Edges): Tensor4D {
  return resampleBoth(x, (side, padding) => padTaps(side, margin, padding), edges);
}

export interface Window {
  top: number;
  left: number;
  height: number;
  width: number;
}

/** The window may reach outside the map. */
export function crop(x: Tensor4D, { top, left, height, width }: Window, edges: Edges): Tensor4D {
  const [down, across] = paddingsOf(edges);
  return resample(x, windowTaps(x.shape[1], top, height, down), windowTaps(x.shape[2], left, width, across));
}

export function resize(x: Tensor4D, height: number, width: number, filter: ResizeFilter, edges: Edges): Tensor4D {
  const [down, across] = paddingsOf(edges);
  return resample(x, resizeTaps(x.shape[1], height, filter, down), resizeTaps(x.shape[2], width, filter, across));
}

export const MAX_BLUR = 64;

/** A Gaussian blur whose standard deviation is `radius`. */
export function blur(x: Tensor4D, radius: number, edges: Edges): Tensor4D {
  if (!(radius >= 0 && radius <= MAX_BLUR))
    throw new InputError(`The radius must be from 0 to ${MAX_BLUR}, not ${radius}.`);
  const reach = Math.ceil(3 * radius);
  const gaussian = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    i === reach ? 1 : Math.exp(-(((i - reach) / radius) ** 2) / 2),
  );
  const total = gaussian.reduce((sum, weight) => sum + weight);
  return resampleBoth(
    x,
    (side, padding) => filterTaps(side, side, -reach, 1, padding, ...gaussian.map((weight) => weight / total)),
    edges,
  );
}

/** The next level of a binomial pyramid. An odd side rounds up. */
export function blurAndHalve(x: Tensor4D, edges: Edges): Tensor4D {
  return resampleBoth(
    x,
    (side, padding) => filterTaps(side, Math.ceil(side / 2), -2, 2, padding, 1 / 16, 4 / 16, 6 / 16, 4 / 16, 1 / 16),
    edges,
  );
}

/** 3×3 means at every other pixel, which line up with `blurAndHalve`. */
export function boxAndHalve(x: Tensor4D, edges: Edges): Tensor4D {
  return resampleBoth(
    x,
    (side, padding) => filterTaps(side, Math.ceil(side / 2), -1, 2, padding, 1 / 3, 1 / 3, 1 / 3),
    edges,
  );
}

export const POOLINGS = ['average', 'max'] as const;
export type Pooling = (typeof POOLINGS)[number];

/** 2×2 pooling. An odd side rounds down. */
export function pool(x: Tensor4D, pooling: Pooling): Tensor4D {
  if (pooling === 'average') return resampleBoth(x, (side) => filterTaps(side, side >> 1, 0, 2, 'zero', 0.5, 0.5));
  return withGradient(
    x,
    (input) => primitives().maxPool(input),
    (dy, input) => primitives().maxPoolGradient(dy, input),
  );
}

/** [batch, 1, 1, channels] */
export function channelMeans(x: Tensor4D): Tensor4D {
  return resampleBoth(x, meanTaps);
}
