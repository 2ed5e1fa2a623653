// Splits a positive picture into a smooth factor and the rest.
import { LeastSquares } from '../geometry/least-squares.ts';
import { blurred, meanOf, type Plane, planeOf, product, varianceOf } from '../image/plane.ts';

const MOST_FACTOR = 5;
/** Each round takes out what the blur before it left, which sharpens the divide between smooth and not. */
const ROUNDS = 3;

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** Means over the pixels that count, by their `weights`. Where none does, a local mean tends to the overall one. */
export class WeightedMeans {
  constructor(readonly weights: Plane) {}

  overall(plane: Plane): number {
    return meanOf(product(plane, this.weights)) / meanOf(this.weights);
  }

  local(sigma: number): (plane: Plane) => Plane {
    const { data: shares } = blurred(this.weights, sigma);
    return (plane) => {
      const sums = blurred(product(plane, this.weights), sigma);
      const mean = this.overall(plane);
      for (let i = 0; i < shares.length; i++) sums.data[i] = (sums.data[i] + 1e-3 * mean) / (shares[i] + 1e-3);
      return sums;
    };
  }
}

/** The quadratic in x and y that fits best. It holds most of a vignette, at whose rim a blur lags. */
function quadraticOf(plane: Plane, weights: Plane): Plane {
  const { width, height, data } = plane;
  const across = (i: number): number => ((i % width) + 0.5) / width - 0.5;
  const down = (i: number): number => (Math.floor(i / width) + 0.5) / height - 0.5;
  const system = new LeastSquares(6);
  for (let i = 0; i < data.length; i += data.length > 1000 ? 7 : 1) {
    const x = across(i);
    const y = down(i);
    system.add([1, x, y, x * x, x * y, y * y], data[i], weights.data[i]);
  }
  const [c, cx, cy, cxx, cxy, cyy] = system.solve();
  return planeOf(plane, (i) => c + across(i) * (cx + cxx * across(i) + cxy * down(i)) + down(i) * (cy + cyy * down(i)));
}

/** What the plane must be divided by to have the same mean everywhere, at scales above `sigma`. */
export function smoothFactor(plane: Plane, means: WeightedMeans, sigma: number): Plane {
  const smooth = means.local(sigma);
  const mean = means.overall(plane);
  const { data: rough } = means.local(sigma / 4)(plane);
  const { data: trend } = quadraticOf(
    planeOf(plane, (i) => Math.log(rough[i] / mean)),
    means.weights,
  );
  const factor = planeOf(plane, (i) => clamp(Math.exp(trend[i]), 1 / MOST_FACTOR, MOST_FACTOR));
  for (let round = 0; round < ROUNDS; round++) {
    const { data: left } = smooth(quotient(plane, factor));
    for (let i = 0; i < left.length; i++)
      factor.data[i] = clamp((factor.data[i] * left[i]) / mean, 1 / MOST_FACTOR, MOST_FACTOR);
  }
  return factor;
}

export function quotient(a: Plane, b: Plane): Plane {
  const data = new Float32Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] / b.data[i];
  return { width: a.width, height: a.height, data };
}

/**
 * The share of planes' variation at medium and large scales that their smooth factors explain. Light is smooth, so its
 * share is near 1. Patches of paint or clumps of leaves have outlines, and leave much unexplained.
 */
export function explainedShare(planes: Plane[], factors: Plane[], means: WeightedMeans): number {
  const medium = means.local(Math.min(planes[0].width, planes[0].height) / 32);
  const spread = (plane: Plane): number => varianceOf({ data: plane.data.map(Math.log) });
  let total = 1e-5;
  let left = 1e-5;
  planes.map(medium).forEach((plane, channel) => {
    total += spread(plane);
    left += spread(quotient(plane, factors[channel]));
  });
  return 1 - left / total;
}
