// What a run keeps of its past: curves and some of its pictures.
import * as tf from '@tensorflow/tfjs-core';
import { type Size, toRaster } from '../image/bitmap.ts';
import { fitWithin, toBitmap } from '../image/tensors.ts';
import type { Frames, Image } from '../values.ts';
import type { Pass } from './pixel-run.ts';

export interface LogBook {
  curve: number[];
  terms: { name: string; values: number[] }[];
  timeline: Frames;
}

export const FRAME_SIDE = 256;
/** A frame is kept whenever the step count has grown by this much: a picture changes most at the start. */
const FRAME_SPACING = 1.12;

export function emptyLogBook({ width, height }: Size): LogBook {
  return {
    curve: [],
    terms: [],
    timeline: { ...fitWithin(width, height, FRAME_SIDE), frames: [], rate: 12, pause: 1000 },
  };
}

/** Frames are never changed, so the copy shares them. */
export function copyOf({ curve, terms, timeline }: LogBook): LogBook {
  return { curve: [...curve], terms: structuredClone(terms), timeline: { ...timeline, frames: [...timeline.frames] } };
}

export function logPass(book: LogBook, { loss, terms }: Pick<Pass, 'loss' | 'terms'>): void {
  if (book.curve.length === 0) book.terms = (terms ?? []).map(({ name }) => ({ name, values: [] }));
  book.curve.push(loss);
  book.terms.forEach(({ values }, i) => values.push(terms?.[i].value ?? values[values.length - 1]));
}

export async function logFrame(
  { curve, timeline: { frames } }: LogBook,
  picture: () => Image,
  always = false,
): Promise<void> {
  const step = curve.length;
  const latest = frames.at(-1)?.step;
  if (latest !== undefined && (step === latest || (!always && step < latest * FRAME_SPACING))) return;
  const pixels = tf.tidy(() => picture().pixels);
  frames.push({
    step,
    rgba: toRaster(await toBitmap({ pixels, tiles: false }, FRAME_SIDE).finally(() => pixels.dispose())).rgba,
  });
}
