// A file does not say whether it tiles, so that is judged from its borders.
import type * as tf from '@tensorflow/tfjs-core';
import { resize } from '../tensor/resample.ts';
import { type Image, type Tiling, tilingOf } from '../values.ts';
import { readOnce } from './tensors.ts';

/** Steps between neighbouring lines are averaged over at most this many pixels. */
const SAMPLES = 256;
/** The step across the border may be this much larger than the largest inner one. */
const TOLERANCE = 1.1;

async function joinsAlong(pixels: tf.Tensor4D, axis: 'x' | 'y'): Promise<boolean> {
  const [, height, width, channels] = pixels.shape;
  const lines = axis === 'x' ? width : height;
  const samples = Math.min(SAMPLES, axis === 'x' ? height : width);
  const [rows, columns] = axis === 'x' ? [samples, lines] : [lines, samples];
  const { data } = await readOnce(() => resize(pixels, rows, columns, 'nearest', 'mirror'));
  const at = (line: number, sample: number): number =>
    channels * (axis === 'x' ? sample * columns + line : line * columns + sample);
  const steps = Array.from({ length: lines }, (_, line) => {
    let sum = 0;
    for (let sample = 0; sample < samples; sample++)
      for (let c = 0; c < channels; c++)
        sum += Math.abs(data[at((line + 1) % lines, sample) + c] - data[at(line, sample) + c]);
    return sum;
  });
  return lines > 2 && steps[lines - 1] <= TOLERANCE * Math.max(...steps.slice(0, -1));
}

/** The axes along which the image is known to tile; or else those whose borders differ no more than neighbouring lines do. */
export async function detectTiling({ pixels, tiles }: Image): Promise<Tiling> {
  return tiles || tilingOf(await joinsAlong(pixels, 'x'), await joinsAlong(pixels, 'y'));
}
