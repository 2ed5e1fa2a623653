// Three channels of a material at a time, as a picture that any loss takes (Chambon, Heitz and Belcour 2021).
import * as tf from '@tensorflow/tfjs-core';
import { channelsOf } from '../image/channels.ts';
import type { Random } from '../random.ts';
import { mixChannels } from '../tensor/basics.ts';
import type { Image } from '../values.ts';

/** A channel that can be drawn, with its mean and standard deviation in the exemplar. */
export interface DrawableChannel {
  name: string;
  mean: number;
  deviation: number;
}

/** A channel that varies by less than one level of 8 bits is flat. */
const FLAT_DEVIATION = 1 / 255;
/** The standard deviation that a drawn channel is given: that of an ordinary photo. */
const DRAWN_DEVIATION = 0.15;

/** Those that are not flat, but for the normals' z, which follows from x and y. */
export async function drawableChannels(image: Image): Promise<DrawableChannel[]> {
  const values = await image.pixels.data<'float32'>();
  const channels = channelsOf(image);
  const count = values.length / channels.length;
  const measured = channels.map(({ name }, channel) => {
    let sum = 0;
    let squares = 0;
    for (let at = channel; at < values.length; at += channels.length) {
      sum += values[at];
      squares += values[at] * values[at];
    }
    return { name, mean: sum / count, deviation: Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2)) };
  });
  return measured.filter(({ name, deviation }) => name !== 'normal.Z' && deviation >= FLAT_DEVIATION);
}

/** Three different ones in random order, as far as there are three. */
export function drawTriplet(channels: DrawableChannel[], random: Random): DrawableChannel[] {
  const order = random.permutation(channels.length);
  return [0, 1, 2].map((i) => channels[order[i % channels.length]]);
}

/** The chosen channels as colour under their own names, each moved to mid-grey and to `DRAWN_DEVIATION`. */
export function standardised(image: Image, chosen: DrawableChannel[]): Image {
  const names = channelsOf(image).map(({ name }) => name);
  const gains = chosen.map(({ deviation }) => DRAWN_DEVIATION / deviation);
  const matrix = names.map((name) => chosen.map((drawn, i) => (drawn.name === name ? gains[i] : 0)));
  const offsets = chosen.map(({ mean }, i) => 0.5 - gains[i] * mean);
  return {
    pixels: tf.add(mixChannels(image.pixels, tf.tensor2d(matrix)), tf.tensor1d(offsets)),
    tiles: image.tiles,
    channels: chosen.map(({ name }) => ({ name, role: 'colour' })),
  };
}
