// The steerable pyramid, in the Fourier domain. A complex map holds its real batch and then its imaginary batch.
// Spectra are divided by their area, so that cropping one leaves the picture's values as they are. Masks are laid out
// by the frequencies of the full picture, which makes every crop exact at any size.
import * as tf from '@tensorflow/tfjs-core';
import { InputError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { sumAlong } from '../tensor/basics.ts';
import { fft2 } from '../tensor/products.ts';
import { resample } from '../tensor/resample.ts';
import { Taps } from '../tensor/taps.ts';
import type { Features, Image } from '../values.ts';

type Map4 = tf.Tensor4D;

export function spectrum(real: Map4): Map4 {
  return fft2(tf.concat([tf.mul(real, 1 / (real.shape[1] * real.shape[2])), tf.zerosLike(real)]));
}

export function partsOf(complex: Map4): Map4[] {
  return tf.split<Map4>(complex, 2);
}

export function realOf(frequencies: Map4): Map4 {
  return partsOf(fft2(frequencies, true))[0];
}

function frequencyAt(index: number, length: number): number {
  return index < length / 2 ? index : index - length;
}

/** The low frequencies of a line. Its adjoint pads them with zeros. */
const centreTaps = memoize((length: number) => {
  const half = Math.ceil(length / 2);
  return new Taps(
    length,
    Array.from({ length: half }, (_, i) => [[(frequencyAt(i, half) + length) % length, 1]]),
  );
});

function highPass(radius: number): number {
  return radius <= 0.5 ? 0 : radius >= 1 ? 1 : Math.cos((Math.PI / 2) * Math.log2(radius));
}

function factorial(n: number): number {
  return n > 1 ? n * factorial(n - 1) : 1;
}

/** Masks are large, so only those of a few pyramids are kept. */
const CACHED_MASKS = 24;

const masksOf = memoize((height: number, width: number, level: number, orientations: number) => {
  const rows = Math.ceil(height / 2 ** level);
  const columns = Math.ceil(width / 2 ** level);
  const order = orientations - 1;
  const alpha = (2 ** order * factorial(order)) / Math.sqrt(orientations * factorial(2 * order));
  const high = new Float32Array(rows * columns);
  const low = new Float32Array(rows * columns);
  const bands = new Float32Array(rows * columns * orientations);
  const halves = new Float32Array(rows * columns * orientations);
  const axes = Array.from({ length: orientations }, (_, k) => [
    Math.cos((Math.PI * k) / orientations),
    Math.sin((Math.PI * k) / orientations),
  ]);
  for (let at = 0; at < rows * columns; at++) {
    const v = (frequencyAt(Math.floor(at / columns), rows) * 2 ** (level + 1)) / height;
    const u = (frequencyAt(at % columns, columns) * 2 ** (level + 1)) / width;
    const radius = Math.sqrt(u * u + v * v);
    high[at] = highPass(radius);
    low[at] = Math.sqrt(1 - highPass(radius) ** 2);
    const ring = alpha * low[at] * highPass(2 * radius);
    for (let k = 0; k < orientations && radius > 0; k++) {
      const cosine = (u * axes[k][0] + v * axes[k][1]) / radius;
      bands[at * orientations + k] = ring * cosine ** order;
      halves[at * orientations + k] = Math.abs(cosine) < 1e-9 ? 1 : 1 + Math.sign(cosine);
    }
  }
  return { rows, columns, high, low, bands, halves, analytic: bands.map((value, i) => value * halves[i]) };
}, CACHED_MASKS);

/** Multiplies by i to the power of `quarters`. */
function timesPowerOfI(complex: Map4, quarters: number): Map4 {
  if (quarters % 2 === 0) return quarters % 4 ? tf.neg(complex) : complex;
  const [re, im] = partsOf(complex);
  return tf.concat((quarters & 3) === 1 ? [tf.neg(im), re] : [im, tf.neg(re)]);
}

/** The filters for pictures of one size. Each takes or gives a spectrum at the size of its level. */
export class SteerableFilters {
  constructor(
    private readonly height: number,
    private readonly width: number,
    readonly orientations: number,
  ) {}

  /** The spectrum cropped to each level from 0 to `scales`, and not yet filtered. */
  levels(whole: Map4, scales: number): Map4[] {
    const levels = [whole];
    for (let last = whole; levels.length <= scales;)
      levels.push((last = resample(last, centreTaps(last.shape[1]), centreTaps(last.shape[2]))));
    return levels;
  }

  /** From the next coarser level to `level`. */
  enlarged(coarser: Map4, level: number): Map4 {
    const { rows, columns } = masksOf(this.height, this.width, level, this.orientations);
    return resample(coarser, centreTaps(rows).adjoint, centreTaps(columns).adjoint);
  }

  filtered(frequencies: Map4, level: number, pass: 'high' | 'low'): Map4 {
    const masks = masksOf(this.height, this.width, level, this.orientations);
    return tf.mul(frequencies, tf.tensor3d(masks[pass], [masks.rows, masks.columns, 1]));
  }

  /** Each channel becomes one for each orientation. The real part of an analytic band is the real band. */
  split(frequencies: Map4, level: number, kind: 'bands' | 'analytic'): Map4 {
    const [batch, rows, columns, channels] = frequencies.shape;
    const spread = tf.reshape(timesPowerOfI(frequencies, 3 * (this.orientations - 1)), [
      batch,
      rows * columns,
      channels,
      1,
    ]);
    return tf.reshape(tf.mul(spread, this.oriented(level, kind)), [batch, rows, columns, -1]);
  }

  /** The analytic bands whose real parts are `bands`. */
  toAnalytic(bands: Map4, level: number): Map4 {
    const [batch, rows, columns] = bands.shape;
    return tf.reshape(
      tf.mul(tf.reshape(bands, [batch, rows * columns, -1, this.orientations]), this.oriented(level, 'halves')),
      bands.shape,
    );
  }

  /** The contribution of real bands to the reconstruction. */
  joined(bands: Map4, level: number): Map4 {
    const [batch, rows, columns] = bands.shape;
    const apart = tf.mul<Map4>(
      tf.reshape(bands, [batch, rows * columns, -1, this.orientations]),
      this.oriented(level, 'bands'),
    );
    return timesPowerOfI(tf.reshape(sumAlong(apart, [3]), [batch, rows, columns, -1]), this.orientations - 1);
  }

  private oriented(level: number, kind: 'bands' | 'analytic' | 'halves'): tf.Tensor3D {
    const masks = masksOf(this.height, this.width, level, this.orientations);
    return tf.tensor3d(masks[kind], [masks.rows * masks.columns, 1, this.orientations]);
  }
}

/** The most scales that leave the low residual at least `least` pixels a side. */
export function fittingScales(wanted: number, side: number, least: number): number {
  let scales = 0;
  while (scales < wanted && Math.ceil(side / 2 ** (scales + 1)) >= least) scales++;
  if (scales === 0)
    throw new InputError(`This needs pictures of at least ${2 * least - 1} px a side, and one has ${side}.`);
  return scales;
}

/**
 * The high residual, the bands from fine to coarse, and the low residual. A complex layer holds its real channels, then
 * the imaginary.
 */
export function steerablePyramid(
  { pixels, tiles }: Image,
  scales: number,
  orientations: number,
  complex: boolean,
): Features {
  const filters = new SteerableFilters(pixels.shape[1], pixels.shape[2], orientations);
  const levels = filters.levels(spectrum(pixels), scales);
  const bands = levels.slice(0, scales).map((level, i) => {
    const parts = partsOf(fft2(filters.split(level, i, complex ? 'analytic' : 'bands'), true));
    return { name: `scale${i + 1}`, map: complex ? tf.concat(parts, 3) : parts[0] };
  });
  const high = realOf(filters.filtered(levels[0], 0, 'high'));
  const low = realOf(filters.filtered(levels[scales], scales, 'low'));
  const layers = [{ name: 'high', map: high }, ...bands, { name: 'low', map: low }];
  return { source: 'a steerable pyramid', kind: complex ? 'complex-steerable' : 'steerable', layers, tiles };
}

export function collapseSteerable({ layers, kind }: Features): Map4 {
  const [high, ...bands] = layers.map(({ map }) => map);
  const low = bands.pop() as Map4;
  const reals = bands.map((band) => (kind === 'steerable' ? band : tf.split<Map4>(band, 2, 3)[0]));
  const filters = new SteerableFilters(high.shape[1], high.shape[2], reals[0].shape[3] / high.shape[3]);
  const lowpass = reals.reduceRight(
    (coarser, band, level) => tf.add(filters.enlarged(coarser, level), filters.joined(spectrum(band), level)),
    filters.filtered(spectrum(low), reals.length, 'low'),
  );
  return realOf(tf.add(lowpass, filters.filtered(spectrum(high), 0, 'high')));
}
