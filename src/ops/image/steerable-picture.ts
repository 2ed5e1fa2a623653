import * as tf from '@tensorflow/tfjs-core';
import { resize } from '../tensor/resample.ts';
import type { Features } from '../values.ts';
import type { Bitmap } from './bitmap.ts';
import { fitWithin, readOnce, sizeOfImage } from './tensors.ts';

export const STEERABLE_VIEWS = ['bands', 'magnitudes', 'phases'];

const GAP = 2;
const BACKGROUND = 0.12;
/** A value this many times the RMS of its scale is shown at full strength. */
const FULL = 3;

function colourOf(view: string, re: number, im: number): number[] {
  const strength = Math.min(1, Math.hypot(re, im));
  if (view === 'magnitudes') return [strength, strength, strength];
  if (view !== 'phases') return [0, 0, 0].fill(0.5 + re / 2);
  return [0, 1, 2].map((c) => Math.sqrt(strength) * (0.5 + Math.cos(Math.atan2(im, re) - (2 * Math.PI * c) / 3) / 2));
}

/**
 * The brightness of a steerable pyramid: a row for each scale and a column for each orientation, all at one size. The
 * last column has the high residual at its top and the low one at its foot. Phase is shown as hue.
 */
export async function steerablePicture({ layers, kind }: Features, view: string, limit: number): Promise<Bitmap> {
  const colours = layers[0].map.shape[3];
  const parts = kind === 'steerable' ? 1 : 2;
  const orientations = layers[1].map.shape[3] / colours / parts;
  const rows = Math.max(2, layers.length - 2);
  const columns = orientations + 1;
  const { width: fullWidth, height: fullHeight } = sizeOfImage({ pixels: layers[0].map });
  const cell = fitWithin(fullWidth, fullHeight, Math.floor(limit / Math.max(rows, columns)));
  const width = columns * (cell.width + GAP) - GAP;
  const height = rows * (cell.height + GAP) - GAP;
  const data = new Float32Array(width * height * 3).fill(BACKGROUND);
  for (const [layer, { map, name }] of layers.entries()) {
    const residual = layer === 0 || layer === layers.length - 1;
    const count = residual ? 1 : orientations;
    const depth = residual ? 1 : parts;
    const { data: values } = await readOnce(() =>
      tf.mean(tf.reshape(resize(map, cell.height, cell.width, 'nearest', 'wrap'), [-1, depth, colours, count]), 2),
    );
    const gain =
      1 / (FULL * Math.sqrt((depth * values.reduce((sum, value) => sum + value * value, 0)) / values.length) + 1e-9);
    for (let k = 0; k < count; k++) {
      const left = (residual ? orientations : k) * (cell.width + GAP);
      const top = (residual ? (layer ? rows - 1 : 0) : layer - 1) * (cell.height + GAP);
      for (let pixel = 0; pixel < cell.width * cell.height; pixel++) {
        const re = values[pixel * depth * count + k];
        const im = depth > 1 ? values[(pixel * 2 + 1) * count + k] : 0;
        const colour = name === 'low' ? [re, re, re] : colourOf(residual ? 'bands' : view, re * gain, im * gain);
        data.set(colour, 3 * ((top + Math.floor(pixel / cell.width)) * width + left + (pixel % cell.width)));
      }
    }
  }
  return { width, height, data };
}
