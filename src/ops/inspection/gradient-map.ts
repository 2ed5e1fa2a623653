// Where a term of a loss is still wrong: the magnitude of its gradient, averaged over a small neighbourhood.
import type { Size } from '../image/bitmap.ts';
import { lowPass, type Plane, planeOf, quantileOf } from '../image/plane.ts';

export interface GradientMap extends Plane {
  /** Of the Gaussian window, in pixels. */
  sigma: number;
  median: number;
}

/** A gradient changes sign from pixel to pixel, so its magnitude needs a few pixels to be steady. */
const MIN_SIGMA = 2;
const SIGMAS_PER_SIDE = 64;

/** The local root mean square of an RGB gradient's length. */
export function gradientMap(gradient: Float32Array, size: Size): GradientMap {
  const sigma = Math.max(MIN_SIGMA, Math.round(Math.sqrt(size.width * size.height) / SIGMAS_PER_SIDE));
  // Squares of very small or large gradients would leave the range of float32.
  const unit = gradient.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const squares = planeOf(
    size,
    (i) => (gradient[3 * i] ** 2 + gradient[3 * i + 1] ** 2 + gradient[3 * i + 2] ** 2) / unit ** 2,
  );
  const data = lowPass(squares, sigma).data.map((square) => unit * Math.sqrt(Math.max(0, square)));
  return { ...size, sigma, data, median: quantileOf(data, 0.5) };
}
