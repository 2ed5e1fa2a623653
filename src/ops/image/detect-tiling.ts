// A file does not say whether it tiles, so that is judged from its borders.
import type * as tf from '@tensorflow/tfjs-core';
import { resize } from '../tensor/resample.ts';
import { type Image, type Tiling, tilingOf } from '../values.ts';
import type { Size } from './bitmap.ts';
import { readOnce } from './tensors.ts';

/** Steps between neighbouring lines are averaged over at most this many pixels. */
const SAMPLES = 256;
/** The step across the border may be this much larger than the largest inner one. */
const TOLERANCE = 1.1;

/** Interleaved samples of any scale. */
interface Samples extends Size {
  channels: number;
  data: ArrayLike<number>;
}

/** Whether the borders at the two ends of an axis differ no more than neighbouring lines do. */
export function joinsAlong({ width, height, channels, data }: Samples, axis: 'x' | 'y'): boolean {
  const lines = axis === 'x' ? width : height;
  const length = axis === 'x' ? height : width;
  const samples = Math.min(SAMPLES, length);
  const lineStride = channels * (axis === 'x' ? 1 : width);
  const starts = Int32Array.from(
    { length: samples },
    (_, sample) => Math.floor(((sample + 0.5) * length) / samples) * channels * (axis === 'x' ? width : 1),
  );
  const steps = new Float64Array(lines);
  for (let line = 0; line < lines; line++) {
    const here = line * lineStride;
    const next = ((line + 1) % lines) * lineStride;
    let sum = 0;
    for (let sample = 0; sample < samples; sample++)
      for (let at = starts[sample]; at < starts[sample] + channels; at++)
        sum += Math.abs(data[at + next] - data[at + here]);
    steps[line] = sum;
  }
  return (
    lines > 2 && steps[lines - 1] <= TOLERANCE * steps.subarray(0, -1).reduce((most, step) => Math.max(most, step))
  );
}

async function tensorJoinsAlong(pixels: tf.Tensor4D, axis: 'x' | 'y'): Promise<boolean> {
  const [, rows, columns, channels] = pixels.shape;
  const height = axis === 'x' ? Math.min(SAMPLES, rows) : rows;
  const width = axis === 'x' ? columns : Math.min(SAMPLES, columns);
  const { data } = await readOnce(() => resize(pixels, height, width, 'nearest', 'mirror'));
  return joinsAlong({ width, height, channels, data }, axis);
}

/** The axes along which the image is known to tile; or else those whose borders differ no more than neighbouring lines do. */
export async function detectTiling({ pixels, tiles }: Image): Promise<Tiling> {
  return tiles || tilingOf(await tensorJoinsAlong(pixels, 'x'), await tensorJoinsAlong(pixels, 'y'));
}
