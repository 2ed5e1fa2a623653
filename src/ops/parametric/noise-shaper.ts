import * as tf from '@tensorflow/tfjs-core';
import { onCpu } from '../backends/start.ts';
import { mapLayers } from '../features/layers.ts';
import { collapse, pyramidOf } from '../features/pyramid.ts';
import { steerablePyramid } from '../features/steerable.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { toImage } from '../image/tensors.ts';
import type { Random } from '../random.ts';
import { rankMatched, sortedChannels } from '../tensor/distributions.ts';
import { periodicPart } from '../tensor/fourier.ts';
import type { Features, Image, Tiling } from '../values.ts';
import { type ColourAxes, colourAxesOf, toColours, toComponents } from './colour-axes.ts';
import { whiteNoise } from './noise-models.ts';
import { type HistogramProjection, imposesStatistics, inSweeps, type Projection } from './round.ts';
import { allStatisticsOf, type Family, familyErrors, type Model, type Statistic } from './statistics.ts';
import { Projector } from './synthesis.ts';

type Map4 = tf.Tensor4D;

export interface Shaping {
  source: Bitmap;
  /** How the source tiles. */
  tiles: Tiling;
  /** The size of the result, which wraps around. */
  torus: Size;
  round: Projection[];
  shape: Pick<Model, 'scales' | 'orientations' | 'window'>;
  /** A round starts this fraction of the last one's change further on. */
  momentum: number;
}

/** The colour components after the last round, and after the one before. */
export interface ShapingState {
  done: number;
  last: Float32Array;
  before: Float32Array;
}

export const ALL_FAMILIES = { marginal: true, coefficient: true, magnitude: true, phase: true };

/** Turns white noise into a texture by rounds of projections, on the CPU. It holds no tensors. */
export class NoiseShaper {
  private readonly axes: ColourAxes;
  private measured: Projector | undefined;

  constructor(private readonly shaping: Shaping) {
    this.axes = colourAxesOf(shaping.source);
  }

  /** White noise with the exemplar's mean and variance. Histogram matching reads only its ranks. */
  start(random: Random): ShapingState {
    const { torus, round } = this.shaping;
    const last = onCpu(() => {
      const noise = whiteNoise(torus, this.axes.back.length, random);
      return (round[0]?.name === 'pixel-histogram' ? noise : this.projector().start(noise)).dataSync<'float32'>();
    });
    return { done: 0, last, before: last };
  }

  next({ done, last, before }: ShapingState): ShapingState {
    const { round, momentum } = this.shaping;
    const next = onCpu(() => {
      let x = this.asMap(last);
      if (momentum > 0) x = tf.sub(tf.mul(x, 1 + momentum), tf.mul(this.asMap(before), momentum));
      for (const part of inSweeps(round))
        x = tf.tidy(() => (Array.isArray(part) ? this.projector().sweep(x, part) : this.matched(x, part)));
      return x.dataSync<'float32'>();
    });
    return { done: done + 1, last: next, before: done === 0 ? next : last };
  }

  colours({ last }: ShapingState): Map4 {
    return toColours(this.asMap(last), this.axes);
  }

  /** How far these families of the picture's statistics are from the exemplar's. */
  errors(state: ShapingState, families: Record<Family, boolean>): ReturnType<typeof familyErrors> {
    const model = { ...this.shaping.shape, ...families };
    return onCpu(() =>
      familyErrors(allStatisticsOf(tf.clipByValue(this.colours(state), 0, 1), this.axes, model), this.wanted(families)),
    );
  }

  private asMap(values: Float32Array): Map4 {
    const { height, width } = this.shaping.torus;
    return tf.tensor4d(values, [1, height, width, this.axes.back.length]);
  }

  private wanted(families: Record<Family, boolean>): Statistic[] {
    const { source, shape } = this.shaping;
    return allStatisticsOf(toImage(source, false).pixels, this.axes, { ...shape, ...families });
  }

  /** The exemplar is measured at the first use. */
  private projector(): Projector {
    const { round, shape } = this.shaping;
    const all = imposesStatistics(round);
    const families = { marginal: true, coefficient: all, magnitude: all, phase: all };
    const entryOf = ({ name, value }: Statistic): [string, { values: Float32Array; shape: Map4['shape'] }] => [
      name,
      { values: value.dataSync<'float32'>(), shape: value.shape },
    ];
    return (this.measured ??= new Projector(
      new Map(onCpu(() => this.wanted(families).map(entryOf))),
      this.axes,
      shape,
    ));
  }

  /** Heeger and Bergen (1995): the pixels, or each band apart, get the exemplar's histogram. */
  private matched(x: Map4, projection: HistogramProjection): Map4 {
    const { source, tiles, shape } = this.shaping;
    const exemplar = toComponents(toImage(source, false).pixels, this.axes);
    if (projection.name === 'pixel-histogram') return rankMatched(x, sortedChannels(exemplar));
    const decompose = ({ pixels, tiles }: Image): Features =>
      projection.pyramid === 'laplacian'
        ? pyramidOf({ pixels, tiles }, 'laplacian', shape.scales + 1)
        : steerablePyramid(
            { pixels: tiles === true ? pixels : periodicPart(pixels), tiles },
            shape.scales,
            shape.orientations,
            false,
          );
    const { layers } = decompose({ pixels: exemplar, tiles });
    const bands = mapLayers(decompose({ pixels: x, tiles: true }), (map, layer) =>
      rankMatched(map, sortedChannels(layers[layer].map)),
    );
    return collapse(bands).pixels;
  }
}
