// One round of Portilla and Simoncelli's synthesis by successive projections, from coarse to fine.
import * as tf from '@tensorflow/tfjs-core';
import { partsOf, realOf, spectrum, SteerableFilters } from '../features/steerable.ts';
import { centred, meanAlong } from '../tensor/basics.ts';
import { fft2 } from '../tensor/products.ts';
import { type ColourAxes, toColours, toComponents } from './colour-axes.ts';
import type { Moments } from './moments.ts';
import { toMatrix, withAutocovariance, withMoments, withProducts } from './projections.ts';
import { FLAT_VARIANCE, magnitudeOf, type Model, parentsOf } from './statistics.ts';

type Map4 = tf.Tensor4D;

/** The exemplar's statistics by name, of all families, as plain numbers. */
export type Targets = ReadonlyMap<string, { values: Float32Array; shape: Map4['shape'] }>;

export class Projector {
  private readonly colour: boolean;

  constructor(
    private readonly targets: Targets,
    private readonly axes: ColourAxes,
    private readonly model: Model,
  ) {
    this.colour = axes.back.length > 1;
  }

  /** White noise with the exemplar's mean and variance, as components. */
  start(noise: Map4): Map4 {
    return withMoments(noise, this.momentsOf('pixel', 'mean', 'variance'));
  }

  round(x: Map4): Map4 {
    const { scales, orientations, coefficient } = this.model;
    const filters = new SteerableFilters(x.shape[1], x.shape[2], orientations);
    const levels = filters.levels(spectrum(centred(x)), scales);
    let lowpass = realOf(filters.filtered(filters.filtered(levels[scales], scales, 'low'), scales, 'low'));
    if (this.colour && coefficient) lowpass = withProducts(lowpass, toMatrix(this.target('low-colours')));
    lowpass = this.onLowpass(lowpass, scales);
    let coarser: Map4 | undefined;
    for (let level = scales - 1; level >= 0; level--) {
      [lowpass, coarser] = tf.tidy(() => {
        const parents = coarser && parentsOf(filters.enlarged(coarser, level));
        const real = this.onBands(
          partsOf(fft2(filters.split(levels[level], level, 'analytic'), true)),
          parents,
          `scale${level + 1}`,
        );
        const bands = spectrum(real);
        const added = filters.joined(bands, level);
        const rebuilt = realOf(tf.add(filters.enlarged(spectrum(lowpass), level), added));
        return [this.onLowpass(rebuilt, level), level > 0 ? filters.toAnalytic(bands, level) : bands];
      });
    }
    return this.onPixels(
      tf.add(lowpass, realOf(filters.filtered(this.onHigh(filters.filtered(levels[0], 0, 'high')), 0, 'high'))),
    );
  }

  private target(name: string): Map4 {
    const target = this.targets.get(name);
    if (!target) throw new Error(`There is no statistic "${name}".`);
    return tf.tensor4d(target.values, target.shape);
  }

  private momentsOf(name: string, ...kinds: (keyof Moments)[]): Moments[] {
    const values = kinds.map((kind) => this.target(`${name}-${kind}`).dataSync());
    return [...values[0]].map((_, channel) => Object.fromEntries(kinds.map((kind, i) => [kind, values[i][channel]])));
  }

  private onLowpass(x: Map4, level: number): Map4 {
    const name = `lowpass${level + 1}`;
    const correlated = this.model.coefficient ? withAutocovariance(x, this.target(`${name}-autocovariance`)) : x;
    return this.model.marginal ? withMoments(correlated, this.momentsOf(name, 'skew', 'kurtosis')) : correlated;
  }

  /** Returns the real parts, which are all that the picture is rebuilt from. */
  private onBands([re, im]: Map4[], parents: ReturnType<typeof parentsOf> | undefined, name: string): Map4 {
    const { magnitude, phase, coefficient } = this.model;
    if (magnitude) {
      const before = magnitudeOf(re, im);
      const fixed = parents && { parents: parents.magnitudes, cross: toMatrix(this.target(`${name}-parents`)) };
      const related = withProducts(centred(before), toMatrix(this.target(`${name}-orientations`)), fixed);
      const after = tf.relu(
        tf.add(withAutocovariance(related, this.target(`${name}-autocovariance`)), this.target(`${name}-means`)),
      );
      re = tf.mul(re, tf.div(after, before));
    }
    const own = this.colour && coefficient ? toMatrix(this.target(`${name}-colours`)) : undefined;
    const fixed =
      phase && parents ? { parents: parents.doubled, cross: toMatrix(this.target(`${name}-phase`)) } : undefined;
    return own || fixed ? withProducts(re, own, fixed) : re;
  }

  /** Takes a spectrum, whose squares add up to the variance. It only ever lowers that. */
  private onHigh(high: Map4): Map4 {
    if (!this.model.marginal) return high;
    const variance = tf.mul(meanAlong(tf.square(high), [0, 1, 2]), high.size / high.shape[3]);
    return tf.mul(high, tf.sqrt(tf.minimum(tf.div(this.target('high-variance'), tf.add(variance, FLAT_VARIANCE)), 1)));
  }

  /** Even without its family the picture gets its mean and variance, or there would be nothing to see. */
  private onPixels(x: Map4): Map4 {
    if (!this.model.marginal) return withMoments(x, this.momentsOf('pixel', 'mean', 'variance'));
    const shaped = (map: Map4, name: string): Map4 =>
      withMoments(map, this.momentsOf(name, 'mean', 'variance', 'skew', 'kurtosis'));
    const bounded = (map: Map4, name: string): Map4 => {
      const low = this.target(`${name}-min`);
      return tf.minimum(tf.add(tf.relu(tf.sub(map, low)), low), this.target(`${name}-max`));
    };
    if (!this.colour) return bounded(shaped(x, 'pixel'), 'pixel');
    const components = shaped(withProducts(centred(x), toMatrix(this.target('colour-covariance'))), 'pixel');
    return toComponents(bounded(shaped(toColours(components, this.axes), 'rgb'), 'rgb'), this.axes);
  }
}
