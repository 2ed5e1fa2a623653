// Colours by brightness.
import * as tf from '@tensorflow/tfjs-core';
import { InputError } from '../errors.ts';
import { mixChannels } from '../tensor/basics.ts';
import { type Bitmap, meanColour } from './bitmap.ts';

const MAX_STOPS = 16;

export function parseColours(text: string): number[][] {
  const words = text.split(/[\s,;]+/).filter(Boolean);
  if (words.length < 2 || words.length > MAX_STOPS)
    throw new InputError(`A ramp takes 2 to ${MAX_STOPS} colours, not ${words.length}.`);
  return words.map((word) => {
    const digits = /^#?([0-9a-f]{3}|[0-9a-f]{6})$/i.exec(word)?.[1];
    if (!digits) throw new InputError(`"${word.slice(0, 20)}" is not a colour. Write one as #a05a2c.`);
    const full = digits.length === 3 ? digits.replace(/./g, '$&$&') : digits;
    return [0, 2, 4].map((at) => parseInt(full.slice(at, at + 2), 16) / 255);
  });
}

/** Each stop averages this fraction of the pixels. */
const SHARE = 0.03;

/** Colours at even ranks of brightness, from the darkest pixels to the brightest. */
export function coloursByBrightness({ width, height, data }: Bitmap, stops: number): number[][] {
  const brightness = (pixel: number): number => 3 * data[3 * pixel] + 6 * data[3 * pixel + 1] + data[3 * pixel + 2];
  const order = [...Array(width * height).keys()].sort((a, b) => brightness(a) - brightness(b));
  return Array.from({ length: stops }, (_, stop) => {
    const count = Math.ceil(SHARE * order.length);
    const first = Math.floor((stop * (order.length - count)) / (stops - 1));
    const share = order.slice(first, first + count);
    const colours = Float32Array.from(share.flatMap((pixel) => [...data.subarray(3 * pixel, 3 * pixel + 3)]));
    return meanColour({ width: share.length, height: 1, data: colours });
  });
}

/** Straight lines between evenly spaced colours, as a sum of hinges: one at each colour. */
export function throughRamp(grey: tf.Tensor4D, colours: number[][]): tf.Tensor4D {
  const last = colours.length - 1;
  const slope = (stop: number, c: number): number =>
    stop < 0 || stop === last ? 0 : (colours[stop + 1][c] - colours[stop][c]) * last;
  const bends = colours.map((colour, stop) => colour.map((_, c) => slope(stop, c) - slope(stop - 1, c)));
  const stops = colours.map((_, stop) => stop / last);
  return tf.add(mixChannels(tf.relu(tf.sub<tf.Tensor4D>(grey, stops)), tf.tensor2d(bends)), colours[0]);
}
