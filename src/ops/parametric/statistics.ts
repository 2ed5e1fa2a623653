// The statistics of Portilla and Simoncelli (2000), differentiable. Each is a small map.
import * as tf from '@tensorflow/tfjs-core';
import { partsOf, realOf, spectrum, SteerableFilters } from '../features/steerable.ts';
import { centred, meanAlong } from '../tensor/basics.ts';
import { autocorrelation } from '../tensor/fourier.ts';
import { fft2, gramMatrix } from '../tensor/products.ts';
import { crop } from '../tensor/resample.ts';
import { type ColourAxes, toComponents } from './colour-axes.ts';

type Map4 = tf.Tensor4D;

export const FAMILIES = ['marginal', 'coefficient', 'magnitude', 'phase'] as const;
export type Family = (typeof FAMILIES)[number];

export interface Model extends Record<Family, boolean> {
  scales: number;
  orientations: number;
  /** Odd. */
  window: number;
}

export interface Statistic {
  family: Family;
  name: string;
  value: Map4;
  /**
   * Which entries are not repeats: the first half of a symmetric window, those above the diagonal, all, or none for
   * what only the synthesis needs.
   */
  counted: 'half' | 'above' | 'all' | 'none';
  /** The scale by which an entry's error is divided. */
  unit: () => tf.Tensor;
}

/** Below this variance a map counts as flat: its skew is 0 and its kurtosis 3. */
export const FLAT_VARIANCE = 1e-10;
/** The same for a partial lowpass, as a fraction of the pixels' variance. */
const FLAT_LOWPASS_RATIO = 1e-5;

export function magnitudeOf(re: Map4, im: Map4): Map4 {
  return tf.sqrt(tf.add<Map4>(tf.add(tf.square(re), tf.square(im)), 1e-14));
}

/**
 * From a coarser band's spectrum at this size: its centred magnitudes, and its real and imaginary parts with the phase
 * doubled.
 */
export function parentsOf(frequencies: Map4): { magnitudes: Map4; doubled: Map4 } {
  const [re, im] = partsOf(fft2(frequencies, true));
  const magnitudes = magnitudeOf(re, im);
  const parts = [tf.sub(tf.square(re), tf.square(im)), tf.mul(tf.add(re, re), im)].map((part) =>
    tf.div<Map4>(part, magnitudes),
  );
  return { magnitudes: centred(magnitudes), doubled: tf.concat(parts, 3) };
}

function meanSquare(x: Map4): Map4 {
  return meanAlong(tf.square(x), [1, 2]);
}

function shapeOf(name: string, x: Map4, floor: tf.Tensor | number): Statistic[] {
  const squares = tf.square(x);
  const variance = tf.add<Map4>(meanAlong(squares, [1, 2]), floor);
  const skew = tf.div<Map4>(meanAlong(tf.mul(squares, x), [1, 2]), tf.mul(variance, tf.sqrt(variance)));
  const kurtosis = tf.div<Map4>(tf.add(meanSquare(squares), tf.mul(tf.square(floor), 3)), tf.square(variance));
  return [
    { family: 'marginal', name: `${name}-skew`, value: skew, counted: 'all', unit: () => tf.scalar(1) },
    { family: 'marginal', name: `${name}-kurtosis`, value: kurtosis, counted: 'all', unit: () => kurtosis },
  ];
}

function pixelStatistics(name: string, pixels: Map4): Statistic[] {
  const variance = meanSquare(centred(pixels));
  return [
    {
      family: 'marginal',
      name: `${name}-mean`,
      value: meanAlong(pixels, [1, 2]),
      counted: 'all',
      unit: () => tf.sqrt(variance),
    },
    { family: 'marginal', name: `${name}-variance`, value: variance, counted: 'all', unit: () => variance },
    ...shapeOf(name, centred(pixels), FLAT_VARIANCE),
  ];
}

/** Mean products of the channels of `x` with each other, and with those of `parents`. */
function productsOf(
  x: Map4,
  parents: Map4 | undefined,
): { own: Map4; cross?: Map4; ownUnit: () => Map4; crossUnit: () => Map4 } {
  const count = x.shape[3];
  const all = tf.expandDims<Map4>(gramMatrix(parents ? tf.concat([x, parents], 3) : x), 3);
  const part = (left: number, width: number): Map4 => crop(all, { top: 0, left, height: count, width }, 'zero');
  const unit = (other: Map4) => (): Map4 =>
    tf.sqrt(tf.mul<Map4>(tf.reshape(meanSquare(x), [1, -1, 1, 1]), tf.reshape(meanSquare(other), [1, 1, -1, 1])));
  return {
    own: part(0, count),
    cross: parents && part(count, parents.shape[3]),
    ownUnit: unit(x),
    crossUnit: unit(parents ?? x),
  };
}

/**
 * All but the pixels' least and greatest values, which have no useful gradient. Only the chosen families are computed.
 */
export function statisticsOf(pixels: Map4, axes: ColourAxes, model: Model): Statistic[] {
  const { scales, window } = model;
  const x = toComponents(pixels, axes);
  const colour = x.shape[3] > 1;
  const filters = new SteerableFilters(x.shape[1], x.shape[2], model.orientations);
  const levels = filters.levels(spectrum(centred(x)), scales);
  const lowpassFloor = tf.add(tf.mul(meanSquare(centred(x)), FLAT_LOWPASS_RATIO), FLAT_VARIANCE);
  const found: Statistic[] = [];
  const add = (
    family: Family,
    name: string,
    value: Map4,
    counted: Statistic['counted'],
    unit: Statistic['unit'],
  ): number => found.push({ family, name, value, counted, unit });
  const addAutocovariance = (family: Family, name: string, map: Map4): number =>
    add(family, name, autocorrelation(map, true, [window >> 1, window >> 1]), 'half', () => meanSquare(map));
  const addColours = (family: Family, name: string, map: Map4): void => {
    const { own, ownUnit } = productsOf(map, undefined);
    add(family, name, own, 'above', ownUnit);
  };

  found.push(...pixelStatistics('pixel', x));
  if (colour) found.push(...pixelStatistics('rgb', pixels));
  if (colour) addColours('marginal', 'colour-covariance', centred(x));
  const high = meanSquare(realOf(filters.filtered(levels[0], 0, 'high')));
  add('marginal', 'high-variance', high, 'all', () => high);

  for (let level = 0; level <= scales && (model.marginal || model.coefficient); level++) {
    const lowpass = realOf(filters.filtered(filters.filtered(levels[level], level, 'low'), level, 'low'));
    found.push(...shapeOf(`lowpass${level + 1}`, lowpass, lowpassFloor));
    if (model.coefficient) addAutocovariance('coefficient', `lowpass${level + 1}-autocovariance`, lowpass);
    if (model.coefficient && colour && level === scales) addColours('coefficient', 'low-colours', lowpass);
  }

  const bands =
    model.magnitude || model.phase || (model.coefficient && colour)
      ? levels.slice(0, scales).map((level, i) => filters.split(level, i, 'analytic'))
      : [];
  bands.forEach((band, level) => {
    const name = `scale${level + 1}`;
    const [re, im] = partsOf(fft2(band, true));
    const parents = level + 1 < scales ? parentsOf(filters.enlarged(bands[level + 1], level)) : undefined;
    const reals = productsOf(re, parents?.doubled);
    if (reals.cross) add('phase', `${name}-phase`, reals.cross, 'all', reals.crossUnit);
    if (colour) add('coefficient', `${name}-colours`, reals.own, 'above', reals.ownUnit);
    if (!model.magnitude) return;
    const magnitudes = magnitudeOf(re, im);
    const mean = meanAlong(magnitudes, [1, 2]);
    const about = centred(magnitudes);
    const { own, cross, ownUnit, crossUnit } = productsOf(about, parents?.magnitudes);
    add('magnitude', `${name}-means`, mean, 'none', () => mean);
    addAutocovariance('magnitude', `${name}-autocovariance`, about);
    add('magnitude', `${name}-orientations`, own, 'above', ownUnit);
    if (cross) add('magnitude', `${name}-parents`, cross, 'all', crossUnit);
  });
  return found.filter(({ family }) => model[family]);
}

/** The same with the least and greatest values. */
export function allStatisticsOf(pixels: Map4, axes: ColourAxes, model: Model): Statistic[] {
  const components = toComponents(pixels, axes);
  const [name, x] = components.shape[3] > 1 ? ['rgb', pixels] : ['pixel', components];
  const bounds = Object.entries({ min: tf.min<Map4>(x, [1, 2], true), max: tf.max<Map4>(x, [1, 2], true) }).map(
    ([bound, value]): Statistic => ({
      family: 'marginal',
      name: `${name}-${bound}`,
      value,
      counted: 'all',
      unit: () => tf.scalar(1),
    }),
  );
  return [...(model.marginal ? bounds : []), ...statisticsOf(pixels, axes, model)];
}

/** The indices of a statistic's entries that are not repeats. */
export function countedEntries({ value: { shape, size }, counted }: Statistic): number[] {
  const [, height, width, channels] = shape;
  const counts = {
    all: (): boolean => true,
    none: (): boolean => false,
    half: (i: number): boolean => Math.floor(i / channels) <= (height * width) >> 1,
    above: (i: number): boolean => i % width > Math.floor(i / width),
  }[counted];
  return [...Array(size).keys()].filter(counts);
}

/** A family whose statistics are below this share of their units is all but zero, and has no relative error. */
const NEGLIGIBLE = 1e-3;

/** For each family, the length of the error of its counted entries over the length of the target's. */
export function familyErrors(found: Statistic[], wanted: Statistic[]): Partial<Record<Family, number | undefined>> {
  const sums = new Map<Family, number[]>();
  wanted.forEach((target, i) => {
    const ours = found[i].value.dataSync();
    const theirs = target.value.dataSync();
    const [unit] = tf.tidy(() => tf.mean(target.unit()).dataSync());
    const [error, size, units] = sums.get(target.family) ?? [0, 0, 0];
    const total = (term: (at: number) => number): number =>
      countedEntries(target).reduce((sum, at) => sum + term(at) ** 2, 0);
    sums.set(target.family, [
      error + total((at) => ours[at] - theirs[at]),
      size + total((at) => theirs[at]),
      units + total(() => Math.max(unit, Math.sqrt(FLAT_VARIANCE))),
    ]);
  });
  return Object.fromEntries(
    [...sums].map(([family, [error, size, units]]) => [
      family,
      size > NEGLIGIBLE ** 2 * units ? Math.sqrt(error / size) : undefined,
    ]),
  );
}
