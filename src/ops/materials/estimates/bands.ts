// Height and roughness from a photo's brightness, as weighted sums of its octave bands.
import * as tf from '@tensorflow/tfjs-core';
import { meanOf, varianceOf } from '../../image/plane.ts';
import type { Edges } from '../../tensor/taps.ts';
import { forEachEnlargedStrip, mapTensor, pyramidOf, sizeOf, valuesOf } from './planes.ts';

export interface Bands {
  /** The side of the pattern's elements, in pixels. */
  element: number;
  /** A band's weight grows with this power of its scale. */
  exponent: number;
}

/** Bands fade out beyond a blur of this share of an element: wider changes are stains or lighting. */
const WIDEST = 0.75;
/** Bands this many times wider than that are left out. */
const TAIL = 8;
/** Of brightness. Below it a picture is flat, and its rounding errors are not stretched into a relief. */
const LEAST_DEVIATION = 1e-3;

/** Of the band between pyramid levels `level` and `level + 1`. It is at most 1. */
function bandWeight(level: number, { element, exponent }: Bands): number {
  const scale = 2 ** level / (WIDEST * element);
  return scale ** exponent / (1 + scale ** 3);
}

/** strip + weight · level, from the place `first` on. */
function addWeighted(
  target: Float32Array,
  first: number,
  strip: Float32Array,
  level: Float32Array,
  weight: number,
): void {
  for (let i = 0; i < strip.length; i++) target[first + i] = strip[i] + weight * level[first + i];
}

/** Σ wₗ (Gₗ − up(Gₗ₊₁)), gathered as Σ (wₗ − wₗ₋₁) Gₗ so that each level is enlarged once. */
function sumOfBands(grey: tf.Tensor4D, bands: Bands, edges: Edges): Float32Array {
  const levels = pyramidOf(grey, Math.max(1, Math.ceil(Math.log2(TAIL * WIDEST * bands.element))), edges);
  const last = levels.length - 1;
  const weightOf = (level: number): number => (level >= 0 && level < last ? bandWeight(level, bands) : 0);
  let sum: Float32Array = valuesOf(levels[last]).map((value) => -weightOf(last - 1) * value);
  for (let level = last - 1; level >= 0; level--) {
    const size = sizeOf(levels[level]);
    const coarser = mapTensor(sum, sizeOf(levels[level + 1]));
    const finer = new Float32Array(size.width * size.height);
    const values = valuesOf(levels[level]);
    const weight = weightOf(level) - weightOf(level - 1);
    forEachEnlargedStrip(coarser, size, 'cubic', edges, (strip, top) =>
      addWeighted(finer, top * size.width, strip, values, weight),
    );
    tf.dispose([coarser, levels[level + 1]]);
    sum = finer;
  }
  return sum;
}

/**
 * The sum of a grey map's bands, as centre + reach · t/√(1 + t²), where t is its distance from its mean in units of two
 * standard deviations. A negative reach makes dark parts high.
 */
export function bandMap(grey: tf.Tensor4D, bands: Bands, edges: Edges, centre: number, reach: number): tf.Tensor4D {
  const data = sumOfBands(grey, bands, edges);
  const mean = meanOf({ data });
  const gain = 0.5 / Math.max(Math.sqrt(varianceOf({ data })), LEAST_DEVIATION);
  for (let i = 0; i < data.length; i++) {
    const t = gain * (data[i] - mean);
    data[i] = centre + (reach * t) / Math.sqrt(1 + t * t);
  }
  return mapTensor(data, sizeOf(grey));
}
