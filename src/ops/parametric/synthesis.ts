// Portilla and Simoncelli's projections, made while the pyramid is rebuilt from coarse to fine.
import * as tf from '@tensorflow/tfjs-core';
import { partsOf, realOf, spectrum, SteerableFilters } from '../features/steerable.ts';
import { centred, meanAlong } from '../tensor/basics.ts';
import { fft2 } from '../tensor/products.ts';
import { type ColourAxes, toColours, toComponents } from './colour-axes.ts';
import type { Moments } from './moments.ts';
import { toMatrix, withAutocovariance, withMoments, withProducts } from './projections.ts';
import type { Sweep } from './round.ts';
import { FLAT_VARIANCE, magnitudeOf, type Model, parentsOf } from './statistics.ts';

type Map4 = tf.Tensor4D;
type Parents = ReturnType<typeof parentsOf>;

/** The exemplar's statistics by name, of all families, as plain numbers. */
export type Targets = ReadonlyMap<string, { values: Float32Array; shape: Map4['shape'] }>;

export class Projector {
  private readonly colour: boolean;

  constructor(
    private readonly targets: Targets,
    private readonly axes: ColourAxes,
    private readonly model: Pick<Model, 'scales' | 'orientations'>,
  ) {
    this.colour = axes.back.length > 1;
  }

  /** White noise with the exemplar's mean and variance, as components. */
  start(noise: Map4): Map4 {
    return withMoments(noise, this.momentsOf('pixel', 'mean', 'variance'));
  }

  sweep(x: Map4, sweep: Sweep): Map4 {
    const { scales, orientations } = this.model;
    const filters = new SteerableFilters(x.shape[1], x.shape[2], orientations);
    const levels = filters.levels(spectrum(centred(x)), scales);
    let lowpass = realOf(filters.filtered(filters.filtered(levels[scales], scales, 'low'), scales, 'low'));
    if (this.colour && sweep.includes('colour-correlation'))
      lowpass = withProducts(lowpass, toMatrix(this.target('low-colours')));
    lowpass = this.onLowpass(lowpass, scales, sweep);
    let coarser: Map4 | undefined;
    for (let level = scales - 1; level >= 0; level--) {
      [lowpass, coarser] = tf.tidy(() => {
        const parents = coarser && parentsOf(filters.enlarged(coarser, level));
        const real = this.onBands(
          partsOf(fft2(filters.split(levels[level], level, 'analytic'), true)),
          parents,
          `scale${level + 1}`,
          sweep,
        );
        const bands = spectrum(real);
        const added = filters.joined(bands, level);
        const rebuilt = realOf(tf.add(filters.enlarged(spectrum(lowpass), level), added));
        return [this.onLowpass(rebuilt, level, sweep), level > 0 ? filters.toAnalytic(bands, level) : bands];
      });
    }
    const high = filters.filtered(levels[0], 0, 'high');
    const limited = sweep.includes('highpass-variance') ? this.onHigh(high) : high;
    const pixels = tf.add<Map4>(lowpass, realOf(filters.filtered(limited, 0, 'high')));
    // Even without their projection the pixels get their mean and variance, or there would be nothing to see.
    return sweep.includes('pixel-moments') ? this.onPixels(pixels) : this.start(pixels);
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

  private onLowpass(x: Map4, level: number, sweep: Sweep): Map4 {
    const name = `lowpass${level + 1}`;
    for (const projection of sweep) {
      if (projection === 'lowpass-autocovariance') x = withAutocovariance(x, this.target(`${name}-autocovariance`));
      if (projection === 'lowpass-moments') x = withMoments(x, this.momentsOf(name, 'skew', 'kurtosis'));
    }
    return x;
  }

  private onMagnitudes(magnitudes: Map4, parents: Parents | undefined, name: string, sweep: Sweep): Map4 {
    const fixed = parents && { parents: parents.magnitudes, cross: toMatrix(this.target(`${name}-parents`)) };
    let x = centred(magnitudes);
    for (const projection of sweep) {
      if (projection === 'magnitude-correlation')
        x = withProducts(x, toMatrix(this.target(`${name}-orientations`)), fixed);
      if (projection === 'magnitude-autocovariance') x = withAutocovariance(x, this.target(`${name}-autocovariance`));
    }
    return tf.relu(tf.add(x, this.target(`${name}-means`)));
  }

  /** Returns the real parts, which are all that the picture is rebuilt from. */
  private onBands([re, im]: Map4[], parents: Parents | undefined, name: string, sweep: Sweep): Map4 {
    if (sweep.includes('magnitude-correlation') || sweep.includes('magnitude-autocovariance')) {
      const before = magnitudeOf(re, im);
      re = tf.mul(re, tf.div(this.onMagnitudes(before, parents, name, sweep), before));
    }
    const own =
      this.colour && sweep.includes('colour-correlation') ? toMatrix(this.target(`${name}-colours`)) : undefined;
    const fixed =
      sweep.includes('cross-scale-phase') && parents
        ? { parents: parents.doubled, cross: toMatrix(this.target(`${name}-phase`)) }
        : undefined;
    return own || fixed ? withProducts(re, own, fixed) : re;
  }

  /** Takes a spectrum, whose squares add up to the variance. It only ever lowers that. */
  private onHigh(high: Map4): Map4 {
    const variance = tf.mul(meanAlong(tf.square(high), [0, 1, 2]), high.size / high.shape[3]);
    return tf.mul(high, tf.sqrt(tf.minimum(tf.div(this.target('high-variance'), tf.add(variance, FLAT_VARIANCE)), 1)));
  }

  private onPixels(x: Map4): Map4 {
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
